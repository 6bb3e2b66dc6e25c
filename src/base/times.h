/* All comparisons of times, and of the lengths of steps. Times are in ms, and are not negative. */
#ifndef BASE_TIMES_H
#define BASE_TIMES_H

#include <math.h>
#include <stdbool.h>

#define TIME_UNIT "ms"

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

/* The size to which the rounding of a time is relative, in a run that ends at `end`. Near 0 that is
 * the size of the other numbers in its formulas, which is taken to be 1 ms. */
static inline double time_size(double time, double end)
{
    return fmax(time, fmin(end, 1));
}

/* What rounding may leave between two equal times. */
static inline double time_margin(double time, double end)
{
    return TIME_RESOLUTION * time_size(time, end);
}

/* The shortest interval there that is worth a step: it has room for a margin at each end, and
 * several more between them. */
static inline double time_min_interval(double time, double end)
{
    return 10 * time_margin(time, end);
}

/* Within a fixed step, a time that differs from the step's end by less than this is that end. A
 * formula's 0.1 + 0.2 then falls on the same side of 0.3 whichever way it was rounded. Two steps
 * whose lengths differ by less are equal too. */
static inline double step_slack(double step)
{
    return 1e-9 * step;
}

/* A remainder below this fraction of a step is a sliver, and joins the step before it. This is more
 * than rounding: it lets a user write a third as 0.3333333. */
#define STEP_SLIVER 1e-6

/* How many steps of this length cover a duration, if the last may be shorter but not a sliver. */
static inline double steps_to_cover(double duration, double step)
{
    return fmax(ceil(duration / step - STEP_SLIVER), 1);
}

/* A time that is safely after `now`, and safely before the end of the next step, though that may be
 * hardly more than a sliver of the given length. */
static inline double time_just_after(double now, double step)
{
    return now + fmax(STEP_SLIVER / 10 * step, 2 * TIME_RESOLUTION * now);
}

#endif
