/* The state from which a solve starts. */
#ifndef FEM_EVALUATE_INITIAL_VALUES_H
#define FEM_EVALUATE_INITIAL_VALUES_H

#include "fem/evaluate/sampler.h"

/* The initial values, or the exact solution if there is one, at every field's nodes. */
void state_initial(Scope *scope, const DofMap *dofmap, Instant instant, double *y);

#endif
