/* A YAML file as a tree that remembers where everything stood. */
#ifndef IO_YAML_DOCUMENT_H
#define IO_YAML_DOCUMENT_H

#include "base/scope.h"

typedef enum { NODE_TEXT, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node Node;
struct Node {
    NodeKind kind;
    Place place;           /* of the value's first character, inside any quotes */
    const char *key;       /* NULL unless the parent is a map */
    Place key_place;       /* of the key; the same as `place` without one */
    const char *text;      /* of NODE_TEXT; empty for a missing value */
    LIST(Node *) children; /* in the order of the file */
    const char *unit;      /* that the schema expects here, as quantity_read takes it */
};

/* The root is a map. Broken YAML and repeated keys are rejected; aliases are expanded. */
Node *document_read(Scope *scope, const char *path, Place wanted_at);
Node *document_parse(Scope *scope, const char *name, const char *text);

/* Applies "PATH=VALUE" as if the value stood in the file, making maps on the way. A number in the
 * path picks an item of a list, or adds one at its end. The value null removes what is there. */
void document_set(Scope *scope, Node *root, const char *setting);
/* Likewise for an entry of a map, whose key is the path. No value removes what is there. */
void document_set_entry(Scope *scope, Node *root, const Node *entry);

/* Follows a path such as "time.step". NULL if the node is NULL or the path leads nowhere. */
const Node *node_find(const Node *node, const char *path);
/* The child of a map under exactly that key, dots and all, or NULL. */
const Node *node_child(const Node *map, const char *key);
/* Rejects a map that lacks the key. */
const Node *node_require(Scope *scope, const Node *map, const char *key);
/* Children, of a node that may be NULL. */
int node_count(const Node *node);

/* A path in a node, which is relative to the file that the root came from. */
const char *node_path(Scope *scope, const Node *root, const Node *node);

#endif
