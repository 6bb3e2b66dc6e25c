/* Monodomain and bidomain electrophysiology in a deforming body. The equations are in form.c. */
#ifndef PHYSICS_ELECTRICS_ELECTRICS_H
#define PHYSICS_ELECTRICS_ELECTRICS_H

#include "physics/electrics/electrics_case.h"
#include "physics/electrics/membrane.h"

typedef struct Electrics {
    const ElectricsCase *source;
    CellSet cells;          /* of the tissue */
    CellSetList bath_parts; /* one for each part in the case; no two overlap */
    CellSet all_but_the_bath;
    Field *phi, *phi_e; /* the latter is NULL in a monodomain */
    int levels;         /* by which its mesh is finer than that of the other physics */
    Membrane *membrane;
    SplitStage *cell_states, *potentials, *meters;

    /* electrics_add_terms fills in these. */
    Expr capacity;    /* chi C_m with conductivities; 1 with diffusivities, which include it */
    Value conduction; /* the capacity times Di: the case's own tensor, in the reference shape */
    Value Di, De;     /* the diffusivities; a monodomain has the first alone */
} Electrics;

/* NULL if the source is. */
Electrics *electrics_declare(const Setup *setup, const ElectricsCase *source);
void electrics_add_terms(const Setup *setup, Electrics *electrics);
/* Moves the fields to a refinement of the case's mesh, if the case asks for one. Call it last. */
void electrics_refine(const Setup *setup, const Electrics *electrics, const Mesh *mesh);

#endif
