/* Monodomain and bidomain conduction in a deforming body, written in the reference shape:
 *
 *   dphi/dt = Div(Di Grad(phi + phi_e)) + membrane + stimuli
 *         0 = Div(Di Grad phi + (Di + De) Grad phi_e)
 */
#ifndef PHYSICS_ELECTRICS_ELECTRICS_H
#define PHYSICS_ELECTRICS_ELECTRICS_H

#include "physics/electrics/membrane.h"

typedef struct Grounding Grounding;

typedef struct Electrics {
    const YamlNode *section;
    CellSet cells;
    Field *phi, *phi_e; /* the latter is NULL in a monodomain */
    int levels;         /* finer than the other physics */
    Membrane *membrane;
    SplitStage *cell_states, *potentials, *meters;
    Expr capacity; /* membrane capacitance per volume; EXPR_ZERO if diffusivities are given */
    Grounding *grounding;
} Electrics;

/* NULL if the case has no such section. */
Electrics *electrics_declare(const Setup *setup);
void electrics_add_terms(const Setup *setup, Electrics *electrics);
/* Last of all: moves the fields to a refinement of the case's mesh, if the case asks for one. */
void electrics_refine(const Setup *setup, const Electrics *electrics, const Mesh *mesh);

/* The tensors Di and De, or the monodomain's one and zero. */
typedef struct {
    Value intracellular, extracellular;
    Value volume; /* the membrane in a unit of reference volume: 1, or J in the conservative form */
} Diffusivities;

Diffusivities conduction_read(const Setup *setup, Electrics *electrics);
/* A current or a conductivity over the capacity. Rejects the node if the case has none. */
Expr per_capacity(const Setup *setup, const Electrics *electrics, Expr value, const YamlNode *node);
/* What the stimuli add to dphi/dt in the tissue. It makes terms of the rest, so call it once. */
Expr stimuli_read(const Setup *setup, const Electrics *electrics);

#endif
