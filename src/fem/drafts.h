/* Sorts the terms of a problem into integrands, and its cells into their patches. */
#ifndef FEM_DRAFTS_H
#define FEM_DRAFTS_H

#include "fem/system.h"

/* Fills in the system's integrands and integrals, in the order of their ranks. */
void system_integrate_terms(System *system);

#endif
