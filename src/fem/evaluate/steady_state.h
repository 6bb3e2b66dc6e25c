/* The solution of a steady problem, whole on every rank. */
#ifndef FEM_EVALUATE_STEADY_STATE_H
#define FEM_EVALUATE_STEADY_STATE_H

#include "fem/space/dofmap.h"

typedef struct {
    const DofMap *dofmap;
    const double *y;
} SteadyState;

#endif
