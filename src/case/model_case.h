/* A model that a case has chosen: its file, built in or the user's own, with the case's values. */
#ifndef CASE_MODEL_CASE_H
#define CASE_MODEL_CASE_H

#include "case/input.h"

typedef struct {
    const char *name;
    const Input *given;    /* by the case */
    const Input *fallback; /* the default of the chosen set, or else of the file */
    const char *unit;      /* NULL for a pure number */
    Sign sign;
    bool offered;        /* by default, it is what the physics offers under this name */
    const char *caution; /* a warning for a case that leaves it at its default; may be NULL */
} ModelParameter;

typedef struct {
    const Input *entry; /* its key is the state's name */
    const Input *initial, *rate, *typical;
} ModelState;

typedef struct {
    const char *name;
    const Input *choice; /* the entry of the case that chose it */
    const Input *file;   /* the circulation's reader takes its own keys from this */
    const char *roles;   /* which variables of a CellML file connect it to the case; or NULL */
    LIST(ModelParameter) parameters;
    const Input *define_section, *states_section;
    InputList definitions;
    LIST(ModelState) states;
    const Input *energy, *compressible, *measure;
    struct {
        const Input *holds; /* NULL if the model is valid everywhere */
        const char *complaint, *advice;
    } limit;
} ModelCase;

/* Reads the model that the map's `model` or `file` names. Those of the map's keys that the table of
 * keys does not list are the model's parameters. A path is relative to the case's file. */
ModelCase *model_read(Scope *scope, const char *case_file, const YamlNode *choice,
                      const char *kind);

/* NULL if it has none of that name. */
const ModelState *model_state(const ModelCase *model, const char *name);

/* The `about` line of a model's text. */
const char *model_about(Scope *scope, const char *name, const char *text);

#endif
