/* The solid: its fields, and the terms that a case gives them. The equations are in form.c. */
#ifndef PHYSICS_MECHANICS_MECHANICS_H
#define PHYSICS_MECHANICS_MECHANICS_H

#include "physics/mechanics/active.h"
#include "physics/mechanics/material.h"

/* A force per reference area. */
typedef struct {
    Domain domain;
    Value value;
    Place place;
} Traction;

typedef struct Equilibrium Equilibrium;

typedef struct Mechanics {
    const MechanicsCase *source;
    CellSet cells;
    Material material;
    Field *displacement, *pressure, *stress; /* the last two as the formulation has them */
    Field *velocity;                         /* NULL without inertia */
    Active *tension, *shortening;            /* either may be NULL */
    Equilibrium *equilibrium;                /* NULL without a preload or a prestress */
    bool lags; /* viscosity, inertia or dashpots keep it from following its loads at once */

    /* What the balance of momentum is made of, from which the prestress is posed. */
    Value first_piola, body_force;
    LIST(Traction) tractions;
} Mechanics;

/* What the solid must know of the other physics. */
typedef struct {
    CellSet default_cells;       /* if the section has no `in` */
    bool beside_fluid;           /* which takes the name `velocity` */
    const Input *cavity_preload; /* the first one; NULL if no cavity has one */
} SolidSurroundings;

/* NULL if the source is. Binds the kinematics either way. */
Mechanics *mechanics_declare(const Setup *setup, const MechanicsCase *source,
                             SolidSurroundings surroundings);
/* Also binds `stress`, `pressure` and the strain `energy`, for the sections that follow. */
void mechanics_add_terms(const Setup *setup, Mechanics *mechanics);

#endif
