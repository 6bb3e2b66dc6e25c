/* Contraction, prescribed or from a model: a tension that adds to the stress, or a shortening that
 * changes the shape at rest. */
#ifndef PHYSICS_MECHANICS_ACTIVE_H
#define PHYSICS_MECHANICS_ACTIVE_H

#include "case/model.h"
#include "physics/mechanics/mechanics_case.h"

typedef struct {
    const ActiveCase *source;
    CellSet cells;
    int degree;   /* the displacement's */
    Model *model; /* NULL if the quantity is prescribed */
    Field *state; /* the quantity, if it is a state of the model */
    const SplitStage *stage;
    Value value;     /* from active_add_terms; zero outside the cells */
    Expr prescribed; /* likewise, but in every cell; zero if there is a model */
    double typical;  /* for tolerances alone */
} Active;

/* NULL if the source is, which the other functions accept. */
Active *active_declare(const Setup *setup, const ActiveCase *source, const Field *displacement,
                       SplitStage *stage);
/* Once every field is declared: adds the model's equations, and binds the quantity's name. */
void active_add_terms(const Setup *setup, Active *active);

/* The second Piola stress of a tension. */
Value active_stress(const Setup *setup, const Active *tension);
/* The inverse of Fa in F = Fe Fa. */
Value active_strain_inverse(const Setup *setup, const Active *shortening);

#endif
