/* The boundary conditions of the solid. A new one needs a row in keys.c, a member of
 * SolidBoundaryCase with its line in read.c, and its term in boundary.c. */
#ifndef PHYSICS_MECHANICS_BOUNDARY_H
#define PHYSICS_MECHANICS_BOUNDARY_H

#include "case/boundary/boundary.h"
#include "physics/mechanics/mechanics.h"

/* Adds the tractions and constraints of the `boundary` list, and returns what holds the body. */
Supports solid_add_boundary(const Setup *setup, Mechanics *mechanics);

#endif
