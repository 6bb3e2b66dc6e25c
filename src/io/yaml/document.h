/* Reads a YAML file into a tree, changes it, and finds what is in it. */
#ifndef IO_YAML_DOCUMENT_H
#define IO_YAML_DOCUMENT_H

#include "io/yaml/node.h"

/* The root is a map. Broken YAML and repeated keys are rejected; aliases are expanded. */
YamlNode *document_read(Scope *scope, const char *path, Place wanted_at);
YamlNode *document_parse(Scope *scope, const char *name, const char *text);

/* Applies "PATH=VALUE" as if the value were in the file, making maps on the way. A number in the
 * path picks an item of a list, or adds one at its end. The value null removes what is there. */
void document_set(Scope *scope, YamlNode *root, const char *setting);
/* Likewise for an entry of a map, whose key is the path. No value removes what is there. */
void document_set_entry(Scope *scope, YamlNode *root, const YamlNode *entry);

/* Follows a path such as "time.step". NULL if the node is NULL or the path leads nowhere. */
const YamlNode *yaml_find(const YamlNode *node, const char *path);
/* The child of a map under exactly that key, dots and all, or NULL. */
const YamlNode *yaml_child(const YamlNode *map, const char *key);
/* Rejects a map that lacks the key. */
const YamlNode *yaml_require(Scope *scope, const YamlNode *map, const char *key);
/* Children, of a node that may be NULL. */
int yaml_count(const YamlNode *node);

/* A path in a node, which is relative to the given file. */
const char *yaml_path(Scope *scope, const char *file, const YamlNode *node);

#endif
