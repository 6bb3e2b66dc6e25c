/* The values of a case: numbers, quantities, formulas and places. */
#ifndef CASE_READING_H
#define CASE_READING_H

#include "case/keys.h"
#include "case/setup.h"

/* A quantity, a formula or lists of them, of any rank. */
Value read_any(const Setup *setup, Names *names, const YamlNode *node);
/* Zero if the node is NULL. A vector has no fewer components than the mesh has dimensions. */
Value read_value(const Setup *setup, Names *names, const YamlNode *node, ValueType type);
Expr read_scalar(const Setup *setup, Names *names, const YamlNode *node);

/* Constants, which may be formulas in the parameters. A NULL node gives the fallback. */
double read_number(const Setup *setup, const YamlNode *node, double fallback);
double read_positive(const Setup *setup, const YamlNode *node, double fallback);
int read_integer(const Setup *setup, const YamlNode *node, int min, int max, int fallback);
Point read_point(const Setup *setup, const YamlNode *node);
bool read_flag(const YamlNode *node);
/* The position of the node's text among the words, which end with NULL and hold every choice. */
int read_choice(const YamlNode *node, const char *const *words, int fallback);

/* A condition on the input if it uses no field, and on every state if it can change. */
void require_always(const Setup *setup, Requirement requirement);

/* A scalar that must not be negative, or must be positive, wherever it is used. */
typedef enum { AT_LEAST_ZERO, ABOVE_ZERO } Sign;
Expr read_signed(const Setup *setup, Names *names, const YamlNode *node, Sign sign, CellSet cells);

/* Rejects a map with more than one of the keys, which end with NULL, or with none if one is
 * needed. Returns the one that is there. */
const YamlNode *read_one_of(const Setup *setup, const YamlNode *map, const char *const *keys,
                            bool needed);

/* The first key of a map that the table does not list under the path, or NULL. */
const YamlNode *unlisted_key(const Setup *setup, const YamlNode *map, const Key *table,
                             const char *path);

/* The value of a formula at the centre of a cell, at rest and at time 0. */
double value_in_cell(const Setup *setup, Expr expr, int cell);

#endif
