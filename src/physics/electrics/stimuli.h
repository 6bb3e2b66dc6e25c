/* Prescribed currents across the membrane, into the cells, or into the space around them. */
#ifndef PHYSICS_ELECTRICS_STIMULI_H
#define PHYSICS_ELECTRICS_STIMULI_H

#include "physics/electrics/grounding.h"

/* Returns I_stim of form.c, the sum of those that cross the membrane within the tissue. Adds the
 * terms of the others, and notes in the grounding those that bring a net current. */
Expr stimuli_add_terms(const Setup *setup, const Electrics *electrics, Grounding *grounding);

#endif
