#include "simulation/fingerprint.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sha256.h"
#include "base/text.h"
#include "base/units.h"
#include "io/mapping.h"
#include "io/output.h"

/* These say how far and how finely a case is solved, and not what it is. */
static const char *const schedule[] = {"time", "output.every", "output.fields_every",
                                       "output.checkpoint_every", "circulation.periodic"};
/* A checkpoint has the mesh itself to compare. */
static const char *const incidental[] = {"solver", "expect", "threshold", "mesh.file"};

typedef struct {
    Scope *scope;
    const YamlNode *root;
    TextList all, model, files;
} Listing;

static bool is_in_word(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

bool yaml_mentions(const YamlNode *node, TextList words)
{
    EACH (child, node->children)
        if (yaml_mentions(*child, words))
            return true;
    EACH (word, words)
        for (const char *at = node->kind == YAML_TEXT ? strstr(node->text, *word) : NULL; at;
             at = strstr(at + 1, *word))
            if ((at == node->text || !is_in_word(at[-1])) && !is_in_word(at[strlen(*word)]))
                return true;
    return false;
}

static bool is_one_of(const YamlNode *root, const YamlNode *node, const char *const *paths,
                      int count)
{
    for (int i = 0; i < count; i++)
        if (node == yaml_find(root, paths[i]))
            return true;
    return false;
}

static bool may_change(const YamlNode *root, const YamlNode *node)
{
    return is_one_of(root, node, schedule, COUNT(schedule)) ||
           is_one_of(root, node, incidental, COUNT(incidental));
}

static bool model_mentions(const YamlNode *root, const YamlNode *node, TextList words)
{
    if (may_change(root, node))
        return false;
    EACH (child, node->children)
        if (model_mentions(root, *child, words))
            return true;
    return node->kind == YAML_TEXT && yaml_mentions(node, words);
}

/* Such as the number of beats in `end: beats * period`. */
static bool serves_the_schedule(const YamlNode *root, const YamlNode *parameter)
{
    TextList word = {(const char *[]){parameter->key}, 1, 1};
    for (int i = 0; i < COUNT(schedule); i++) {
        const YamlNode *node = yaml_find(root, schedule[i]);
        if (node && yaml_mentions(node, word))
            return !model_mentions(root, root, word);
    }
    return false;
}

/* On one line. */
static const char *escaped(Scope *scope, const char *text)
{
    char *quoted = json_quote(scope, text);
    quoted[strlen(quoted) - 1] = '\0';
    return quoted + 1;
}

typedef struct {
    Scope *scope;
    const YamlNode *node;
    double value;
} Quantity;

static void read_quantity(void *argument)
{
    Quantity *quantity = argument;
    const YamlNode *node = quantity->node;
    if (!quantity_read(quantity->scope, node->text, NULL, node->place, &quantity->value))
        quantity->value = text_number(quantity->scope, node->text);
}

static const char *value_of(Listing *listing, const YamlNode *node)
{
    Scope *scope = listing->scope;
    if (node->kind != YAML_TEXT)
        return "given";
    if (node->key && (text_equal(node->key, "file") || text_equal(node->key, "table"))) {
        const char *path = yaml_path(scope, listing->root->place.file, node);
        Mapping content = mapping_of(scope, path);
        PUSH(scope, listing->files, path);
        if (!content.problem)
            return text_format(scope, "a file with the SHA-256 %s",
                               sha256(content.bytes, content.size).hex);
    }
    Quantity quantity = {scope, node, NAN};
    if (attempt(scope, read_quantity, &quantity) == MC_DONE && isfinite(quantity.value))
        return text_format(scope, "%.15g", quantity.value);
    char *text = (char *)escaped(scope, node->text), *end = text;
    for (const char *at = text; *at; at++) /* spaces count only between words */
        if (*at != ' ' || (end > text && is_in_word(end[-1]) && is_in_word(at[1])))
            *end++ = *at;
    *end = '\0';
    return text;
}

static void list_children(Listing *listing, const YamlNode *node, const char *path, bool fixed)
{
    Scope *scope = listing->scope;
    const YamlNode *root = listing->root;
    for (int i = 0; i < node->children.count; i++) {
        const YamlNode *child = node->children.items[i];
        const char *own = text_format(scope, "%s%s%s", path, *path ? "." : "",
                                      node->kind == YAML_MAP ? escaped(scope, child->key)
                                                             : text_format(scope, "%d", i));
        bool stays = fixed && !may_change(root, child) &&
                     !(node == yaml_child(root, "parameters") && serves_the_schedule(root, child));
        if (!child->children.count) {
            const char *line = text_format(scope, "%s\t%s", own, value_of(listing, child));
            PUSH(scope, listing->all, line);
            if (stays && (child->kind == YAML_TEXT || node != root))
                PUSH(scope, listing->model, line);
        }
        list_children(listing, child, own, stays);
    }
}

static int compare_lines(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static const char *sorted(Scope *scope, TextList lines)
{
    if (lines.count)
        qsort(lines.items, (size_t)lines.count, sizeof *lines.items, compare_lines);
    return text_join(scope, lines, "\n");
}

Fingerprint case_fingerprint(Scope *scope, const YamlNode *root)
{
    Listing listing = {scope_child(scope), .root = root};
    list_children(&listing, root, "", true);
    if (yaml_child(root, "time"))
        PUSH(listing.scope, listing.model, "time\tgiven");
    Fingerprint fingerprint = {sorted(scope, listing.all), .model = sorted(scope, listing.model)};
    EACH (path, listing.files)
        PUSH(scope, fingerprint.files, text_format(scope, "%s", *path));
    scope_free(listing.scope);
    return fingerprint;
}

typedef struct {
    const char *path, *value; /* NULL after the last */
} Fact;

static Fact next_fact(char **rest)
{
    char *line = strsep(rest, "\n");
    const char *path = line ? strsep(&line, "\t") : NULL;
    return (Fact){path, line ? line : ""};
}

const char *fingerprint_difference(Scope *scope, const char *before, const char *now)
{
    char *rests[] = {text_format(scope, "%s", before), text_format(scope, "%s", now)};
    for (;;) {
        Fact old = next_fact(&rests[0]), new = next_fact(&rests[1]);
        if (!old.path && !new.path)
            return NULL;
        int order = !old.path ? 1 : !new.path ? -1 : strcmp(old.path, new.path);
        if (order || !text_equal(old.value, new.value))
            return text_format(scope, "'%s' was %.40s, and is now %.40s",
                               order > 0 ? new.path : old.path, order > 0 ? "absent" : old.value,
                               order < 0 ? "absent" : new.value);
    }
}
