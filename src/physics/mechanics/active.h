/* Contraction, prescribed or from a model: a tension that adds to the stress, or a shortening that
 * changes the shape at rest. */
#ifndef PHYSICS_MECHANICS_ACTIVE_H
#define PHYSICS_MECHANICS_ACTIVE_H

#include "case/model.h"

typedef enum { ACTIVE_STRESS, ACTIVE_STRAIN } ActiveKind;

typedef struct {
    const YamlNode *section;
    const char *name; /* "tension" or "shortening": of the quantity, and of its kind of model */
    CellSet cells;
    Model *model;     /* NULL if the quantity is prescribed */
    Field *diffusing; /* the quantity, if it is shared between cells */
    Value value;      /* from active_start; zero outside the cells */
    double typical;
    const SplitStage *stage;
} Active;

/* NULL if the mechanics has no contraction of that kind, which the other functions accept. */
Active *active_declare(const Setup *setup, const YamlNode *mechanics, ActiveKind kind,
                       CellSet solid, int degree, SplitStage *stage);
/* Once every field is declared: adds the model's equations. */
void active_start(const Setup *setup, Active *active);

/* The second Piola stress of a tension. */
Value active_stress(const Setup *setup, const Active *tension);
/* The inverse of Fa in F = Fe Fa. */
Value active_strain_inverse(const Setup *setup, const Active *shortening);

#endif
