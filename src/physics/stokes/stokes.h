/* Slow incompressible flow, by Taylor-Hood elements:
 * Div(viscosity (Grad v + Grad v^T) - p I) + body force = 0 and Div v = 0. */
#ifndef PHYSICS_STOKES_STOKES_H
#define PHYSICS_STOKES_STOKES_H

#include "case/setup.h"

void stokes_declare(const Setup *setup);
void stokes_add_terms(const Setup *setup);

#endif
