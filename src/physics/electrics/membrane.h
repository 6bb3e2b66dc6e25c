/* The cell models of the tissue, by region, and the currents that are added to them. */
#ifndef PHYSICS_ELECTRICS_MEMBRANE_H
#define PHYSICS_ELECTRICS_MEMBRANE_H

#include "case/model.h"

typedef struct Membrane Membrane;

/* Reads `cell` and `currents` from the section, and makes the field `phi` and the states. */
Membrane *membrane_declare(const Setup *setup, const YamlNode *section, Field potential,
                           const SplitStage *cell_states);
/* Once every field is declared: sets the initial values, and offers `calcium` to other physics. */
void membrane_start(const Setup *setup, Membrane *membrane);

/* -I_ion / C_m, which is without the stimuli, in two parts. */
typedef struct {
    Expr at_nodes; /* evaluated there, and interpolated */
    Expr at_points;
} MembraneRate;

/* Adds the equations of the states, whose ion balances see the stimuli (in mV/ms). */
MembraneRate membrane_add_terms(const Setup *setup, const Membrane *membrane, Expr stimuli);

#endif
