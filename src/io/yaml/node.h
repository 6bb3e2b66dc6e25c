/* A YAML file as a tree that keeps the place of every key and value. */
#ifndef IO_YAML_NODE_H
#define IO_YAML_NODE_H

#include "base/scope.h"

typedef enum { YAML_TEXT, YAML_LIST, YAML_MAP } YamlKind;

typedef struct YamlNode YamlNode;
struct YamlNode {
    YamlKind kind;
    Place place;               /* of the value's first character, inside any quotes */
    const char *key;           /* NULL unless the parent is a map */
    Place key_place;           /* of the key; the same as `place` without one */
    const char *text;          /* of YAML_TEXT; empty for a missing value */
    LIST(YamlNode *) children; /* in the order of the file */
    /* The rest is filled in by schema_check. */
    const char *unit; /* that is expected here, as quantity_read takes it */
    const struct Key *table;
    const char *row_path; /* of its row in that table */
};

#endif
