/* The problem's state events: whether one is due in a state, and what it then does. */
#ifndef SOLVE_NONLINEAR_STATE_EVENTS_H
#define SOLVE_NONLINEAR_STATE_EVENTS_H

#include "fem/evaluate/sampler.h"

typedef struct StateEvents StateEvents;

StateEvents *state_events_new(Scope *scope, const DofMap *dofmap);

/* The first that is due, or NULL. */
const StateEvent *state_events_due(StateEvents *state_events, State state);
/* These change y, which must be the state's own, and return an event that did so, or NULL. The
 * first fires those that follow a formula. The second does too, or else fires one of the others. */
const StateEvent *state_events_follow(StateEvents *state_events, State state, double *y);
/* Fires the first event that is due and does not follow a formula. Returns it, or NULL. */
const StateEvent *state_events_jump(StateEvents *state_events, State state, double *y);
const StateEvent *state_events_fire(StateEvents *state_events, State state, double *y);
/* How often state_events_fire may be needed at one time, unless the events go round in a circle. */
int state_events_max_rounds(const StateEvents *state_events);

_Noreturn void state_events_give_up(Scope *scope, const StateEvent *event, double time);

#endif
