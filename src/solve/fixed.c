/* Backward Euler and BDF2 under KINSOL: on given steps, or on steps that follow Newton's iteration
 * count, after Dal et al. (2013). */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "solve/events.h"
#include "solve/predictor.h"
#include "solve/stepper.h"

/* BDF2 is stable only while each step is less than 1 + sqrt(2) times the one before. */
static const double MOST_GROWTH_FOR_BDF2 = 2.4;

typedef struct {
    Stepper stepper;
    Solver *solver;
    Newton *newton;
    const Timing *timing;
    Predictor *predictor;
    EventList events;
    int next_event;
    double wanted_step;      /* unless a step's end or an event comes first */
    double steps[2];         /* the latest, and the one before */
    int order;               /* of the latest */
    double *states[3];       /* latest first */
    double *base, *y, *rate; /* room */
} Fixed;

static size_t bytes_of(const Fixed *fixed)
{
    return sizeof(double) * (size_t)fixed->solver->system->layout->size;
}

static Instant instant_at(double time, double step)
{
    return (Instant){.time = time, .shift = 1 / step, .load = 1, .slack = 1e-9 * step};
}

/* With w the ratio of the step to the one before, BDF2 has the shift (1 + 2 w) / (1 + w) / step and
 * the base y_n + w^2 / (1 + 2 w) (y_n - y_n-1). */
static Equation equation_to(Fixed *fixed, double time, int order)
{
    double step = time - fixed->stepper.time;
    Equation equation = {instant_at(time, step), fixed->states[0],
                         .tolerance = fixed->solver->tolerance};
    if (order == 1)
        return equation;
    double w = step / fixed->steps[0];
    const double *latest = fixed->states[0], *previous = fixed->states[1];
    for (int i = 0; i < fixed->solver->system->layout->size; i++)
        fixed->base[i] = latest[i] + w * w / (1 + 2 * w) * (latest[i] - previous[i]);
    equation.instant.shift *= (1 + 2 * w) / (1 + w);
    equation.base = fixed->base;
    return equation;
}

static bool try_step(Fixed *fixed, double time)
{
    double step = time - fixed->stepper.time;
    int order =
        fixed->timing->method == METHOD_BDF2 && step < MOST_GROWTH_FOR_BDF2 * fixed->steps[0] ? 2
                                                                                              : 1;
    Equation equation = equation_to(fixed, time, order);
    bool extrapolated = predictor_guess(fixed->predictor, time, fixed->y);
    if (!newton_solve(fixed->newton, equation, fixed->y) &&
        !(extrapolated && newton_solve(fixed->newton, equation,
                                       memcpy(fixed->y, fixed->states[0], bytes_of(fixed)))))
        return false;
    double *oldest = fixed->states[2];
    fixed->states[2] = fixed->states[1];
    fixed->states[1] = fixed->states[0];
    fixed->states[0] = fixed->y;
    fixed->y = oldest;
    fixed->steps[1] = fixed->steps[0];
    fixed->steps[0] = step;
    fixed->order = order;
    fixed->stepper.time = time;
    predictor_add(fixed->predictor, time, fixed->states[0]);
    return true;
}

/* The next time at which a step must end. */
static double next_stop(Fixed *fixed)
{
    double now = fixed->stepper.time, before, after;
    if (fixed->timing->target_iterations) {
        while (fixed->events.items[fixed->next_event].time <= now)
            fixed->next_event++;
        return fixed->events.items[fixed->next_event].time;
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
            solver_log_step(solver, time, time_rounded(time - now), fixed->order, 1);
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

/* The polynomial through the states that the latest step used. */
static State state_at(Stepper *stepper, double time)
{
    Fixed *fixed = (Fixed *)stepper;
    const double *const *y = (const double *const *)fixed->states;
    double h = fixed->steps[0], s = time - stepper->time;
    if (h == 0)
        return (State){{.load = 1}, y[0], fixed->rate};
    double bend = fixed->order == 2 ? 1 / (h + fixed->steps[1]) : 0;
    double per_earlier_step = fixed->order == 2 ? 1 / fixed->steps[1] : 0, per_step = 1 / h;
    int size = fixed->solver->system->layout->size;
#pragma omp simd
    for (int i = 0; i < size; i++) {
        double slope = (y[0][i] - y[1][i]) * per_step;
        double curvature = (slope - (y[1][i] - y[2][i]) * per_earlier_step) * bend;
        fixed->y[i] = y[0][i] + s * (slope + (s + h) * curvature);
        fixed->rate[i] = slope + (2 * s + h) * curvature;
    }
    return (State){instant_at(time, h), fixed->y, fixed->rate};
}

Stepper *fixed_stepper(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                       double *y)
{
    const Layout *layout = solver->system->layout;
    Fixed *fixed = NEW(scope, Fixed, 1);
    *fixed =
        (Fixed){.stepper = {0, advance, state_at},
                .solver = solver,
                .newton = newton,
                .timing = timing,
                .predictor = predictor_new(scope, layout),
                .wanted_step = INFINITY,
                .states = {y, NEW(scope, double, layout->size), NEW(scope, double, layout->size)},
                .base = NEW(scope, double, layout->size),
                .y = NEW(scope, double, layout->size),
                .rate = NEW(scope, double, layout->size)};
    if (timing->target_iterations) {
        fixed->events = events_find(scope, layout->problem, timing->end);
        fixed->wanted_step = timing->spans.items[0].step;
    }
    predictor_add(fixed->predictor, 0, y);
    return &fixed->stepper;
}
