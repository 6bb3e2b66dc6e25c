/* The user's own equations: capacity rate(u) = Div(flux) + source. */
#ifndef PHYSICS_EQUATIONS_EQUATIONS_H
#define PHYSICS_EQUATIONS_EQUATIONS_H

#include "case/setup.h"

void equations_declare(const Setup *setup);
/* Comes after the known values are read, since a steady source is ramped from its initial value. */
void equations_add_terms(const Setup *setup);

#endif
