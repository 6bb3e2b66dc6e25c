/* CellML 1.0, 1.1 and 2.0 (docs/guides/cell-models.md). */
#ifndef IO_CELLML_CELLML_H
#define IO_CELLML_CELLML_H

#include "io/yaml/document.h"

/* A variable that the case names, as NAME or COMPONENT.NAME, or as `none`. */
typedef struct {
    const char *name; /* NULL if the case leaves it to the file */
    Place place;
} CellmlChoice;

/* What a case says about the file. */
typedef struct {
    Place place; /* of the entry that asks for the model */
    CellmlChoice voltage, stimulus, calcium;
    TextList parameters; /* the names of the constants to which it gives values */
} CellmlChoices;

/* Whether the file is CellML, by the ending of its name. */
bool cellml_recognised(const char *path);

/* Translates the file into a model file of the kind `cell`. Its `about` says which variables were
 * taken for the three choices. */
YamlNode *cellml_read(Scope *scope, const char *path, const CellmlChoices *choices,
                      Place wanted_at);

#endif
