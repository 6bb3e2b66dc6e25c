/* One case, solved again and again at other values of some parameters. It is built again only for a
 * parameter that the build fixes, and what comes before the others first act is solved once. */
#ifndef SIMULATION_RERUNS_H
#define SIMULATION_RERUNS_H

#include "simulation/simulation.h"

typedef struct Reruns Reruns;

Reruns *reruns_new(Scope *scope, const Case *source, TextList parameters);

/* A simulation that is ready to run with one value for each parameter. It starts from the latest
 * state that it shares with an earlier run, and lasts until the next call. */
Simulation *reruns_prepare(Reruns *reruns, const double *values);

/* To solve that simulation with, so that later ones can share its history. */
Recorder *reruns_recorder(Reruns *reruns);

/* How often the problem has been built. */
int reruns_builds(const Reruns *reruns);

#endif
