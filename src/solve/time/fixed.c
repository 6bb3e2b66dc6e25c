#include "solve/time/fixed.h"

#include "base/text.h"
#include "fem/evaluate/breakpoints.h"
#include "solve/time/multistep.h"
#include "solve/time/step_grid.h"
#include "solve/tuning.h"

typedef struct {
    Stepper stepper;
    Solver *solver;
    Scheme *scheme;
    const Timing *timing;
    BreakpointList breakpoints; /* empty if the method has no use for them */
    int next_breakpoint;        /* the first that the latest step has not left behind */
    double wanted_step;         /* unless the next stop comes first */
} Fixed;

static bool try_step(Fixed *fixed, double time, bool is_shortest)
{
    Step step = {.end = time, .length = time - fixed->stepper.time, .is_shortest = is_shortest};
    int next = fixed->next_breakpoint;
    for (; next < fixed->breakpoints.count; next++) {
        Breakpoint breakpoint = fixed->breakpoints.items[next];
        if (breakpoint.time >= time - step_slack(step.length))
            break;
        step.after_jump |= breakpoint.jump;
    }
    if (!fixed->scheme->solve(fixed->scheme, step))
        return false;
    fixed->scheme->accept(fixed->scheme, step);
    fixed->stepper.time = time;
    fixed->next_breakpoint = next;
    return true;
}

/* The next time at which a step must end. */
static double next_stop(const Fixed *fixed)
{
    double now = fixed->stepper.time;
    if (fixed->timing->target_iterations) {
        const Breakpoint *breakpoint = &fixed->breakpoints.items[fixed->next_breakpoint];
        while (breakpoint->time <= now)
            breakpoint++;
        return breakpoint->time;
    }
    double shortest = INFINITY, before, after;
    EACH (span, fixed->timing->spans)
        shortest = fmin(shortest, span->step);
    steps_around(fixed->timing, time_just_after(now, shortest), &before, &after);
    return after;
}

/* The last two steps before a stop are made equal, so that neither is very short. */
static double next_end(double now, double stop, double wanted_step)
{
    if (steps_to_cover(stop - now, wanted_step) == 1)
        return stop;
    return time_rounded(now + fmin(wanted_step, (stop - now) / 2));
}

static double within_bounds(const Timing *timing, double step)
{
    return fmin(fmax(step, timing->min_step), timing->max_step);
}

static void choose_next_step(Fixed *fixed, int iterations)
{
    const Timing *timing = fixed->timing;
    if (!timing->target_iterations) {
        fixed->wanted_step *= 2; /* undoes one cut */
        return;
    }
    double ratio = (double)timing->target_iterations / fmax(iterations, 1);
    ratio = fmin(fmax(ratio, FIXED_STEP_MIN_RATIO), FIXED_STEP_MAX_RATIO);
    fixed->wanted_step = within_bounds(timing, fixed->wanted_step * ratio);
}

static _Noreturn void give_up(Fixed *fixed, double time)
{
    const char *what =
        text_format(fixed->solver->scope, "the step from t = %.10g to %.10g ms did not converge",
                    fixed->stepper.time, time);
    const char *advice = fixed->timing->min_step == 0
                             ? "use a shorter step, or set time.least_step to allow cuts"
                             : "lower time.least_step";
    double now = fixed->stepper.time;
    const double *y = fixed->scheme->state_at(fixed->scheme, now, now).y;
    solver_give_up(fixed->solver, (Failure){what, fixed->scheme->suspect, y, advice});
}

static void advance(Stepper *stepper)
{
    Fixed *fixed = (Fixed *)stepper;
    Solver *solver = fixed->solver;
    double now = stepper->time, stop = next_stop(fixed), min_step = fixed->timing->min_step;
    for (;;) {
        double time = next_end(now, stop, fixed->wanted_step);
        long before = solver->newton_iterations;
        bool is_shortest = min_step == 0 || steps_to_cover(time - now, min_step) == 1;
        if (try_step(fixed, time, is_shortest)) {
            choose_next_step(fixed, (int)(solver->newton_iterations - before));
            solver_log_step(solver, time, time_rounded(time - now), fixed->scheme->order, 1);
            return;
        }
        if (is_shortest)
            give_up(fixed, time);
        fixed->wanted_step = fmax((time - now) / 2, min_step);
    }
}

static State state_at(Stepper *stepper, double time)
{
    Scheme *scheme = ((Fixed *)stepper)->scheme;
    return scheme->state_at(scheme, stepper->time, time);
}

static State condensed_at(Stepper *stepper, double time)
{
    Scheme *scheme = ((Fixed *)stepper)->scheme;
    return scheme->condensed_at(scheme, stepper->time, time);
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
        fixed->wanted_step = within_bounds(timing, fixed->wanted_step);
    double before_now = now - state_at(stepper, now).instant.slack;
    while (fixed->next_breakpoint + 1 < fixed->breakpoints.count &&
           fixed->breakpoints.items[fixed->next_breakpoint].time < before_now)
        fixed->next_breakpoint++;
}

Stepper *fixed_stepper(Scope *scope, Solver *solver, Scheme *scheme, const Timing *timing)
{
    Fixed *fixed = NEW(scope, Fixed, 1);
    *fixed =
        (Fixed){.stepper = {.time = timing->start,
                            .advance = advance,
                            .state_at = state_at,
                            .serialise = serialise,
                            .condensed_at = scheme->condensed_at ? condensed_at : state_at},
                .solver = solver,
                .scheme = scheme,
                .timing = timing,
                .wanted_step = timing->target_iterations ? timing->spans.items[0].step : INFINITY};
    if (timing->target_iterations || multistep_uses_history(timing->formula))
        fixed->breakpoints = breakpoints_find(scope, solver->system->problem, timing->end);
    return &fixed->stepper;
}
