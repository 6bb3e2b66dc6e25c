/* Explicit steps of local fields, in one pass over their sites.
 *
 * A state with w' = f moves by f (exp(a dt) - 1) / a, where a = df/dw and all is taken at the start
 * of the step. That is exact for a gate at a held potential (Rush and Larsen 1978), and for any
 * other state it is Euler's step, kept stable where the state decays fast. A field with no rate
 * must be linear in its own equation, which then gives its value from the new states. */
#ifndef FEM_OPERATOR_RUSH_LARSEN_H
#define FEM_OPERATOR_RUSH_LARSEN_H

#include "fem/operator/system.h"

typedef struct RushLarsen RushLarsen;

/* It tests the fatal conditions that use only the `tested` spaces. With `gates_first`, a field with
 * no rate sees only the gates move: the states whose rates are linear in themselves. */
RushLarsen *rush_larsen_new(Scope *scope, System *system, FieldList fields, const bool *tested,
                            bool gates_first);

/* A step of 1 / shift. A formula that uses the rate of another field takes it from `rate`. Returns
 * -1, or the first unknown whose value is undefined, which with its batch stays as it was. */
int rush_larsen_step(RushLarsen *method, Instant instant, double *y, const double *rate);

#endif
