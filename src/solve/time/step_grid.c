#include "solve/time/step_grid.h"

#include "base/times.h"

/* Of `count` steps from start to end, all but the last of the given length. */
static void locate(double start, double end, double length, double count, double time,
                   double *before, double *after)
{
    double index = fmin(fmax(ceil((time - start) / length), 1), count);
    *before = time_rounded(start + (index - 1) * length);
    *after = index == count ? end : time_rounded(start + index * length);
}

void steps_around(const void *context, double time, double *before, double *after)
{
    const Timing *timing = context;
    const Span *span = timing->spans.items, *last = span + timing->spans.count - 1;
    double start = 0;
    while (span < last && time > span->until) {
        start = span->until;
        span++;
    }
    double end = fmin(span->until, timing->end);
    locate(start, end, span->step, steps_to_cover(end - start, span->step), time, before, after);
}

void substeps_around(const void *context, double time, double *before, double *after)
{
    const Timing *timing = context;
    double start, end;
    steps_around(timing, time, &start, &end);
    locate(start, end, (end - start) / timing->substeps, timing->substeps, time, before, after);
}
