/* Starts that need the solid's static balance under the loads at time 0.
 *
 * With `preload` the run starts from that balance. With `prestress` the mesh is taken to be the
 * loaded shape: a second Piola stress S0 is added that carries those loads at zero displacement. */
#ifndef PHYSICS_MECHANICS_EQUILIBRIUM_H
#define PHYSICS_MECHANICS_EQUILIBRIUM_H

#include "physics/mechanics/mechanics.h"
#include "solve/nonlinear/steady.h"

/* NULL if the section asks for neither. Binds `prestress`, which is otherwise zero. */
Equilibrium *equilibrium_declare(const Setup *setup, const Mechanics *mechanics);
/* Once the problem is complete. */
void equilibrium_solve(const Setup *setup, const Mechanics *mechanics);
/* After that, the shape in which the solid starts; NULL if it is the mesh's. */
const SteadyState *equilibrium_preloaded(const Mechanics *mechanics);

#endif
