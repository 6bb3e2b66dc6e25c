#include "solve/time/stepper.h"

#include <math.h>

#include "solve/nonlinear/consistent_state.h"
#include "solve/split/segregated.h"
#include "solve/split/splitting.h"
#include "solve/time/breakpoints.h"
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
static Problem without_substeps(Scope *scope, const Layout *layout, const Timing *timing)
{
    const Problem *whole = layout->problem;
    Division division = division_new(scope, layout, timing);
    ExprList formulas = {0};
    for (Share share = SHARE_SPREADING; share < SHARE_COUNT; share++) {
        ExprList own = division_formulas(scope, whole, division.shares[share]);
        EACH (formula, own)
            PUSH(scope, formulas, *formula);
    }
    EACH (constraint, whole->constraints)
        if (constraint->field->block != BLOCK_ELECTRICS)
            PUSH(scope, formulas, constraint->value);
    ExprList reached = expr_reachable(whole->graph, scope, formulas.items, formulas.count);
    Problem problem = *whole;
    problem.signals = (__typeof__(problem.signals)){0};
    EACH (signal, whole->signals)
        EACH (expr, reached)
            if (*expr == signal->value)
                PUSH(scope, problem.signals, *signal);
    return problem;
}

void timing_check(Scope *scope, const Layout *layout, const Timing *timing)
{
    if (!timing->spans.count || timing->target_iterations)
        return;
    events_require_seen(scope, layout->problem, timing->end, substeps_around, timing);
    if (timing->substeps == 1)
        return;
    Problem slow = without_substeps(scope, layout, timing);
    events_require_seen(scope, &slow, timing->end, timing_steps_around, timing);
}

static Stepper *stepper_from(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                             double *y)
{
    if (timing->method == METHOD_ADAPTIVE)
        return adaptive_stepper(scope, solver, newton, timing, y);
    Scheme *scheme = timing->method == METHOD_SEGREGATED
                         ? segregated_scheme(scope, solver, timing, y)
                         : &implicit_new(scope, solver, newton, timing, y)->scheme;
    return fixed_stepper(scope, solver, scheme, timing);
}

void stepper_save(Stepper *stepper, Memory *memory)
{
    memory->saved->time = stepper->time;
    memory_state(memory, "state", (double *)stepper->state_at(stepper, stepper->time).y);
    if (stepper->remember)
        stepper->remember(stepper, memory);
}

Stepper *stepper_resume(Scope *scope, Solver *solver, const Timing *timing, Memory *memory)
{
    double *y = NEW(scope, double, solver->system->layout->size);
    if (!memory_state(memory, "state", y))
        reject(scope, memory->recalled->place,
               "this lacks a field of the case; use the case that saved it");
    Stepper *stepper = stepper_from(scope, solver, newton_new(scope, solver), timing, y);
    if (stepper->remember)
        stepper->remember(stepper, memory);
    return stepper;
}

Stepper *stepper_start(Scope *scope, Solver *solver, const Timing *timing, double *y)
{
    Newton *newton = newton_new(scope, solver);
    Instant start = {.load = 1};
    if (timing->method == METHOD_STEADY)
        settle_steady(solver, newton, y);
    else
        settle_consistent(solver, newton, start, true, y, NULL);
    return stepper_from(scope, solver, newton, timing, y);
}
