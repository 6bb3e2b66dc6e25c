/* The solid in its reference shape: density dv/dt = Div P + body force, with the Kirchhoff stress
 * P F^T = G - p J I, where G comes from the material, the active tension and the viscosity. */
#ifndef PHYSICS_MECHANICS_MECHANICS_H
#define PHYSICS_MECHANICS_MECHANICS_H

#include "case/supports.h"
#include "physics/mechanics/active.h"
#include "physics/mechanics/material.h"

typedef enum { DISPLACEMENT_ONLY, TAYLOR_HOOD, THREE_FIELD } Formulation;

typedef struct Equilibrium Equilibrium;

typedef struct Mechanics {
    const YamlNode *section;
    CellSet cells;
    Formulation formulation;
    Material material;
    Field *displacement, *pressure, *stress; /* the last two as the formulation has them */
    Field *velocity;                         /* NULL without inertia */
    Active *tension, *shortening;            /* either may be NULL */
    Equilibrium *equilibrium;                /* NULL without a preload or a prestress */
} Mechanics;

/* NULL if the case has no such section. Binds the kinematics either way. The solid fills the
 * default cells unless the case gives it a region. */
Mechanics *mechanics_declare(const Setup *setup, CellSet default_cells);
/* Also binds `stress`, `pressure` and the strain `energy`, for the sections that follow. */
void mechanics_add_terms(const Setup *setup, Mechanics *mechanics);

/* Adds the terms and constraints of the `boundary` list. */
Supports mechanics_add_boundary(const Setup *setup, const Mechanics *mechanics);

/* Whether a key that resists motion is there and can act. Warns of one in a steady problem. */
bool mechanics_acts_in_time(const Setup *setup, const YamlNode *node);
void dynamics_declare(const Setup *setup, Mechanics *mechanics);
/* First Piola. */
Value dynamics_viscous_stress(const Setup *setup, const Mechanics *mechanics);
void dynamics_add_inertia(const Setup *setup, const Mechanics *mechanics, double typical_stress);

#endif
