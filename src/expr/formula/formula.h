/* The formula language (docs/reference/formulas.md), and the names that a formula can see. */
#ifndef EXPR_FORMULA_FORMULA_H
#define EXPR_FORMULA_FORMULA_H

#include "expr/value.h"

typedef struct Names Names;

/* The outermost names know pi, the identity I and the functions. */
Names *names_root(Graph *graph);
/* Sees its parent's names, those bound later too, and may hide them. */
Names *names_child(Names *parent);
Graph *names_graph(const Names *names);

/* Binding a name again replaces it for the formulas that are read afterwards. Names are copied. */
void names_bind(Names *names, const char *name, Value value);
/* Like names_bind, but the text is read among these names when the name is first used. So
 * definitions may stand in any order; one that depends on itself is rejected. */
void names_define(Names *names, const char *name, const char *text, Place place);
bool names_has(const Names *names, const char *name);
/* Whether a user may give something this name: it is a word, and not one of the language's own. */
bool name_is_free(const char *name);

/* Whether one of the formula's tokens is that name. Definitions are not followed. Any text will do:
 * a character that has no meaning in a formula only separates tokens. */
bool formula_uses(Scope *scope, const char *text, const char *name);

/* Reads a formula whose first character stands at `place`, or rejects it with the column. */
Value formula_read(Names *names, const char *text, Place place);
/* Reads "left = right" as left - right. */
Value equation_read(Names *names, const char *text, Place place);

#endif
