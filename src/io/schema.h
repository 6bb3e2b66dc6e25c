/* Which keys a document may have, as a table. */
#ifndef IO_SCHEMA_H
#define IO_SCHEMA_H

#include "io/document.h"

typedef enum {
    HOLDS_TEXT = 1,      /* a name, a path, a number or a formula */
    HOLDS_FLAG = 2,      /* true or false */
    HOLDS_LIST = 4,      /* whose items have the row PATH.# */
    HOLDS_MAP = 8,       /* whose entries have the rows PATH.KEY, or PATH.* for any other key */
    HOLDS_FORMULAS = 16, /* text, or lists of it to any depth, all with the row's unit */
    HOLDS_ANYTHING = 32  /* or nothing: it is checked where it is used */
} Holds;

typedef struct {
    const char *path;    /* such as "electrics.stimuli.#.rate" */
    int holds;           /* any of Holds */
    const char *unit;    /* see quantity_read; a list's items have rows of their own */
    const char *help;    /* one phrase for the reference */
    const char *choices; /* for text: the words allowed, between spaces; NULL for any */
} Key;

/* Rejects unknown keys (suggesting the nearest), missing values, values of the wrong kind and wrong
 * choices. Notes each node's unit, and rewrites flags as "true" or "false". An empty value where a
 * map may stand becomes an empty map. The table ends with a NULL path. */
void schema_check(Scope *scope, const Key *table, Node *root);

#endif
