#include "solve/stepper.h"

#include <math.h>

#include "solve/events.h"
#include "solve/implicit.h"
#include "solve/settle.h"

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

void timing_check(Scope *scope, const Problem *problem, const Timing *timing)
{
    if (timing->spans.count && !timing->target_iterations)
        events_require_seen(scope, problem, timing->end, timing_steps_around, timing);
}

static Stepper *stepper_from(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                             double *y)
{
    if (timing->method == METHOD_ADAPTIVE)
        return adaptive_stepper(scope, solver, newton, timing, y);
    return fixed_stepper(scope, solver, &implicit_new(scope, solver, newton, timing, y)->scheme,
                         timing);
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
