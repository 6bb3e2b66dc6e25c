/* Finds the time within a step at which a state event falls due. The tests may be any formulas,
 * with no function whose root IDA could find, so this bisects on the stepper's own interpolant. */
#ifndef SOLVE_TIME_EVENT_LOCATOR_H
#define SOLVE_TIME_EVENT_LOCATOR_H

#include "solve/nonlinear/state_events.h"
#include "solve/time/stepper.h"

typedef struct {
    Scope *scope;
    StateEvents *events;
    double end;       /* of the run */
    int rapid_events; /* how many in a row have come within a few steps of a restart */
} EventLocator;

/* Whether an event is due in `reached`, the state at the end of the stepper's latest step. If so,
 * sets `time` to when it fell due, after `start`. Fails if the events chatter. */
bool event_locate(EventLocator *locator, Stepper *stepper, double start, State reached,
                  long steps_since_restart, double *time);

#endif
