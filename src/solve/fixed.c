/* Steps under KINSOL: given ones, or ones that follow Newton's iteration count, after Dal et al.
 * (2013). */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "solve/events.h"
#include "solve/multistep.h"
#include "solve/predictor.h"

/* Times that differ by less than this part of a step are equal. */
static const double SLACK = 1e-9;

typedef struct {
    Stepper stepper;
    Solver *solver;
    Newton *newton;
    const Timing *timing;
    Multistep method;
    Predictor *predictor;
    EventList events;
    int next_event;     /* the first that the latest step has not left behind */
    double wanted_step; /* unless a step's end or an event comes first */
    double *y, *rate;   /* room */
} Fixed;

static Instant instant_at(double time, double step, double shift)
{
    return (Instant){.time = time, .shift = shift, .load = 1, .slack = SLACK * step};
}

static bool try_step(Fixed *fixed, double time)
{
    Multistep *method = &fixed->method;
    double step = time - fixed->stepper.time;
    int event = fixed->next_event;
    bool after_jump = false;
    for (; event < fixed->events.count && fixed->events.items[event].time < time - SLACK * step;
         event++)
        after_jump |= fixed->events.items[event].jump;
    int order = multistep_prepare(method, step, after_jump);
    Equation equation = {instant_at(time, step, method->shift), method->base,
                         .tolerance = fixed->solver->tolerance};
    bool extrapolated = predictor_guess(fixed->predictor, time, fixed->y);
    bool solved = newton_solve(fixed->newton, equation, fixed->y);
    if (!solved && extrapolated) {
        memcpy(fixed->y, method->states[0], sizeof(double) * (size_t)method->size);
        solved = newton_solve(fixed->newton, equation, fixed->y);
    }
    if (!solved)
        return false;
    multistep_accept(method, step, order, fixed->y);
    predictor_add(fixed->predictor, time, fixed->y);
    fixed->stepper.time = time;
    fixed->next_event = event;
    return true;
}

/* The next time at which a step must end. */
static double next_stop(Fixed *fixed)
{
    double now = fixed->stepper.time, before, after;
    if (fixed->timing->target_iterations) {
        const Event *event = &fixed->events.items[fixed->next_event];
        while (event->time <= now)
            event++;
        return event->time;
    }
    double least = INFINITY;
    EACH (span, fixed->timing->spans)
        least = fmin(least, span->step);
    timing_steps_around(fixed->timing, now + fmax(1e-7 * least, 2e-11 * now), &before, &after);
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
    fixed->wanted_step = fmin(fmax(fixed->wanted_step, timing->least_step), timing->greatest_step);
}

static void advance(Stepper *stepper)
{
    Fixed *fixed = (Fixed *)stepper;
    Solver *solver = fixed->solver;
    double now = stepper->time, stop = next_stop(fixed), least = fixed->timing->least_step;
    for (;;) {
        double parts = fmax(ceil((stop - now) / fixed->wanted_step - 1e-6), 1);
        double time =
            parts == 1 ? stop : time_rounded(now + fmin(fixed->wanted_step, (stop - now) / 2));
        long before = solver->newton_iterations;
        if (try_step(fixed, time)) {
            choose_next_step(fixed, (int)(solver->newton_iterations - before));
            solver_log_step(solver, time, time_rounded(time - now), fixed->method.order, 1);
            return;
        }
        if (least == 0 || time - now <= least * (1 + 1e-6))
            solver_give_up(solver,
                           text_format(solver->scope,
                                       "the step from t = %.10g to %.10g ms did not converge", now,
                                       time),
                           newton_suspect(fixed->newton),
                           least == 0 ? "use a shorter step, or set time.least_step to allow cuts"
                                      : "lower time.least_step");
        fixed->wanted_step = fmax((time - now) / 2, least);
    }
}

static State state_at(Stepper *stepper, double time)
{
    Fixed *fixed = (Fixed *)stepper;
    multistep_interpolate(&fixed->method, time - stepper->time, fixed->y, fixed->rate);
    return (State){instant_at(time, fixed->method.steps[0], 0), fixed->y, fixed->rate};
}

/* The past serves the first guess too, so that Newton starts nearly where it would have. */
static void remember(Stepper *stepper, Memory *memory)
{
    Fixed *fixed = (Fixed *)stepper;
    const Timing *timing = fixed->timing;
    const Multistep *method = &fixed->method;
    bool has_past = multistep_remember(&fixed->method, memory);
    if (timing->target_iterations || timing->least_step > 0)
        memory_numbers(memory, "steps.wanted", &fixed->wanted_step, 1);
    if (memory->saved)
        return;
    if (timing->target_iterations)
        fixed->wanted_step =
            fmin(fmax(fixed->wanted_step, timing->least_step), timing->greatest_step);
    double now = stepper->time, ages[] = {0, method->steps[0], method->steps[0] + method->steps[1]};
    while (fixed->next_event + 1 < fixed->events.count &&
           fixed->events.items[fixed->next_event].time < now - SLACK * method->steps[0])
        fixed->next_event++;
    predictor_forget(fixed->predictor);
    for (int k = COUNT(ages) - 1; k >= 0; k--)
        if (k == 0 || (has_past && ages[k] > ages[k - 1]))
            predictor_add(fixed->predictor, now - ages[k], method->states[k]);
}

Stepper *fixed_stepper(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                       double *y)
{
    const Layout *layout = solver->system->layout;
    Fixed *fixed = NEW(scope, Fixed, 1);
    *fixed =
        (Fixed){.stepper = {timing->start, advance, state_at, remember},
                .solver = solver,
                .newton = newton,
                .timing = timing,
                .method = multistep_new(scope, timing, layout->size, y),
                .predictor = predictor_new(scope, layout),
                .wanted_step = timing->target_iterations ? timing->spans.items[0].step : INFINITY,
                .y = y,
                .rate = NEW(scope, double, layout->size)};
    if (timing->target_iterations || timing->method > METHOD_BACKWARD_EULER)
        fixed->events = events_find(scope, layout->problem, timing->end);
    predictor_add(fixed->predictor, timing->start, y);
    return &fixed->stepper;
}
