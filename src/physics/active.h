/* Contraction: a tension along the fibres, prescribed or from a model. */
#ifndef PHYSICS_ACTIVE_H
#define PHYSICS_ACTIVE_H

#include "physics/model.h"

typedef struct {
    const Node *section;
    CellSet cells;
    Model *model;     /* NULL if the tension is prescribed */
    Field *diffusing; /* the tension, if it is shared between cells */
} Active;

/* NULL if the section is. */
Active *active_declare(const Setup *setup, const Node *section, CellSet solid, int degree);
/* Adds the model's equations, and returns the second Piola stress. */
Value active_stress(const Setup *setup, const Active *active);

#endif
