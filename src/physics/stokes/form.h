/* The weak form of Stokes flow. */
#ifndef PHYSICS_STOKES_FORM_H
#define PHYSICS_STOKES_FORM_H

#include "case/setup.h"

typedef struct {
    Field *velocity, *pressure;
    Expr viscosity;
    Value body_force;
} StokesForm;

/* Adds the integrals over the fluid. */
void stokes_form(const Setup *setup, const StokesForm *form);

#endif
