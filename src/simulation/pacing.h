/* Runs the lone cells that physics/electrics/pacing.h poses. */
#ifndef SIMULATION_PACING_H
#define SIMULATION_PACING_H

#include "simulation/case.h"

/* Sets the initial values in the region of each cell model that has `pace`. */
void pace_cell_models(const Physics *physics, KernelChoice kernels);

#endif
