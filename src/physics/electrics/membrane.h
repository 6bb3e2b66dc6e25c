/* The cell models of the tissue, by region, and the currents that are added to them. */
#ifndef PHYSICS_ELECTRICS_MEMBRANE_H
#define PHYSICS_ELECTRICS_MEMBRANE_H

#include "case/model.h"
#include "physics/electrics/electrics_case.h"

typedef struct {
    const MembraneModelCase *source;
    Model *model;
} MembraneModel;
typedef LIST(MembraneModel) MembraneModels;

typedef struct {
    Field *phi;
    MembraneModels cell_models; /* their regions partition the tissue */
    MembraneModels currents;
    Field *nodal_rate; /* -I_ion at the nodes if the states live there; otherwise NULL */
} Membrane;

/* Makes the field `phi` after the pattern, and the fields of the states. */
Membrane *membrane_declare(const Setup *setup, const ElectricsCase *source, Field potential,
                           const SplitStage *cell_states);
/* Once every field is declared: sets the initial values, and offers `calcium` to other physics. */
void membrane_start(const Setup *setup, Membrane *membrane);

/* The outward current over the membrane's capacitance, in mV/ms, as the sum of two parts. */
typedef struct {
    Expr at_nodes; /* evaluated there, and interpolated */
    Expr at_points;
} IonicCurrent;

/* Adds the equations of the states, whose ion balances see the stimuli (in mV/ms). */
IonicCurrent membrane_add_terms(const Setup *setup, const Membrane *membrane, Expr stimuli);

#endif
