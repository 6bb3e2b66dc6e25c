/* Richardson extrapolation and Roache's grid convergence index. */
#ifndef COMMANDS_CONVERGE_RICHARDSON_H
#define COMMANDS_CONVERGE_RICHARDSON_H

typedef enum {
    TREND_TOO_SHORT,   /* fewer than three values */
    TREND_UNCHANGED,   /* the last two agree to rounding */
    TREND_OSCILLATING, /* the last two changes have opposite signs */
    TREND_DIVERGING,   /* the last change is no smaller than the one before */
    TREND_UNCONFIRMED, /* there is an order, but no fourth value to check it by */
    TREND_DRIFTING,    /* the three values before the last give another order */
    TREND_ASYMPTOTIC
} Trend;

/* What cannot be said is NaN. */
typedef struct {
    Trend trend;
    double order, estimate;
    double band;  /* within which the last value is believed to lie of the limit */
    double index; /* the band as a fraction of the last value */
} Extrapolation;

/* Each value comes from half the spacing of the one before. */
Extrapolation richardson(const double *values, int count);
const char *trend_text(Trend trend);

#endif
