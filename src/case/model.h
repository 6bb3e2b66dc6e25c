/* Models as files (docs/guides/cell-models.md): built in, or the user's own. */
#ifndef CASE_MODEL_H
#define CASE_MODEL_H

#include "case/model_case.h"
#include "case/setup.h"

typedef struct {
    const ModelCase *source;
    CellSet cells;        /* where it acts, and so where its parameters must be valid */
    LIST(Field *) states; /* in the order of the source's */
    Names *names;         /* what its formulas see, once it is bound */
} Model;

Model *model_new(const Setup *setup, const ModelCase *source, CellSet cells);

/* The model's parameters and definitions, above some names. The parameters' values are read among
 * the case's names, so they may vary in space and with the fields. */
Names *model_bind(const Setup *setup, const Model *model, Names *names);

/* Makes a field of each state, after the pattern. One with the name of `shared` takes that
 * pattern, and is for the caller to give an equation. */
void model_declare_states(const Setup *setup, Model *model, Field pattern, const Field *shared);
/* The parts of that: one state's field, and the refusal of a model that lacks a state. */
Field *model_state_field(const Setup *setup, const ModelState *state, Field description);
void model_require_state(const Setup *setup, const Model *model, const char *name);
/* Once every field is declared: binds the model, and sets the initial values. */
void model_start(const Setup *setup, Model *model);
/* Adds the equations of the pointwise states. */
void model_add_rates(const Setup *setup, const Model *model);
Expr model_rate(const Setup *setup, const Model *model, const char *state);
/* A definition that the model must have. */
Expr model_scalar(const Setup *setup, const Model *model, const char *name);

/* What the model's `limit` asks, among its bound names; true if it has none. */
Expr model_limit(const Setup *setup, const Model *model, Names *names);
/* Refuses input, or a state, for which that does not hold. */
void model_keep_within(const Setup *setup, const Model *model, Expr limit);

#endif
