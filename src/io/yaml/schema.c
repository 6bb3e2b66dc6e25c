#include "io/yaml/schema.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/yaml/document.h"

typedef struct {
    Scope *owner, *scope; /* of the document, and of the check */
    const Key *table;
} Checker;

void keys_append(Scope *scope, KeyList *keys, const Key *table)
{
    for (const Key *row = table; row->path; row++)
        PUSH(scope, *keys, *row);
}

const char *schema_last_part(const Key *row)
{
    const char *dot = strrchr(row->path, '.');
    return dot ? dot + 1 : row->path;
}

bool schema_is_under(const Key *row, const char *parent)
{
    size_t length = strlen(parent);
    return strncmp(row->path, parent, length) == 0 &&
           schema_last_part(row) == row->path + (length ? length + 1 : 0);
}

const Key *schema_row(const Key *table, const char *parent, const char *part)
{
    for (const Key *row = table; row->path; row++)
        if (schema_is_under(row, parent) && text_alike(schema_last_part(row), part))
            return row;
    return NULL;
}

/* Gives the key the table's spelling, unless it is a name of the user's own. */
static const Key *row_of_key(const Key *table, const char *parent, const char **key)
{
    const Key *row = text_equal(*key, "#") ? NULL : schema_row(table, parent, *key);
    if (row)
        *key = schema_last_part(row);
    return row ? row : schema_row(table, parent, "*");
}

static void spell_keys(Scope *scope, const Key *table, YamlNode *node, const char *parent)
{
    EACH (child, node->children) {
        const char *key = (*child)->key;
        const Key *row = key ? row_of_key(table, parent, &key) : schema_row(table, parent, "#");
        const YamlNode *twin =
            key && !text_equal(key, (*child)->key) ? yaml_child(node, key) : NULL;
        if (twin)
            reject(scope, (*child)->key_place,
                   "the key '%s' is repeated, as letter case does not count; keep either this one "
                   "or the one at %s",
                   (*child)->key, place_text(scope, twin->key_place));
        (*child)->key = key;
        if (row)
            spell_keys(scope, table, *child, row->path);
    }
}

void schema_spell_keys(Scope *scope, const Key *table, YamlNode *root)
{
    spell_keys(scope, table, root, "");
}

char *schema_spell_path(Scope *scope, const Key *table, const char *path)
{
    int length = (int)strcspn(path, "= ");
    char *rest = text_format(scope, "%.*s", length, path);
    const char *parent = "";
    TextList parts = {0};
    for (const char *part; (part = strsep(&rest, "."));) {
        bool is_index = !part[strspn(part, "0123456789")];
        const Key *row = parent && is_index ? schema_row(table, parent, "#") : NULL;
        if (parent && !row)
            row = row_of_key(table, parent, &part);
        parent = row ? row->path : NULL;
        PUSH(scope, parts, part);
    }
    return text_format(scope, "%s%s", text_join(scope, parts, "."), path + length);
}

static const char *path_of_child(const Checker *checker, const char *path, const char *part)
{
    return text_format(checker->scope, "%s%s%s", path, *path ? "." : "", part);
}

/* A key that the table has in just one other map was probably indented wrongly. */
static const char *note_other_parent(const Checker *checker, const char *key)
{
    const Key *match = NULL;
    for (const Key *row = checker->table; row->path; row++)
        if (text_alike(schema_last_part(row), key)) {
            if (match)
                return "";
            match = row;
        }
    if (!match)
        return "";
    int length = (int)(schema_last_part(match) - match->path) - 1;
    return length < 0 ? " (it belongs at the top level)"
                      : text_format(checker->scope, " (it belongs in '%.*s')", length, match->path);
}

/* The keys that the table itself names under a path, without * and #. */
static TextList keys_under(const Checker *checker, const char *parent)
{
    TextList known = {0};
    for (const Key *row = checker->table; row->path; row++)
        if (schema_is_under(row, parent) && !strpbrk(schema_last_part(row), "#*"))
            PUSH(checker->scope, known, schema_last_part(row));
    return known;
}

static _Noreturn void reject_key(const Checker *checker, const YamlNode *entry, const char *parent,
                                 const char *path)
{
    Scope *scope = checker->scope;
    TextList known = keys_under(checker, parent);
    reject(scope, entry->key_place, "unknown key '%.200s'%s%s; %s", entry->key,
           *path ? text_format(scope, " in '%s'", path) : "",
           note_other_parent(checker, entry->key),
           strchr(entry->key, ':') ? "put a space after the ':'"
           : strspn(entry->key, "0123456789") && entry->kind == YAML_TEXT && !*entry->text
               ? "a comma ends a value, so write decimals with a point"
               : text_advice(scope, entry->key, known));
}

TextList schema_choices(Scope *scope, const Key *row)
{
    TextList words = {0};
    char *rest = text_format(scope, "%s", row->choices);
    for (const char *word; (word = strsep(&rest, " "));)
        if (*word)
            PUSH(scope, words, word);
    return words;
}

static const char *likely_key(const Checker *checker, const Key *map)
{
    TextList keys = keys_under(checker, map->path);
    if (text_among("model", keys.items, keys.count))
        return "model";
    return keys.count ? keys.items[0] : "name";
}

/* Such as "give a single value or a list (the size of the box)". */
static const char *describe_wanted(const Checker *checker, const Key *row)
{
    Scope *scope = checker->scope;
    TextList kinds = {0};
    if (row->holds & HOLDS_FLAG)
        PUSH(scope, kinds, "true or false");
    if (row->choices)
        PUSH(scope, kinds,
             text_format(scope, "one of %s", text_join(scope, schema_choices(scope, row), ", ")));
    else if (row->holds & (HOLDS_TEXT | HOLDS_FORMULAS))
        PUSH(scope, kinds, "a single value");
    if (row->holds & (HOLDS_LIST | HOLDS_FORMULAS))
        PUSH(scope, kinds, "a list such as [a, b]");
    if (row->holds & HOLDS_MAP)
        PUSH(scope, kinds, text_format(scope, "a map such as {%s: ...}", likely_key(checker, row)));
    const char *wanted = text_join(scope, kinds, " or ");
    return row->help && *row->help ? text_format(scope, "%s (%s)", wanted, row->help) : wanted;
}

static _Noreturn void reject_kind(const Checker *checker, const YamlNode *node, const Key *row,
                                  const char *path)
{
    Scope *scope = checker->scope;
    const char *wanted = describe_wanted(checker, row);
    if (node->kind != YAML_TEXT)
        reject(scope, node->place, "'%s' cannot be a %s; give %s", path,
               node->kind == YAML_LIST ? "list" : "map", wanted);
    if (!*node->text)
        reject(scope, node->key_place, "'%s' has no value; give %s", path, wanted);
    reject(scope, node->place, "'%s' cannot be '%.200s'; give %s", path, node->text, wanted);
}

static bool rewrite_flag(YamlNode *node)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    for (int i = 0; i < COUNT(words); i++)
        if (strcasecmp(node->text, words[i]) == 0) {
            node->text = words[i % 2];
            return true;
        }
    return false;
}

static void check_choice(const Checker *checker, YamlNode *node, const Key *row, const char *path)
{
    TextList choices = schema_choices(checker->scope, row);
    int chosen = text_pick(checker->scope, node->text, choices, node->place);
    if (chosen >= 0) {
        node->text = text_format(checker->owner, "%s", choices.items[chosen]);
        return;
    }
    reject(checker->scope, node->place, "'%s' cannot be '%.200s'; %s", path, node->text,
           text_advice(checker->scope, node->text, choices));
}

static void check_text(const Checker *checker, YamlNode *node, const Key *row, const char *path)
{
    if (!*node->text && row->holds & HOLDS_MAP) {
        node->kind = YAML_MAP;
        return;
    }
    if (row->holds & HOLDS_FLAG && rewrite_flag(node))
        return;
    if (!*node->text || !(row->holds & (HOLDS_TEXT | HOLDS_FORMULAS)))
        reject_kind(checker, node, row, path);
    if (row->choices)
        check_choice(checker, node, row, path);
}

static void check_node(const Checker *checker, YamlNode *node, const Key *row, const char *path);

static void check_list(const Checker *checker, YamlNode *list, const Key *row, const char *path)
{
    Key formulas = *row;
    formulas.holds = HOLDS_FORMULAS;
    const Key *item_row =
        row->holds & HOLDS_LIST ? schema_row(checker->table, row->path, "#") : NULL;
    if (!item_row && !(row->holds & HOLDS_FORMULAS))
        reject_kind(checker, list, row, path);
    for (int i = 0; i < list->children.count; i++)
        check_node(checker, list->children.items[i], item_row ? item_row : &formulas,
                   text_format(checker->scope, "%s.%d", path, i));
}

static void check_map(const Checker *checker, YamlNode *map, const Key *row, const char *path)
{
    if (!(row->holds & HOLDS_MAP))
        reject_kind(checker, map, row, path);
    EACH (entry, map->children) {
        const char *key = (*entry)->key;
        const Key *entry_row = row_of_key(checker->table, row->path, &key);
        if (!entry_row)
            reject_key(checker, *entry, row->path, path);
        check_node(checker, *entry, entry_row, path_of_child(checker, path, key));
    }
}

/* `path` is the node's own, as --set would take it; the row's has * and # in it. */
static void check_node(const Checker *checker, YamlNode *node, const Key *row, const char *path)
{
    node->unit = row->unit;
    node->table = checker->table;
    node->row_path = row->path;
    if (row->holds & HOLDS_ANYTHING)
        return;
    if (node->kind == YAML_TEXT)
        check_text(checker, node, row, path);
    else if (node->kind == YAML_LIST)
        check_list(checker, node, row, path);
    else
        check_map(checker, node, row, path);
}

void schema_check(Scope *scope, const Key *table, YamlNode *root)
{
    schema_spell_keys(scope, table, root);
    Checker checker = {scope, scope_child(scope), table};
    check_node(&checker, root, &(Key){.path = "", .holds = HOLDS_MAP}, "");
    scope_free(checker.scope);
}
