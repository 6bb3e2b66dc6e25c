#include "solve/time/stepper.h"

#include <math.h>

#include "fem/evaluate/breakpoints.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/split/segregated.h"
#include "solve/split/splitting.h"
#include "solve/time/implicit.h"

/* A span's last step is shortened to fit, unless it would be only a sliver. */
void timing_steps_around(const void *context, double time, double *before, double *after)
{
    const Timing *timing = context;
    const Span *span = timing->spans.items, *last = span + timing->spans.count - 1;
    double start = 0;
    for (; span < last && time > span->until; span++)
        start = span->until;
    double until = fmin(span->until, timing->end);
    double steps = fmax(ceil((until - start) / span->step - 1e-6), 1);
    double index = fmin(fmax(ceil((time - start) / span->step), 1), steps);
    *before = time_rounded(start + (index - 1) * span->step);
    *after = index == steps ? until : time_rounded(start + index * span->step);
}

static void substeps_around(const void *context, double time, double *before, double *after)
{
    int substeps = ((const Timing *)context)->substeps;
    timing_steps_around(context, time, before, after);
    double start = *before, length = (*after - start) / substeps;
    double index = fmin(fmax(ceil((time - start) / length), 1), substeps);
    *before = time_rounded(start + (index - 1) * length);
    *after = index == substeps ? *after : time_rounded(start + index * length);
}

/* The problem with only those signals that act on what has no substeps. */
static Problem without_substeps(Scope *scope, const DofMap *dofmap, const Timing *timing)
{
    const Problem *whole = dofmap->problem;
    Splitting splitting = splitting_new(scope, dofmap, timing);
    ExprList formulas = {0};
    EACH (stage, splitting.stages) {
        if (stage->stage.in_substeps)
            continue;
        ExprList own = splitting_formulas(scope, whole, stage->fields);
        EACH (formula, own)
            PUSH(scope, formulas, *formula);
    }
    EACH (constraint, whole->dirichlet)
        if (!splitting.in_substeps[dofmap_space(dofmap, constraint->field) - dofmap->spaces.items])
            PUSH(scope, formulas, constraint->value);
    ExprList reached = expr_reachable(whole->graph, scope, formulas.items, formulas.count);
    Problem problem = *whole;
    problem.forcings = (__typeof__(problem.forcings)){0};
    EACH (forcing, whole->forcings)
        EACH (expr, reached)
            if (*expr == forcing->value)
                PUSH(scope, problem.forcings, *forcing);
    return problem;
}

void timing_prepare_problem(Problem *problem, const Timing *timing)
{
    if (timing->method == METHOD_SEGREGATED)
        splitting_add_coupling_fields(problem, timing);
}

void timing_check(Scope *scope, const DofMap *dofmap, const Timing *timing)
{
    if (!timing->spans.count || timing->target_iterations)
        return;
    breakpoints_require_seen(scope, dofmap->problem, timing->end, substeps_around, timing);
    if (timing->substeps == 1)
        return;
    Problem slow = without_substeps(scope, dofmap, timing);
    breakpoints_require_seen(scope, &slow, timing->end, timing_steps_around, timing);
}

static Stepper *stepper_from(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                             double *y)
{
    if (timing->method == METHOD_ADAPTIVE)
        return ida_stepper(scope, solver, newton, timing, y);
    Scheme *scheme = timing->method == METHOD_SEGREGATED
                         ? segregated_scheme(scope, solver, timing, y)
                         : &implicit_new(scope, solver, newton, timing, y)->scheme;
    return fixed_stepper(scope, solver, scheme, timing);
}

void stepper_save(Stepper *stepper, Archive *archive)
{
    archive->saved->time = stepper->time;
    archive_state(archive, "state", (double *)stepper->state_at(stepper, stepper->time).y);
    if (stepper->serialise)
        stepper->serialise(stepper, archive);
}

Stepper *stepper_resume(Scope *scope, Solver *solver, const Timing *timing, Archive *archive)
{
    double *y = NEW(scope, double, solver->system->dofmap->size);
    if (!archive_state(archive, "state", y))
        reject(scope, archive->restored->place,
               "this lacks a field of the case; use the case that saved it");
    Stepper *stepper = stepper_from(scope, solver, newton_new(scope, solver), timing, y);
    if (stepper->serialise)
        stepper->serialise(stepper, archive);
    return stepper;
}

Stepper *stepper_start(Scope *scope, Solver *solver, const Timing *timing, double *y)
{
    Newton *newton = newton_new(scope, solver);
    Instant start = {.load = 1};
    if (timing->method == METHOD_STEADY)
        steady_solve(solver, newton, y);
    else
        consistent_state(solver, newton, start, true, y, NULL);
    return stepper_from(scope, solver, newton, timing, y);
}
