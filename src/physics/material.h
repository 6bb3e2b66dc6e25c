/* The passive solid: a stress from an energy. */
#ifndef PHYSICS_MATERIAL_H
#define PHYSICS_MATERIAL_H

#include "physics/setup.h"

typedef struct {
    Value stress;  /* first Piola, without the volumetric part */
    Expr bulk;     /* EXPR_ZERO if it is incompressible */
    Expr swelling; /* dU/dJ over the bulk modulus, which near J = 1 is J - 1 */
    Expr shear;    /* the shear modulus at rest, averaged over the planes of the fibre frame */
} Material;

Material material_read(const Setup *setup, const Node *node, CellSet cells);

#endif
