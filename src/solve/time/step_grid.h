/* The times at which fixed steps end. Each span is cut into equal steps, of which the last is
 * shortened to fit, and a segregated step is cut into equal substeps. */
#ifndef SOLVE_TIME_STEP_GRID_H
#define SOLVE_TIME_STEP_GRID_H

#include "solve/time/stepper.h"

/* Each is a StepsAround (see breakpoints.h), whose context is the Timing. */
void steps_around(const void *context, double time, double *before, double *after);
void substeps_around(const void *context, double time, double *before, double *after);

#endif
