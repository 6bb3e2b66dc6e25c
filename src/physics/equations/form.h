/* The weak form of one of the user's own equations. */
#ifndef PHYSICS_EQUATIONS_FORM_H
#define PHYSICS_EQUATIONS_FORM_H

#include "case/setup.h"

typedef struct {
    Field *unknown;
    Expr capacity;
    Value flux, source;
} EquationForm;

/* Adds the integral over the unknown's cells. */
void equation_form(const Setup *setup, const EquationForm *form);

/* A source or a boundary flux under continuation in the load, given its value at the start. */
Value ramped_source(const Setup *setup, Value source, Value at_start);

#endif
