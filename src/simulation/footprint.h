/* The memory that a run will need, estimated before it is allocated. */
#ifndef SIMULATION_FOOTPRINT_H
#define SIMULATION_FOOTPRINT_H

#include "physics/physics.h"
#include "simulation/settings.h"

/* Rejects a problem whose mesh, vectors and matrix cannot fit. Call it before physics_refine. The
 * estimate errs low. It leaves out the factors, which the choice of solver looks after. */
void footprint_check(const Physics *physics, const Settings *settings);

#endif
