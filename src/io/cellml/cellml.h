/* CellML 1.0, 1.1 and 2.0 (docs/guides/cell-models.md). */
#ifndef IO_CELLML_CELLML_H
#define IO_CELLML_CELLML_H

#include "io/yaml/document.h"

/* By the ending of its name. */
bool cellml_recognised(const char *path);

/* The model file of kind `cell` that says the same. `choice` is the map that asks for it: its keys
 * `voltage`, `stimulus` and `calcium` name variables, and its others constants. */
YamlNode *cellml_read(Scope *scope, const char *path, const YamlNode *choice, Place wanted_at);

#endif
