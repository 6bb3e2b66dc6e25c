/* Evaluates formulas that do not vary in space: they use only the scalar unknowns, the time and the
 * parameters. Every rank gets the values. */
#ifndef FEM_EVALUATE_SCALAR_SAMPLER_H
#define FEM_EVALUATE_SCALAR_SAMPLER_H

#include "fem/evaluate/sampler.h"

typedef struct ScalarSampler ScalarSampler;

ScalarSampler *scalar_sampler_new(Scope *scope, const DofMap *dofmap, ExprList formulas);
/* Fills in one value for each formula. */
void scalar_sampler_evaluate(ScalarSampler *scalars, State state, double *values);

#endif
