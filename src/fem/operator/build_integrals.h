/* Sorts the terms of a problem into integrands, and its cells into their patches. */
#ifndef FEM_OPERATOR_BUILD_INTEGRALS_H
#define FEM_OPERATOR_BUILD_INTEGRALS_H

#include "fem/operator/system.h"

/* Fills in the system's integrands and integrals, in the order of their ranks. */
void system_integrate_terms(System *system);

#endif
