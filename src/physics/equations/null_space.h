/* Unknowns that their equations determine only up to a constant, as in a pure Neumann problem. */
#ifndef PHYSICS_EQUATIONS_NULL_SPACE_H
#define PHYSICS_EQUATIONS_NULL_SPACE_H

#include "physics/equations/equations.h"

/* In each connected piece where the unknown has a free constant, constrains its mean if the case
 * asks for that, and otherwise rejects the case. Comes after the terms of all the equations. */
void equation_remove_null_space(const Setup *setup, const UserEquation *equation);

#endif
