/* Starts tissue from the state that one of its cells reaches when it is paced alone. */
#ifndef SIMULATION_PACING_H
#define SIMULATION_PACING_H

#include "case/setup.h"

/* Sets the initial values in the region of each cell model that has `pace`. */
void pacing_apply(const Setup *setup);

#endif
