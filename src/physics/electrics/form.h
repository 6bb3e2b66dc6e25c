/* The weak form of the monodomain and bidomain equations, with a bath. */
#ifndef PHYSICS_ELECTRICS_FORM_H
#define PHYSICS_ELECTRICS_FORM_H

#include "case/setup.h"

/* Currents are divided by the capacity chi C_m, so they are in mV/ms. */
typedef struct {
    Field *phi, *phi_e;       /* the latter is NULL in a monodomain */
    Value Di, De;             /* the diffusivities in the reference shape */
    Value volume;             /* the membrane per reference volume: 1, or J in conservative form */
    Expr ionic_current;       /* outward; the part that is evaluated at the quadrature points */
    Expr nodal_ionic_current; /* the part that is interpolated from the nodes */
    Expr stimuli;             /* inward, across the membrane */
    bool lumped;              /* the mass matrix */
} TissueForm;

void tissue_form(const Setup *setup, const TissueForm *form);

/* `Db` is the bath's conductivity over the capacity. */
void bath_form(const Setup *setup, Field *phi_e, CellSet cells, Expr Db, bool deforms);

/* A current over the capacity that flows into the equation of phi or of phi_e, per unit of the
 * domain's measure. */
void inflow_form(const Setup *setup, Field *field, Domain domain, Expr inflow, Place place);

#endif
