/* Differentiates an integrand's rows, and eliminates its pointwise fields. */
#ifndef FEM_TANGENT_H
#define FEM_TANGENT_H

#include "fem/integrand.h"

/* Fills in every stage after the residual, and what the tangent couples. */
void tangent_build(Scope *scope, const StageInputs *inputs, Row *rows, Integrand *integrand);

#endif
