/* The stages of an integrand that follow from its derivatives. */
#ifndef FEM_OPERATOR_TANGENT_H
#define FEM_OPERATOR_TANGENT_H

#include "fem/operator/integrand.h"

/* The integrand must know which of its channels it lends. */
void tangent_build(Scope *scope, const Problem *problem, Integrand *integrand);

#endif
