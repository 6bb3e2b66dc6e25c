/* The state from which a solve starts. */
#ifndef FEM_EVALUATE_INITIAL_VALUES_H
#define FEM_EVALUATE_INITIAL_VALUES_H

#include "fem/evaluate/sampler.h"

/* Interpolates the initial values, or the manufactured solution if there is one, at the nodes of
 * each field. They are evaluated with the present values of the parameters. */
void state_initial(Scope *scope, const DofMap *dofmap, Instant instant, double *y);

#endif
