#include "fem/evaluate/requirements.h"

#include "base/comm.h"
#include "base/text.h"

enum { TIMES_TRIED = 16 };

typedef struct {
    bool broken, held;
    Point position; /* of the first break */
} Finding;

static void note_sample(void *context, const Sample *sample)
{
    Finding *finding = context;
    finding->held |= sample->values[0] != 0;
    if (!finding->broken && sample->values[0] == 0) {
        finding->broken = true;
        finding->position = sample->position;
    }
}

static ExprList formula_of(Scope *scope, const Condition *condition)
{
    ExprList formulas = {0};
    PUSH(scope, formulas, condition->holds);
    return formulas;
}

/* The first rank that found a break says where. */
static Finding of_all_ranks(Finding own)
{
    Finding all = {ranks_any(own.broken), ranks_any(own.held), own.position};
    if (!all.broken)
        return all;
    if (!ranks_leads(own.broken))
        all.position = (Point){{0}};
    ranks_add(all.position.at, COUNT(all.position.at));
    return all;
}

static Finding examine(Scope *scope, const Layout *layout, const Condition *condition, State state)
{
    Scope *temporary = scope_child(scope);
    Finding finding = {0};
    sampler_sweep(
        sampler_unshared(sampler_new(temporary, layout, formula_of(temporary, condition), false)),
        condition->cells, layout->rules, state, note_sample, &finding);
    scope_free(temporary);
    return of_all_ranks(finding);
}

static const char *complaint(Scope *scope, const Layout *layout, const Condition *condition,
                             Finding finding)
{
    return text_format(scope, "%s at %s", condition->complaint,
                       point_text(scope, finding.position, layout->problem->mesh->dimension));
}

const char *condition_violation(Scope *scope, const Layout *layout, const Condition *condition,
                                State state)
{
    Finding finding = examine(scope, layout, condition, state);
    return finding.broken ? complaint(scope, layout, condition, finding) : NULL;
}

static void check_input(Scope *scope, const Layout *layout, const Condition *condition, double end)
{
    const Problem *problem = layout->problem;
    bool varies = end > 0 && expr_depends(problem->graph, condition->holds, problem->time);
    for (int k = 0; k <= (varies ? TIMES_TRIED : 0); k++) {
        State state = {.instant = {.time = end * k / TIMES_TRIED, .load = 1}};
        Finding finding = examine(scope, layout, condition, state);
        if (condition->kind == CONDITION_OF_INPUT && finding.broken)
            reject(scope, condition->place, "%s%s; %s",
                   complaint(scope, layout, condition, finding),
                   varies ? text_format(scope, " and t = %g", state.instant.time) : "",
                   condition->advice);
        if (condition->kind == CONDITION_SOMEWHERE && !finding.held && !varies)
            tell(scope, MC_WARNING, "%s: %s; %s", place_text(scope, condition->place),
                 condition->complaint, condition->advice);
    }
}

void conditions_check_input(Scope *scope, const Layout *layout, double end)
{
    EACH (condition, layout->problem->conditions)
        if (condition->kind <= CONDITION_SOMEWHERE && condition->holds != EXPR_ONE)
            check_input(scope, layout, condition, end);
}

typedef struct {
    const Condition *condition;
    Sampler *sampler;
} Watched;

struct Watch {
    Scope *scope;
    const Layout *layout;
    LIST(Watched) unbroken;
};

Watch *watch_new(Scope *scope, const Layout *layout)
{
    Watch *watch = NEW(scope, Watch, 1);
    *watch = (Watch){.scope = scope, .layout = layout};
    EACH (condition, layout->problem->conditions) {
        if (condition->kind != CONDITION_WATCHED || condition->holds == EXPR_ONE)
            continue;
        Sampler *sampler =
            sampler_over(scope, layout, formula_of(scope, condition), over_cells(condition->cells));
        PUSH(scope, watch->unbroken, (Watched){condition, sampler_unshared(sampler)});
    }
    return watch;
}

bool watch_is_idle(const Watch *watch)
{
    return !watch->unbroken.count;
}

void watch_state(Watch *watch, State state)
{
    int kept = 0;
    EACH (watched, watch->unbroken) {
        Finding finding = {0};
        sampler_visit(watched->sampler, state, note_sample, &finding);
        finding = of_all_ranks(finding);
        if (finding.broken)
            tell(watch->scope, MC_WARNING, "%s: %s and t = %.10g ms; %s",
                 place_text(watch->scope, watched->condition->place),
                 complaint(watch->scope, watch->layout, watched->condition, finding),
                 state.instant.time, watched->condition->advice);
        else
            watch->unbroken.items[kept++] = *watched;
    }
    watch->unbroken.count = kept;
}
