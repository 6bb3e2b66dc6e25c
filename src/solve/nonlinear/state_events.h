/* The problem's triggers: whether one is due in a state, and what it then does. */
#ifndef SOLVE_NONLINEAR_STATE_EVENTS_H
#define SOLVE_NONLINEAR_STATE_EVENTS_H

#include "fem/evaluate/sampler.h"

typedef struct Triggers Triggers;

Triggers *triggers_new(Scope *scope, const Layout *layout);

/* The first that is due, or NULL. */
const Trigger *triggers_due(Triggers *triggers, State state);
/* These change y, which must be the state's own, and return a trigger that did so, or NULL. The
 * first fires those that follow a formula. The second does too, or else fires one of the others. */
const Trigger *triggers_follow(Triggers *triggers, State state, double *y);
const Trigger *triggers_fire(Triggers *triggers, State state, double *y);
/* How often triggers_fire may be needed at one time, unless they go round in a circle. */
int triggers_most_rounds(const Triggers *triggers);

_Noreturn void triggers_give_up(Scope *scope, const Trigger *trigger, double time);

#endif
