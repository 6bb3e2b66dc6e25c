#include "fem/evaluate/requirements.h"

#include "base/comm.h"
#include "base/text.h"
#include "base/times.h"

/* An input that varies in time is tested at the ends of this many equal intervals. That finds an
 * error in a formula early, and is no proof: each test is a sweep over the whole mesh. */
enum { INTERVALS_TESTED = 16 };

typedef struct {
    const DofMap *dofmap;
    bool broken;
    bool held_somewhere;
    Point position; /* of the first break */
} Finding;

static void note_sample(void *context, const Sample *sample)
{
    Finding *finding = context;
    finding->held_somewhere |= sample->values[0] != 0;
    if (!finding->broken && sample->values[0] == 0) {
        finding->broken = true;
        finding->position = sample_position(finding->dofmap, sample);
    }
}

static ExprList formula_of(Scope *scope, const Requirement *requirement)
{
    ExprList formulas = {0};
    PUSH(scope, formulas, requirement->holds);
    return formulas;
}

/* The first rank that found a break says where. */
static Finding of_all_ranks(Finding own)
{
    Finding all = {own.dofmap, comm_any(own.broken), comm_any(own.held_somewhere), own.position};
    if (!all.broken)
        return all;
    if (!comm_has_max(own.broken))
        all.position = (Point){{0}};
    comm_sum_array(all.position.at, COUNT(all.position.at));
    return all;
}

static Finding examine(Scope *scope, const DofMap *dofmap, const Requirement *requirement,
                       State state)
{
    Scope *temporary = scope_child(scope);
    Finding finding = {.dofmap = dofmap};
    Sampler *sampler = sampler_new(temporary, dofmap, formula_of(temporary, requirement), false);
    sampler_sweep(sampler_unshared(sampler), requirement->cells, dofmap->rules, state, note_sample,
                  &finding);
    scope_free(temporary);
    return of_all_ranks(finding);
}

static const char *complaint(Scope *scope, const DofMap *dofmap, const Requirement *requirement,
                             Finding finding)
{
    if (!dofmap->problem->mesh->dimension)
        return requirement->complaint;
    return text_format(scope, "%s at %s", requirement->complaint,
                       point_text(scope, finding.position, dofmap->problem->mesh->dimension));
}

const char *requirement_violation(Scope *scope, const DofMap *dofmap,
                                  const Requirement *requirement, State state)
{
    Finding finding = examine(scope, dofmap, requirement, state);
    return finding.broken ? complaint(scope, dofmap, requirement, finding) : NULL;
}

static void check_input(Scope *scope, const DofMap *dofmap, const Requirement *requirement,
                        double end)
{
    const Problem *problem = dofmap->problem;
    bool varies = end > 0 && expr_depends(problem->graph, requirement->holds, problem->time);
    int last = varies ? INTERVALS_TESTED : 0;
    for (int k = 0; k <= last; k++) {
        State state = {.instant = {.time = end * k / INTERVALS_TESTED, .load = 1}};
        Finding finding = examine(scope, dofmap, requirement, state);
        if (requirement->kind == REQUIREMENT_OF_INPUT && finding.broken)
            reject(scope, requirement->place, "%s%s; %s",
                   complaint(scope, dofmap, requirement, finding),
                   varies ? text_format(scope, " and t = %g", state.instant.time) : "",
                   requirement->advice);
        if (requirement->kind == REQUIREMENT_ADVISED && finding.broken) {
            tell(scope, MC_WARNING, "%s: %s; %s", place_text(scope, requirement->place),
                 complaint(scope, dofmap, requirement, finding), requirement->advice);
            return;
        }
        if (requirement->kind == REQUIREMENT_SOMEWHERE && !finding.held_somewhere && !varies)
            tell(scope, MC_WARNING, "%s: %s; %s", place_text(scope, requirement->place),
                 requirement->complaint, requirement->advice);
    }
}

static bool is_of_input(const Requirement *requirement)
{
    return requirement->kind != REQUIREMENT_FATAL && requirement->kind != REQUIREMENT_MONITORED;
}

void requirements_check_input(Scope *scope, const DofMap *dofmap, double end)
{
    EACH (requirement, dofmap->problem->requirements)
        if (is_of_input(requirement) && requirement->holds != EXPR_ONE)
            check_input(scope, dofmap, requirement, end);
}

typedef struct {
    const Requirement *requirement;
    Sampler *sampler;
} Monitored;

struct RequirementMonitor {
    Scope *scope;
    const DofMap *dofmap;
    LIST(Monitored) unbroken;
};

RequirementMonitor *requirement_monitor_new(Scope *scope, const DofMap *dofmap)
{
    RequirementMonitor *monitor = NEW(scope, RequirementMonitor, 1);
    *monitor = (RequirementMonitor){.scope = scope, .dofmap = dofmap};
    EACH (requirement, dofmap->problem->requirements) {
        if (requirement->kind != REQUIREMENT_MONITORED || requirement->holds == EXPR_ONE)
            continue;
        Sampler *sampler = sampler_over(scope, dofmap, formula_of(scope, requirement),
                                        over_cells(requirement->cells));
        PUSH(scope, monitor->unbroken, (Monitored){requirement, sampler_unshared(sampler)});
    }
    return monitor;
}

bool requirement_monitor_is_idle(const RequirementMonitor *monitor)
{
    return !monitor->unbroken.count;
}

void requirement_monitor_check(RequirementMonitor *monitor, State state)
{
    int kept = 0;
    EACH (monitored, monitor->unbroken) {
        Finding finding = {.dofmap = monitor->dofmap};
        sampler_visit(monitored->sampler, state, note_sample, &finding);
        finding = of_all_ranks(finding);
        if (finding.broken)
            tell(monitor->scope, MC_WARNING, "%s: %s and t = %.10g " TIME_UNIT "; %s",
                 place_text(monitor->scope, monitored->requirement->place),
                 complaint(monitor->scope, monitor->dofmap, monitored->requirement, finding),
                 state.instant.time, monitored->requirement->advice);
        else
            monitor->unbroken.items[kept++] = *monitored;
    }
    monitor->unbroken.count = kept;
}
