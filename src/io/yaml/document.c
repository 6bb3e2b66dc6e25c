/* Finding and setting values by their paths. */
#include "io/yaml/document.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/yaml/parse.h"

/* The number that is the path's first part, or -1. */
static int leading_index(const char *path)
{
    size_t length = strspn(path, "0123456789");
    if (!length || (path[length] && path[length] != '.'))
        return -1;
    long index = strtol(path, NULL, 10);
    return index < INT_MAX ? (int)index : INT_MAX;
}

/* A path's first step from a node. */
typedef struct {
    YamlNode *child;  /* NULL if there is none */
    int length;       /* of the part of the path that names it */
    const char *rest; /* NULL at the end of the path */
} Step;

/* A key may have dots in it, so the longest one that fits is taken. */
static Step first_step(const YamlNode *node, const char *path)
{
    Step step = {.length = (int)strcspn(path, ".")};
    int index = leading_index(path);
    if (node->kind == YAML_LIST && index >= 0 && index < node->children.count)
        step.child = node->children.items[index];
    for (int i = 0; node->kind == YAML_MAP && i < node->children.count; i++) {
        const char *key = node->children.items[i]->key;
        int length = (int)strlen(key);
        if (length >= step.length && strncmp(path, key, (size_t)length) == 0 &&
            (!path[length] || path[length] == '.'))
            step = (Step){.child = node->children.items[i], .length = length};
    }
    step.rest = path[step.length] ? path + step.length + 1 : NULL;
    return step;
}

const YamlNode *yaml_find(const YamlNode *node, const char *path)
{
    while (node && path) {
        Step step = first_step(node, path);
        node = step.child;
        path = step.rest;
    }
    return node;
}

const YamlNode *yaml_child(const YamlNode *map, const char *key)
{
    for (int i = 0; map && map->kind == YAML_MAP && i < map->children.count; i++)
        if (text_equal(map->children.items[i]->key, key))
            return map->children.items[i];
    return NULL;
}

const YamlNode *yaml_require(Scope *scope, const YamlNode *map, const char *key)
{
    const YamlNode *child = yaml_child(map, key);
    if (child)
        return child;
    if (map && map->key && !map->children.count)
        reject(scope, map->key_place, "'%s' is empty, and lacks the key '%s'; add it", map->key,
               key);
    if (map && map->key)
        reject(scope, map->key_place, "'%s' lacks the key '%s'; add it", map->key, key);
    reject(scope, map ? map->place : (Place){0}, "the key '%s' is missing; add it", key);
}

int yaml_count(const YamlNode *node)
{
    return node ? node->children.count : 0;
}

const char *yaml_path(Scope *scope, const char *file, const YamlNode *node)
{
    const char *slash = strrchr(file, '/');
    if (!slash || node->text[0] == '/')
        return node->text;
    return text_format(scope, "%.*s/%s", (int)(slash - file), file, node->text);
}

static void remove_path(Scope *scope, YamlNode *node, const char *path, Place place)
{
    Step step = first_step(node, path);
    if (!step.child) {
        tell(scope, MC_WARNING, "%s: there is no '%.*s' to remove", place.file, step.length, path);
    } else if (step.rest) {
        remove_path(scope, step.child, step.rest, place);
    } else {
        int kept = 0;
        EACH (child, node->children)
            if (*child != step.child)
                node->children.items[kept++] = *child;
        node->children.count = kept;
    }
}

/* Adds an empty child for the path's first part. */
static YamlNode *add_child(Scope *scope, YamlNode *node, const char *path, int length, Place place)
{
    int index = leading_index(path), count = node->children.count;
    if (node->kind == YAML_TEXT && *node->text)
        reject(scope, place, "the single value '%.200s' has no part '%.*s'; set it as a whole",
               node->text, length, path);
    if (node->kind == YAML_TEXT)
        node->kind = index < 0 ? YAML_MAP : YAML_LIST;
    if (node->kind == YAML_LIST && index != count)
        reject(scope, place, "the list has no item '%.*s'; items count from 0, and %d adds one",
               length, path, count);
    YamlNode *child = NEW(scope, YamlNode, 1);
    *child = (YamlNode){.kind = YAML_TEXT, .place = place, .key_place = place, .text = ""};
    if (node->kind == YAML_MAP)
        child->key = text_format(scope, "%.*s", length, path);
    PUSH(scope, node->children, child);
    return child;
}

static void set_path(Scope *scope, YamlNode *node, const char *path, YamlNode *value)
{
    Step step = first_step(node, path);
    YamlNode *child =
        step.child ? step.child : add_child(scope, node, path, step.length, value->place);
    if (step.rest) {
        set_path(scope, child, step.rest, value);
    } else {
        value->key = child->key;
        *child = *value;
    }
}

static bool is_valid_path(const char *path)
{
    for (int depth = 0; depth < DOCUMENT_MAX_DEPTH; depth++) {
        size_t length = strcspn(path, ".");
        if (!length || !path[length])
            return length > 0;
        path += length + 1;
    }
    return false;
}

void document_set(Scope *scope, YamlNode *root, const char *setting)
{
    const char *equals = setting + strcspn(setting, "="), *end = equals;
    while (end > setting && end[-1] == ' ')
        end--;
    const char *path = text_format(scope, "%.*s", (int)(end - setting), setting);
    Place place = {text_format(scope, "--set %.200s", path), 0, 0};
    if (!*equals || !is_valid_path(path))
        reject(scope, place, "this is not a setting; write PATH=VALUE, such as time.step=0.5");
    YamlNode *value = document_parse_value(scope, place.file, equals + 1);
    if (value)
        set_path(scope, root, path, value);
    else
        remove_path(scope, root, path, place);
}

void document_set_entry(Scope *scope, YamlNode *root, const YamlNode *entry)
{
    if (!is_valid_path(entry->key))
        reject(scope, entry->key_place, "this is not a path; write one such as time.step");
    if (entry->kind == YAML_TEXT && !*entry->text)
        remove_path(scope, root, entry->key, entry->key_place);
    else
        set_path(scope, root, entry->key, scope_copy(scope, entry, 1, sizeof *entry));
}
