/* When rows or fields are due: at the multiples of an interval, and at the end. */
#ifndef SIMULATION_SCHEDULE_H
#define SIMULATION_SCHEDULE_H

#include <stdbool.h>

typedef struct {
    double interval;
    bool waits_for_step; /* it takes the first end of a step from each multiple on */
    long count;          /* the next multiple */
    double last;         /* the latest time that was due; -1 at first */
} Schedule;

Schedule schedule_new(double interval, bool waits_for_step);

/* Finds the next time that is due by the end of the latest step, if there is one. */
bool schedule_next(Schedule *schedule, double now, double end, double *due);

/* For a run that is resumed: what was due by then is not due again. */
void schedule_skip_to(Schedule *schedule, double time);

/* How many whole intervals have passed by a time, but for rounding. */
long intervals_passed(double time, double interval);

#endif
