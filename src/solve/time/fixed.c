/* Steps that control no error: given ones, or ones that follow Newton's iteration count, after Dal
 * et al. (2013). */
#include <math.h>

#include "base/text.h"
#include "fem/evaluate/breakpoints.h"
#include "solve/time/scheme.h"

typedef struct {
    Stepper stepper;
    Solver *solver;
    Scheme *scheme;
    const Timing *timing;
    BreakpointList events;
    int next_event;     /* the first that the latest step has not left behind */
    double wanted_step; /* unless a step's end or an event comes first */
} Fixed;

/* Returns the order, or 0. */
static int try_step(Fixed *fixed, double time)
{
    Step step = {.end = time, .length = time - fixed->stepper.time};
    double before_end = time - STEP_SLACK * step.length;
    int event = fixed->next_event;
    for (; event < fixed->events.count && fixed->events.items[event].time < before_end; event++)
        step.after_jump |= fixed->events.items[event].jump;
    int order = fixed->scheme->try_step(fixed->scheme, step);
    if (order) {
        fixed->stepper.time = time;
        fixed->next_event = event;
    }
    return order;
}

/* The next time at which a step must end. */
static double next_stop(Fixed *fixed)
{
    double now = fixed->stepper.time, before, after;
    if (fixed->timing->target_iterations) {
        const Breakpoint *event = &fixed->events.items[fixed->next_event];
        while (event->time <= now)
            event++;
        return event->time;
    }
    double min = INFINITY;
    EACH (span, fixed->timing->spans)
        min = fmin(min, span->step);
    timing_steps_around(fixed->timing, now + fmax(1e-7 * min, 2e-11 * now), &before, &after);
    return after;
}

static void choose_next_step(Fixed *fixed, int iterations)
{
    const Timing *timing = fixed->timing;
    if (!timing->target_iterations) {
        fixed->wanted_step *= 2;
        return;
    }
    double ratio = (double)timing->target_iterations / fmax(iterations, 1);
    fixed->wanted_step *= fmin(fmax(ratio, 0.5), 1.5);
    fixed->wanted_step = fmin(fmax(fixed->wanted_step, timing->min_step), timing->max_step);
}

static void advance(Stepper *stepper)
{
    Fixed *fixed = (Fixed *)stepper;
    Solver *solver = fixed->solver;
    double now = stepper->time, stop = next_stop(fixed), min = fixed->timing->min_step;
    for (;;) {
        double parts = fmax(ceil((stop - now) / fixed->wanted_step - 1e-6), 1);
        double time =
            parts == 1 ? stop : time_rounded(now + fmin(fixed->wanted_step, (stop - now) / 2));
        long before = solver->newton_iterations;
        int order = try_step(fixed, time);
        if (order) {
            choose_next_step(fixed, (int)(solver->newton_iterations - before));
            solver_log_step(solver, time, time_rounded(time - now), order, 1);
            return;
        }
        if (min == 0 || time - now <= min * (1 + 1e-6))
            fixed->scheme->give_up(
                fixed->scheme,
                text_format(solver->scope, "the step from t = %.10g to %.10g ms did not converge",
                            now, time),
                min == 0 ? "use a shorter step, or set time.least_step to allow cuts"
                         : "lower time.least_step");
        fixed->wanted_step = fmax((time - now) / 2, min);
    }
}

static State state_at(Stepper *stepper, double time)
{
    Scheme *scheme = ((Fixed *)stepper)->scheme;
    return scheme->state_at(scheme, stepper->time, time);
}

static void serialise(Stepper *stepper, Archive *archive)
{
    Fixed *fixed = (Fixed *)stepper;
    const Timing *timing = fixed->timing;
    double now = stepper->time;
    fixed->scheme->serialise(fixed->scheme, now, archive);
    if (timing->target_iterations || timing->min_step > 0)
        archive_numbers(archive, "steps.wanted", &fixed->wanted_step, 1);
    if (archive->saved)
        return;
    if (timing->target_iterations)
        fixed->wanted_step = fmin(fmax(fixed->wanted_step, timing->min_step), timing->max_step);
    double before_now = now - state_at(stepper, now).instant.slack;
    while (fixed->next_event + 1 < fixed->events.count &&
           fixed->events.items[fixed->next_event].time < before_now)
        fixed->next_event++;
}

Stepper *fixed_stepper(Scope *scope, Solver *solver, Scheme *scheme, const Timing *timing)
{
    Fixed *fixed = NEW(scope, Fixed, 1);
    *fixed =
        (Fixed){.stepper = {timing->start, advance, state_at, serialise, state_at},
                .solver = solver,
                .scheme = scheme,
                .timing = timing,
                .wanted_step = timing->target_iterations ? timing->spans.items[0].step : INFINITY};
    if (timing->target_iterations || timing->formula > METHOD_BACKWARD_EULER)
        fixed->events = breakpoints_find(scope, solver->system->problem, timing->end);
    return &fixed->stepper;
}
