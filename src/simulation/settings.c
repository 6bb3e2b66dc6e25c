#include "simulation/settings.h"

#include "base/times.h"
#include "case/evaluate.h"

enum { MAX_SUBSTEPS = 100000, MAX_BDF_ORDER = 5 };

/* The defaults of the error in time, of Newton's method in a step, and of Newton's method where
 * the user is measuring errors or there is only one solve. */
static const double ADAPTIVE_TOLERANCE = 1e-5, STEP_TOLERANCE = 1e-8, STEADY_TOLERANCE = 1e-12;

static double evaluate_tolerance(const Setup *setup, const Input *input, double min,
                                 double fallback)
{
    double tolerance = evaluate_positive(setup, input, fallback);
    if (input && (tolerance < min || tolerance > 0.1))
        reject(setup->scope, input->place, "the tolerance is %g; give one from %g to 0.1",
               tolerance, min);
    return tolerance;
}

static double evaluate_interval(const Setup *setup, const Input *input, double end)
{
    double interval = evaluate_positive(setup, input, 0);
    if (input && end / interval > MAX_STEPS)
        reject(setup->scope, input->place, "%g ms goes %.3g times into the run; give a longer time",
               interval, end / interval);
    return interval;
}

/* Spans that lie beyond the end are checked, and then dropped. */
static void evaluate_spans(const Setup *setup, const TimeCase *time, Timing *timing)
{
    double end = timing->end, reached = 0;
    if (time->step) {
        PUSH(setup->scope, timing->spans, (Span){end, evaluate_interval(setup, time->step, end)});
        return;
    }
    EACH (span, time->spans) {
        double until = evaluate_positive(setup, span->until, 0);
        double step = evaluate_interval(setup, span->step, end);
        if (until <= reached)
            reject(setup->scope, span->until->place,
                   "%g ms is not after %g ms; list the spans in order", until, reached);
        if (time_before(reached, end))
            PUSH(setup->scope, timing->spans, (Span){time_before(until, end) ? until : end, step});
        reached = until;
    }
    if (time_before(reached, end))
        reject(setup->scope, time->steps->key_place,
               "the steps stop at %g ms; let the last span reach the end, %g ms", reached, end);
}

static void evaluate_step_control(const Setup *setup, const TimeCase *time, Timing *timing)
{
    timing->target_iterations = evaluate_integer(setup, time->iterations, 2, 20, 0);
    double step = evaluate_positive(setup, time->step, 0);
    if (step < timing->min_step || step > timing->max_step)
        reject(setup->scope, time->step->place,
               "the first step is %g ms; give one from least_step to greatest_step, %g to %g ms",
               step, timing->min_step, timing->max_step);
}

static void evaluate_fixed_steps(const Setup *setup, const TimeCase *time, Timing *timing)
{
    timing->substeps = evaluate_integer(setup, time->substeps, 1, MAX_SUBSTEPS, 1);
    timing->theta = evaluate_number(setup, time->theta, 1);
    if (time->theta && (timing->theta < 0.5 || timing->theta > 1))
        reject(setup->scope, time->theta->place,
               "theta is %g; give one from 0.5 (Crank-Nicolson) to 1 (backward Euler), with which "
               "diffusion is stable at any step",
               timing->theta);
    timing->spectral_radius = evaluate_number(setup, time->spectral_radius, 0.5);
    if (time->spectral_radius && (timing->spectral_radius < 0 || timing->spectral_radius > 1))
        reject(setup->scope, time->spectral_radius->place,
               "the spectral radius is %g; give one from 0 to 1", timing->spectral_radius);
    evaluate_spans(setup, time, timing);
    if (time->iterations)
        evaluate_step_control(setup, time, timing);
}

static Timing evaluate_timing(const Setup *setup, const TimeCase *time, double end)
{
    Timing timing = {.method = time->method,
                     .formula = time->formula,
                     .lagged = time->lagged,
                     .end = end,
                     .substeps = 1};
    if (time->method == METHOD_STEADY)
        return timing;
    timing.min_step = evaluate_interval(setup, time->min_step, end);
    timing.max_step = evaluate_interval(setup, time->max_step, end);
    timing.tolerance = evaluate_tolerance(setup, time->tolerance, 1e-13, ADAPTIVE_TOLERANCE);
    timing.max_order = evaluate_integer(setup, time->max_order, 1, MAX_BDF_ORDER, MAX_BDF_ORDER);
    if (time->method != METHOD_ADAPTIVE)
        evaluate_fixed_steps(setup, time, &timing);
    return timing;
}

Settings settings_evaluate(const Setup *setup, const SettingsCase *source, const OutputCase *output,
                           double end)
{
    const CommonCase *common = setup->common;
    bool exacting = !common->end || common->exact.section || common->reference.section;
    Settings settings = {.timing = evaluate_timing(setup, &source->time, end),
                         .linear = source->linear,
                         .kernels = source->kernels};
    settings.tolerance = evaluate_tolerance(setup, source->tolerance, 1e-14,
                                            exacting ? STEADY_TOLERANCE : STEP_TOLERANCE);
    settings.rows_every = evaluate_interval(setup, output->every, end);
    settings.fields_every = evaluate_interval(setup, output->fields_every, end);
    settings.checkpoint_every = evaluate_interval(setup, output->checkpoint_every, end);
    return settings;
}

Settings settings_adaptive(double end, double tolerance)
{
    return (Settings){.timing = {.method = METHOD_ADAPTIVE,
                                 .formula = METHOD_ADAPTIVE,
                                 .end = end,
                                 .tolerance = tolerance,
                                 .max_order = MAX_BDF_ORDER,
                                 .substeps = 1},
                      .tolerance = STEP_TOLERANCE};
}
