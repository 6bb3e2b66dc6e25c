/* The theta-method on a part, by one linear solve a step:
 *
 *   (dF/dy' / (theta dt) + dF/dy) d = -F(t + dt, y, 0)
 *
 * A field that has a rate then changes by d / theta, and any other by d. For a linear part that is
 * exact; for any other it is the linearly implicit form, which is of first order too. */
#ifndef SOLVE_SPLIT_THETA_H
#define SOLVE_SPLIT_THETA_H

#include "solve/split/subsystem.h"
#include "solve/time/scheme.h"

typedef struct Theta Theta;

/* The part is linearised again only when something that its Jacobian depends on has changed.
 * `volatile_spaces` says which spaces of the whole change from one step to the next. */
Theta *theta_new(Scope *scope, const Subsystem *subsystem, double theta,
                 const bool *volatile_spaces);
/* Says that the other spaces have changed. */
void theta_note_change(Theta *theta);
/* Advances the whole y. Returns -1, or if it fails the suspect of subsystem_blame. */
int theta_step(Theta *theta, Step step);

#endif
