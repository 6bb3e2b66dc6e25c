/* The equations of an electrode and of the circuit behind it. */
#ifndef PHYSICS_ELECTRICS_ELECTRODE_FORM_H
#define PHYSICS_ELECTRICS_ELECTRODE_FORM_H

#include "case/setup.h"
#include "physics/electrics/electrics_case.h"

typedef struct {
    Field *voltage, *drawn; /* the latter is the charge that has left it */
    Expr capacitance, initial_voltage, resistance;
    Expr open_scale; /* a resistance that only scales the equation of an open switch */
} CapacitorForm;

typedef struct {
    DriveKind kind;
    Expr drive; /* under its waveform; for a capacitor, the switch: 1, -1 or 0 */
    const Field *phi_e;
    Domain domain;
    Expr measure;               /* of the domain */
    Field *potential, *current; /* the current flows into the body */
    Field *charge, *energy;     /* delivered so far; NULL in a steady problem */
    CapacitorForm capacitor;
    Place place;
} ElectrodeForm;

/* Adds the equations of the scalars, and returns the density of the current into the body. */
Expr electrode_form(const Setup *setup, const ElectrodeForm *form);

#endif
