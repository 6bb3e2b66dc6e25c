/* The stages that the electrics contributes to a splitting. Each substep advances the cell states,
 * then the potentials, and then the meters: scalars that only measure the potentials. */
#ifndef PHYSICS_ELECTRICS_STAGES_H
#define PHYSICS_ELECTRICS_STAGES_H

#include "physics/electrics/electrics.h"

void electrics_declare_stages(Problem *problem, Electrics *electrics);

/* Once the terms are written: moves the meters out of the stage of the potentials, in which they
 * need not be linear. */
void electrics_separate_meters(const Problem *problem, const Electrics *electrics);

/* Lets a splitting evaluate the ionic current with the cell states, and hold it while the
 * potentials advance. Returns what stands for the current in the terms. */
Expr electrics_couple_ionic_current(Problem *problem, const Electrics *electrics, Expr current);

#endif
