/* Electrodes: where they touch the conductor, their unknowns, and what drives them. Their equations
 * are in electrode_form.c. */
#ifndef PHYSICS_ELECTRICS_ELECTRODES_H
#define PHYSICS_ELECTRICS_ELECTRODES_H

#include "physics/electrics/grounding.h"

/* Notes their contacts and their prescribed currents in the grounding. */
void electrodes_add_terms(const Setup *setup, const Electrics *electrics, Grounding *grounding);

#endif
