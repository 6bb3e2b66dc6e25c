/* Why a rate falls short, found by solving the finest level again with one thing made finer. */
#ifndef COMMANDS_CONVERGE_RATE_DIAGNOSIS_H
#define COMMANDS_CONVERGE_RATE_DIAGNOSIS_H

#include "commands/converge/levels.h"
#include "commands/run_set.h"

/* Adds remarks to the levels. The finest solve is needed only if the solution is not known. */
void explain_shortfalls(RunSet *runs, Levels *levels, Simulation *finest);

#endif
