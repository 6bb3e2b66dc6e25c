/* The passive solid: a stress from an energy, in each region. */
#ifndef PHYSICS_MECHANICS_MATERIAL_H
#define PHYSICS_MECHANICS_MATERIAL_H

#include "case/model.h"
#include "physics/mechanics/mechanics_case.h"
#include "physics/mechanics/rest.h"

typedef struct {
    const MaterialCase *source;
    CellSet cells;
    Model *model; /* NULL if the case gives the energy */

    /* material_response fills in these. */
    Rest rest;
    double max_shear;       /* a positive size for the shear modulus at rest */
    bool bears_compression; /* in its fibres, though `tension_only` could prevent that */
} Law;

typedef struct {
    LIST(Law) laws; /* one for every cell of the solid */
    CellSet incompressible;
    bool constrained; /* some cell is incompressible */
} Material;

/* The energy is W + bulk U(J), or W with J = 1 where the material is incompressible. */
typedef struct {
    Expr energy;  /* W */
    Value stress; /* dW/dF */
    Expr incompressible, bulk;
    Expr U;
    Expr dU_dJ; /* near J = 1 it is J - 1, and exactly that where the material is incompressible */
    Expr shear; /* the modulus at rest */
    Expr resting_pressure; /* that balances dW/dF at rest, where the material is incompressible */
} Response;

Material material_declare(const Setup *setup, const MechanicsCase *source, CellSet solid);
/* W is taken at F times the inverse of the active strain. */
Response material_response(const Setup *setup, Material *material, Value inverse_active);
/* After that, for the displacement formulation of some degree. */
void material_warn_of_locking(const Setup *setup, const Material *material, int degree);

#endif
