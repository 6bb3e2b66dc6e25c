#include "solve/time/multistep.h"

#include <string.h>

/* BDF2 is stable only while each step is less than 1 + sqrt(2) times the one before. */
static const double MAX_GROWTH = 2.4;

Multistep multistep_new(Scope *scope, const Timing *timing, int size, const double *y)
{
    int rates = timing->formula == METHOD_GENERALISED_ALPHA ? size : 0;
    return (Multistep){.timing = timing,
                       .size = size,
                       .states = {scope_copy(scope, y, (size_t)size, sizeof *y),
                                  NEW(scope, double, size), NEW(scope, double, size)},
                       .base = NEW(scope, double, size),
                       .rate = NEW(scope, double, rates),
                       .lagged_rate = NEW(scope, double, rates)};
}

void multistep_restart(Multistep *method, const double *y)
{
    memcpy(method->states[0], y, sizeof(double) * (size_t)method->size);
    method->steps[0] = 0;
    method->order = 0;
}

/* Generalised-alpha for first-order systems (Jansen et al. 2000), in the form that holds the
 * equations at the end of the step (Arnold and Bruls 2007), so constraints hold there too:
 *
 *   y_n+1 = y_n + h ((1 - gamma) a_n + gamma a_n+1)
 *   (1 - m) a_n + m a_n+1 = (1 - f) y'_n + f y'_n+1 */
typedef struct {
    double m, f, gamma;
} Alpha;

static Alpha alpha_of(const Timing *timing)
{
    double rho = timing->spectral_radius, m = (3 - rho) / (2 + 2 * rho), f = 1 / (1 + rho);
    return (Alpha){m, f, 0.5 + m - f};
}

int multistep_prepare(Multistep *method, double step, bool after_jump)
{
    const double *latest = method->states[0], *previous = method->states[1];
    if (method->timing->formula == METHOD_BACKWARD_EULER || after_jump ||
        step >= MAX_GROWTH * method->steps[0]) {
        method->shift = 1 / step;
        memcpy(method->base, latest, sizeof(double) * (size_t)method->size);
        return 1;
    }
    if (method->timing->formula == METHOD_BDF2) {
        double w = step / method->steps[0];
        method->shift = (1 + 2 * w) / (1 + w) / step;
        for (int i = 0; i < method->size; i++)
            method->base[i] = latest[i] + w * w / (1 + 2 * w) * (latest[i] - previous[i]);
        return 2;
    }
    Alpha alpha = alpha_of(method->timing);
    method->shift = alpha.m / (alpha.f * alpha.gamma * step);
    for (int i = 0; i < method->size; i++) {
        double past =
            (1 - alpha.m / alpha.gamma) * method->lagged_rate[i] - (1 - alpha.f) * method->rate[i];
        method->base[i] = latest[i] - past / (alpha.f * method->shift);
    }
    return 2;
}

static void update_alpha_rates(Multistep *method, double step, int order, const double *y)
{
    double gamma = order == 2 ? alpha_of(method->timing).gamma : 1;
    for (int i = 0; i < method->size; i++) {
        double slope = (y[i] - method->states[0][i]) / step;
        method->lagged_rate[i] = (slope - (1 - gamma) * method->lagged_rate[i]) / gamma;
        method->rate[i] = method->shift * (y[i] - method->base[i]);
    }
}

void multistep_accept(Multistep *method, double step, int order, const double *y)
{
    if (method->timing->formula == METHOD_GENERALISED_ALPHA)
        update_alpha_rates(method, step, order, y);
    double *oldest = method->states[2];
    method->states[2] = method->states[1];
    method->states[1] = method->states[0];
    method->states[0] = memcpy(oldest, y, sizeof(double) * (size_t)method->size);
    method->steps[1] = method->steps[0];
    method->steps[0] = step;
    method->order = order;
}

void multistep_interpolate(const Multistep *method, double offset, double *y, double *rate)
{
    const double *latest = method->states[0], *previous = method->states[1];
    const double *earliest = method->states[2];
    double h = method->steps[0], per_step = method->order ? 1 / h : 0;
    double per_earlier_step = method->order == 2 ? 1 / method->steps[1] : 0;
    double per_both = method->order == 2 ? 1 / (h + method->steps[1]) : 0;
    int size = method->size;
#pragma omp simd
    for (int i = 0; i < size; i++) {
        double slope = (latest[i] - previous[i]) * per_step;
        double curvature = (slope - (previous[i] - earliest[i]) * per_earlier_step) * per_both;
        y[i] = latest[i] + offset * (slope + (offset + h) * curvature);
        rate[i] = slope + (2 * offset + h) * curvature;
    }
}

bool multistep_serialise(Multistep *method, Archive *archive)
{
    if (method->timing->formula == METHOD_GENERALISED_ALPHA &&
        !(archive_state(archive, "rate", method->rate) &&
          archive_state(archive, "lagged_rate", method->lagged_rate)))
        return false;
    return archive_state(archive, "previous", method->states[1]) &&
           archive_state(archive, "earlier", method->states[2]) &&
           archive_numbers(archive, "steps.lengths", method->steps, COUNT(method->steps));
}
