#include "commands/converge/richardson.h"

#include <math.h>

static const double RELATIVE_NOISE = 1e-11, ABSOLUTE_NOISE = 1e-13;
/* Two orders agree if they are within this fraction of the later one. */
static const double AGREEMENT = 0.1;
/* Roache's factors of safety, with an order that can be trusted and with one that cannot. */
static const double USUAL_SAFETY = 1.25, CAUTIOUS_SAFETY = 3;

/* For f + C h^p, each change is 2^p times the next. */
static double shrinking(const double f[static 3])
{
    return (f[1] - f[0]) / (f[2] - f[1]);
}

Extrapolation richardson(const double *values, int count)
{
    Extrapolation result = {TREND_TOO_SHORT, NAN, NAN, NAN, NAN};
    if (count < 3)
        return result;
    const double *f = values + count - 3;
    if (isnan(f[0] + f[1] + f[2]))
        return result;
    double change = f[2] - f[1], ratio = shrinking(f);
    if (fabs(change) <= RELATIVE_NOISE * fabs(f[2]) + ABSOLUTE_NOISE) {
        result.trend = TREND_UNCHANGED;
        return result;
    }
    if (ratio <= 1) {
        result.trend = ratio < 0 ? TREND_OSCILLATING : TREND_DIVERGING;
        return result;
    }
    result.order = log2(ratio);
    if (count == 3 || isnan(f[-1]))
        result.trend = TREND_UNCONFIRMED;
    else if (fabs(log2(shrinking(f - 1)) - result.order) <= AGREEMENT * result.order)
        result.trend = TREND_ASYMPTOTIC;
    else
        result.trend = TREND_DRIFTING;
    double remaining = change / (ratio - 1);
    result.estimate = f[2] + remaining;
    result.band =
        (result.trend == TREND_DRIFTING ? CAUTIOUS_SAFETY : USUAL_SAFETY) * fabs(remaining);
    result.index = f[2] != 0 ? result.band / fabs(f[2]) : NAN;
    return result;
}

const char *trend_text(Trend trend)
{
    static const char *const texts[] = {
        [TREND_TOO_SHORT] = "needs three levels",  [TREND_UNCHANGED] = "unchanged to rounding",
        [TREND_OSCILLATING] = "not monotone",      [TREND_DIVERGING] = "not converging",
        [TREND_UNCONFIRMED] = "order unconfirmed", [TREND_DRIFTING] = "not asymptotic",
        [TREND_ASYMPTOTIC] = "asymptotic"};
    return texts[trend];
}
