/* Which keys a document may have, as a table. */
#ifndef IO_YAML_SCHEMA_H
#define IO_YAML_SCHEMA_H

#include "io/yaml/node.h"

typedef enum {
    HOLDS_TEXT = 1,         /* a name, a path, a number or a formula */
    HOLDS_FLAG = 2,         /* true or false */
    HOLDS_LIST = 4,         /* whose items have the row PATH.# */
    HOLDS_MAP = 8,          /* whose entries have the rows PATH.KEY, or PATH.* for any other key */
    HOLDS_FORMULAS = 16,    /* text, or lists of it to any depth, all with the row's unit */
    HOLDS_ANYTHING = 32,    /* or nothing: it is checked where it is used */
    HOLDS_ONE_OR_ZERO = 64, /* its text may be true or false, which its reader takes as numbers */
    HOLDS_PARAMETER = HOLDS_TEXT | HOLDS_ONE_OR_ZERO
} Holds;

typedef struct Key {
    const char *path;    /* such as "electrics.stimuli.#.rate" */
    int holds;           /* any of Holds */
    const char *unit;    /* see quantity_read; a list's items have rows of their own */
    const char *help;    /* one phrase for the reference */
    const char *choices; /* for text: the words allowed, between spaces; NULL for any */
} Key;
typedef LIST(Key) KeyList;

/* Appends the rows of a table, without the one that ends it. */
void keys_append(Scope *scope, KeyList *keys, const Key *table);

/* Rejects unknown keys (suggesting the nearest), missing values, values of the wrong kind and wrong
 * choices. Notes each node's unit, spells keys and choices as the table does, and rewrites flags as
 * "true" or "false". An empty value where a map may stand becomes an empty map. The table ends with
 * a NULL path. */
void schema_check(Scope *scope, const Key *table, YamlNode *root);

/* Only gives the keys that the table knows its letter case. Names of the user's own keep theirs. */
void schema_spell_keys(Scope *scope, const Key *table, YamlNode *root);
/* Likewise for a path, or for the path of "PATH=VALUE". */
char *schema_spell_path(Scope *scope, const Key *table, const char *path);

/* The row of a key, in any letter case, or of # or *, directly under a row's path. Or NULL. */
const Key *schema_row(const Key *table, const char *parent, const char *part);
/* Whether the row is directly under that path, which is empty for the root. */
bool schema_is_under(const Key *row, const char *parent);
const char *schema_last_part(const Key *row);
TextList schema_choices(Scope *scope, const Key *row);

#endif
