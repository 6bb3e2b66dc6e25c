/* The one test of whether two times are equal. Times are in ms, and are not negative. */
#ifndef BASE_TIMES_H
#define BASE_TIMES_H

#include <math.h>
#include <stdbool.h>

/* A time that is computed, such as 3 * 0.1, is rounded to twelve digits, which moves it by at most
 * 5e-12 of itself. Two roundings of one time thus differ by no more than this part of it. */
#define TIME_RESOLUTION 1e-11

/* Whether a is earlier than b by more than rounding. */
static inline bool time_before(double a, double b)
{
    return a < b * (1 - TIME_RESOLUTION);
}

static inline bool time_equal(double a, double b)
{
    return !time_before(a, b) && !time_before(b, a);
}

/* The nearest number of twelve digits, so that 3 * 0.1 is 0.3. */
double time_rounded(double time);

#endif
