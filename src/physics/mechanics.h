/* Finite elasticity in the reference shape: Div P + body force = 0, with the Kirchhoff stress
 * P F^T = G - p J I, where G comes from the material and the active tension. */
#ifndef PHYSICS_MECHANICS_H
#define PHYSICS_MECHANICS_H

#include "physics/active.h"
#include "physics/supports.h"

typedef enum { DISPLACEMENT_ONLY, TAYLOR_HOOD, THREE_FIELD } Formulation;

typedef struct {
    const Node *section;
    CellSet cells;
    Formulation formulation;
    Field *displacement, *pressure, *stress; /* the last two as the formulation has them */
    Active *active;
} Mechanics;

/* NULL if the case has no such section. Binds the kinematics either way. */
Mechanics *mechanics_declare(const Setup *setup);
/* Also binds `stress` and `pressure`, for the sections that follow. */
void mechanics_add_terms(const Setup *setup, const Mechanics *mechanics);

/* Adds the terms and constraints of the `boundary` list. */
Supports mechanics_add_boundary(const Setup *setup, const Mechanics *mechanics);

#endif
