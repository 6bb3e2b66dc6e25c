/* Explicit steps of collocated fields, in one sweep over their points.
 *
 * A state with w' = f changes by f (exp(a dt) - 1) / a, where a = df/dw and all is evaluated at the
 * start of the step. That is exact if f is linear in w and its other arguments are constant (Rush
 * and Larsen 1978). For any other state it is Euler's step, kept stable where w decays fast. A
 * field with no rate must be linear in its own equation, which then gives its value from the new
 * states. */
#ifndef FEM_OPERATOR_RUSH_LARSEN_H
#define FEM_OPERATOR_RUSH_LARSEN_H

#include "fem/operator/system.h"

typedef struct RushLarsen RushLarsen;

/* It tests the fatal requirements that use only the spaces flagged in `tested`. A gate is a state
 * whose f is linear in w. With `gates_first`, a field with no rate sees the new values of the
 * gates, and the old values of the other states. */
RushLarsen *rush_larsen_new(Scope *scope, System *system, FieldList fields, const bool *tested,
                            bool gates_first);

/* A step of dt = 1 / shift. A formula that uses the rate of another field takes it from `rate`.
 * Returns -1, or the first dof whose new value is not finite. Such a batch keeps its old values. */
int rush_larsen_step(RushLarsen *method, Instant instant, double *y, const double *rate);

#endif
