/* Starts that need the solid's static equilibrium under the loads at time 0.
 *
 * With `preload` the run starts from that equilibrium. With `prestress` the mesh is taken to be the
 * loaded shape, and a second Piola stress S0 carries those loads at zero displacement. */
#ifndef PHYSICS_MECHANICS_EQUILIBRIUM_H
#define PHYSICS_MECHANICS_EQUILIBRIUM_H

#include "case/steady_step.h"
#include "physics/mechanics/mechanics.h"

/* NULL if the case asks for neither. */
Equilibrium *equilibrium_declare(const Setup *setup, const MechanicsCase *source,
                                 const Input *cavity_preload);
/* Both accept NULL. S0 is zero unless there is a prestress. */
Value equilibrium_prestress(const Equilibrium *equilibrium);
bool equilibrium_is_preload(const Equilibrium *equilibrium);

/* Once the solid has all its terms and its initial values. The caller gives the step its `use`,
 * which must pass the solution on to equilibrium_take. */
SteadyStep equilibrium_pose(const Setup *setup, const Mechanics *mechanics);
void equilibrium_take(Equilibrium *equilibrium, SteadyState solution);

#endif
