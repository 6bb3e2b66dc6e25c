/* The stages of an integrand that follow from its derivatives. */
#ifndef FEM_TANGENT_H
#define FEM_TANGENT_H

#include "fem/integrand.h"

/* The integrand must know which of its channels it lends. */
void tangent_build(Scope *scope, const Problem *problem, Integrand *integrand);

#endif
