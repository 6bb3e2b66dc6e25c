#include "simulation/schedule.h"

#include "base/times.h"

Schedule schedule_new(double interval, bool waits_for_step)
{
    return (Schedule){.interval = interval, .waits_for_step = waits_for_step, .last = -1};
}

long intervals_passed(double time, double interval)
{
    double count = floor(time / interval);
    return (long)count + time_equal(time, (count + 1) * interval);
}

bool schedule_next(Schedule *schedule, double now, double end, double *due)
{
    double multiple = time_rounded((double)schedule->count * schedule->interval);
    double next = time_before(multiple, end) ? multiple : end;
    if (time_before(now, next) || !time_before(schedule->last, now))
        return false;
    schedule->count++;
    if (schedule->waits_for_step && schedule->interval > 0)
        schedule->count = intervals_passed(now, schedule->interval) + 1;
    *due = schedule->last = schedule->waits_for_step ? now : next;
    return true;
}

void schedule_skip_to(Schedule *schedule, double time)
{
    double last = schedule->last, due;
    schedule->last = -1;
    while (schedule_next(schedule, time, INFINITY, &due))
        continue;
    schedule->last = fmax(schedule->last, last);
}
