/* What a material is like at rest. These are formulas in space, since its parameters may be. */
#ifndef PHYSICS_MECHANICS_REST_H
#define PHYSICS_MECHANICS_REST_H

#include "case/setup.h"

typedef struct {
    Expr shear;       /* the modulus, averaged over the planes of the fibre frame */
    Expr bulk;        /* the modulus that the energy has by itself */
    Expr mean_stress; /* a third of the trace */
    Expr stress_size; /* the root mean square of the principal stresses */
} Rest;

/* A child of the names in which the fibre frame lies along the axes. Nothing above depends on that
 * frame, so an energy that is read among these gives constants wherever its parameters are. */
Names *with_fibres_along_axes(Names *names);

/* For an energy that is a function of the tensor of symbols F, among such names. */
Rest rest_of(const Setup *setup, Expr energy, Value F);

void substitute_tensor(Graph *graph, Expr *exprs, int count, Value from, Value to);

#endif
