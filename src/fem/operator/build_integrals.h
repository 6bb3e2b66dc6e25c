/* Sorts the terms of a problem into integrands, and its cells into element groups. */
#ifndef FEM_OPERATOR_BUILD_INTEGRALS_H
#define FEM_OPERATOR_BUILD_INTEGRALS_H

#include "fem/operator/system.h"

/* Fills in the system's integrands and integrals, in the order of point_set_depth. */
void system_integrate_terms(System *system);

#endif
