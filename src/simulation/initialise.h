/* What is solved before a run starts, beside the statement of its problem. */
#ifndef SIMULATION_INITIALISE_H
#define SIMULATION_INITIALISE_H

#include "fem/operator/system.h"
#include "physics/physics.h"

void solve_steady_steps(SteadySteps steps, KernelChoice kernels);

#endif
