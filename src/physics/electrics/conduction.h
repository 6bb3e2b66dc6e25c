/* The diffusivity tensors, and how they follow the deformation. */
#ifndef PHYSICS_ELECTRICS_CONDUCTION_H
#define PHYSICS_ELECTRICS_CONDUCTION_H

#include "case/setup.h"
#include "physics/electrics/electrics_case.h"

typedef struct {
    Expr capacity; /* chi C_m, by which conductivities are divided; 1 for diffusivities */
    Value Di, De; /* in the reference shape; De is zero in a monodomain, and both are in one cell */
    Value volume; /* the membrane per reference volume: 1, or J in the conservative form */
} Conduction;

Conduction conduction_evaluate(const Setup *setup, const ElectricsCase *source, CellSet cells);

#endif
