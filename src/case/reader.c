#include "case/reader.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"

/* Whether the table has the key under the map, in just that spelling. */
static inline bool is_listed(const YamlNode *map, const char *key)
{
    const Key *row = schema_row(map->table, map->row_path, key);
    return row && text_equal(schema_last_part(row), key);
}

const Input *read_key(const YamlNode *map, const char *key)
{
    assert(!map || !map->table || is_listed(map, key));
    return yaml_child(map, key);
}

const Input *read_required(Scope *scope, const YamlNode *map, const char *key)
{
    const Input *input = read_key(map, key);
    if (!input)
        input_reject_missing(scope, map, key);
    return input;
}

InputList read_items(Scope *scope, const YamlNode *node)
{
    InputList items = {0};
    if (!node)
        return items;
    EACH (child, node->children)
        PUSH(scope, items, *child);
    return items;
}

InputList read_one_or_many(Scope *scope, const YamlNode *node)
{
    if (!node || node->kind == YAML_LIST)
        return read_items(scope, node);
    InputList one = {0};
    PUSH(scope, one, node);
    return one;
}

const Input *read_if_true(const YamlNode *node)
{
    return read_flag(node) ? node : NULL;
}

bool read_flag(const YamlNode *node)
{
    return node && text_equal(node->text, "true");
}

int read_choice(const YamlNode *node, const char *const *words, int fallback)
{
    for (int i = 0; node && words[i]; i++)
        if (text_equal(node->text, words[i]))
            return i;
    return fallback;
}

const Input *read_one_of(Scope *scope, const YamlNode *map, const char *const *keys, bool needed)
{
    const YamlNode *found = NULL;
    TextList all = {0};
    for (; *keys; keys++) {
        const YamlNode *node = read_key(map, *keys);
        if (node && found)
            reject(scope, node->key_place, "'%s' and '%s' cannot stand together; keep one",
                   found->key, node->key);
        found = node ? node : found;
        PUSH(scope, all, *keys);
    }
    if (!found && needed)
        reject(scope, map->key_place, "%s is incomplete; give one of: %s", input_title(scope, map),
               text_join(scope, all, ", "));
    return found;
}

TextList listed_keys(Scope *scope, const YamlNode *map)
{
    TextList keys = {0};
    for (const Key *row = map->table; row->path; row++)
        if (schema_is_under(row, map->row_path) && !strpbrk(schema_last_part(row), "*#"))
            PUSH(scope, keys, schema_last_part(row));
    return keys;
}

const Input *first_unlisted(Scope *scope, const YamlNode *map)
{
    TextList listed = listed_keys(scope, map);
    EACH (child, map->children)
        if (!text_among((*child)->key, listed.items, listed.count))
            return *child;
    return NULL;
}
