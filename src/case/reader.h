/* What a section's reader uses to turn checked YAML into its typed structure. Only readers (read.c
 * and NAME_read.c) look keys up. To ask for one that the table of keys does not list under the map
 * fails an assertion, so a misspelt key cannot pass for an absent one. */
#ifndef CASE_READER_H
#define CASE_READER_H

#include "case/input.h"
#include "io/yaml/document.h"
#include "io/yaml/schema.h"

/* NULL if the key is absent, or the map is. */
const Input *read_key(const YamlNode *map, const char *key);
const Input *read_required(Scope *scope, const YamlNode *map, const char *key);

/* The items of a list, or the entries of a map; none for NULL. */
InputList read_items(Scope *scope, const YamlNode *node);
/* For a key that takes one map or a list of them. */
InputList read_one_or_many(Scope *scope, const YamlNode *node);

/* False for NULL. */
bool read_flag(const YamlNode *node);
/* The flag itself if it is true, so that a message can point at it; otherwise NULL. */
const Input *read_if_true(const YamlNode *node);

/* The position of the node's text among the words, which end with NULL and hold every choice. */
int read_choice(const YamlNode *node, const char *const *words, int fallback);

/* Rejects a map with more than one of the keys, which end with NULL, or with none if one is
 * needed. Returns the one that is there. */
const Input *read_one_of(Scope *scope, const YamlNode *map, const char *const *keys, bool needed);

/* The keys that the table lists under a map, as against names of the user's own. */
TextList listed_keys(Scope *scope, const YamlNode *map);
/* The first entry of a map with such a name, or NULL. */
const Input *first_unlisted(Scope *scope, const YamlNode *map);

#endif
