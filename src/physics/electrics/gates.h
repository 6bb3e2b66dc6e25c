/* The gating variables of a cell model. */
#ifndef PHYSICS_ELECTRICS_GATES_H
#define PHYSICS_ELECTRICS_GATES_H

#include "case/model.h"

/* Warns if the case starts a gate outside the range from 0 to 1. A gate is known by its equation:
 * the rate is linear in it, and its steady value is in that range at every potential. */
void gates_check_initial_values(const Setup *setup, const Model *model, const Field *phi);

#endif
