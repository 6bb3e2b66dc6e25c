#include "fem/evaluate/scalar_sampler.h"

#include <string.h>

struct ScalarSampler {
    Sampler *sampler;
    int count;
};

/* Any point gives the same values, so the one site is the reference origin of the first cell. */
ScalarSampler *scalar_sampler_new(Scope *scope, const DofMap *dofmap, ExprList formulas)
{
    ScalarSampler *scalars = NEW(scope, ScalarSampler, 1);
    scalars->sampler = sampler_new(scope, dofmap, formulas, false);
    scalars->count = formulas.count;
    int cell = 0;
    QuadratureRule rules[SHAPE_COUNT] = {0};
    rules[dofmap->problem->mesh->cells.items[cell].shape] =
        (QuadratureRule){1, NEW(scope, Point, 1), NEW(scope, double, 1)};
    if (formulas.count)
        sampler_add(scalars->sampler, 0, VIEW(IntList, &cell, 1), rules);
    return scalars;
}

static void copy_values(void *context, const Sample *sample)
{
    const RealList *values = context;
    memcpy(values->items, sample->values, sizeof(double) * (size_t)values->count);
}

void scalar_sampler_evaluate(ScalarSampler *scalars, State state, double *values)
{
    sampler_visit(scalars->sampler, state, copy_values, &VIEW(RealList, values, scalars->count));
}
