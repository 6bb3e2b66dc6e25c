/* Steps of the initialisation, which simulation_new lists. */
#ifndef SIMULATION_INITIALISE_H
#define SIMULATION_INITIALISE_H

#include "fem/operator/system.h"
#include "physics/physics.h"

void solve_steady_steps(SteadySteps steps, KernelChoice kernels);

/* Every field's initial value, as a vector like y. Rejects one that is not finite. */
double *initial_values(Scope *scope, const CommonCase *common, const DofMap *dofmap);

#endif
