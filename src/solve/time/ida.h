/* Variable-order BDF with error control, by IDA. A step ends at every breakpoint. IDA restarts from
 * a consistent state after each jump of a forcing, and after each state event. */
#ifndef SOLVE_TIME_IDA_H
#define SOLVE_TIME_IDA_H

#include "solve/time/stepper.h"

/* Takes over y, the consistent state at the start. */
Stepper *ida_stepper(Scope *scope, Solver *solver, const Timing *timing, double *y);

#endif
