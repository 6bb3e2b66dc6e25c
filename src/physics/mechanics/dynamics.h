/* What resists the solid's motion: inertia and viscosity. */
#ifndef PHYSICS_MECHANICS_DYNAMICS_H
#define PHYSICS_MECHANICS_DYNAMICS_H

#include "physics/mechanics/mechanics.h"

/* Whether an input that needs time is there and can act. Warns of one in a steady problem. */
bool dynamics_acts(const Setup *setup, const Input *input);

/* Declares the velocity if there is inertia, and the differential indices of the solid's fields. */
void dynamics_declare(const Setup *setup, Mechanics *mechanics, const char *velocity_name);
/* First Piola. */
Value dynamics_viscous_stress(const Setup *setup, const Mechanics *mechanics);
void dynamics_add_inertia(const Setup *setup, const Mechanics *mechanics, double typical_stress);
/* Once the boundary conditions are known. */
void dynamics_note_moving_supports(const Setup *setup, const Mechanics *mechanics);

#endif
