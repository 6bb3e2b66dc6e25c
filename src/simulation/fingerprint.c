/* Checkpoints store these lines and summaries store their digests, so not one byte of them may
 * change from release to release. That is why they come from the document, and not the typed case.
 */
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
#include "io/yaml/document.h"

/* These say how far and how finely a case is solved, and not what it is. */
static const char *const schedule[] = {"time", "output.every", "output.fields_every",
                                       "output.checkpoint_every", "circulation.periodic"};
/* A checkpoint has the mesh itself to compare. */
static const char *const incidental[] = {"solver", "expect", "threshold", "mesh.file"};

static const char FILE_PREFIX[] = "a file with the SHA-256 ";

typedef struct {
    Scope *scope;
    const YamlNode *root;
    TextList all, model, files;
} Listing;

static bool is_in_word(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

/* Whether any text in or below the node has the word, between characters that cannot be in one.
 * This rule decides which parameters the fingerprint leaves out, so it is part of the stored
 * format. It differs from the tokens of a formula: it finds "period" in "lv.period", for example.
 */
static bool mentions(const YamlNode *node, const char *word)
{
    EACH (child, node->children)
        if (mentions(*child, word))
            return true;
    if (node->kind != YAML_TEXT)
        return false;
    for (const char *at = strstr(node->text, word); at; at = strstr(at + 1, word)) {
        bool starts_word = at == node->text || !is_in_word(at[-1]);
        if (starts_word && !is_in_word(at[strlen(word)]))
            return true;
    }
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

static bool model_mentions(const YamlNode *root, const YamlNode *node, const char *word)
{
    if (may_change(root, node))
        return false;
    EACH (child, node->children)
        if (model_mentions(root, *child, word))
            return true;
    return node->kind == YAML_TEXT && mentions(node, word);
}

/* Whether only the schedule uses a parameter, such as `beats` in `end: beats * period`. */
static bool serves_the_schedule(const YamlNode *root, const YamlNode *parameter)
{
    const char *word = parameter->key;
    for (int i = 0; i < COUNT(schedule); i++) {
        const YamlNode *node = yaml_find(root, schedule[i]);
        if (node && mentions(node, word))
            return !model_mentions(root, root, word);
    }
    return false;
}

/* The text on one line, as in JSON but without the quotes. */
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

static const char *without_spaces_but_between_words(Scope *scope, const char *text)
{
    char *result = NEW(scope, char, strlen(text) + 1), *end = result;
    for (const char *at = text; *at; at++) {
        bool between_words = end > result && is_in_word(end[-1]) && is_in_word(at[1]);
        if (*at != ' ' || between_words)
            *end++ = *at;
    }
    return result;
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
            return text_format(scope, "%s%s", FILE_PREFIX, sha256(content.bytes, content.size).hex);
    }
    Quantity quantity = {scope, node, NAN};
    if (attempt(scope, read_quantity, &quantity) == MC_DONE && isfinite(quantity.value))
        return text_format(scope, "%.15g", quantity.value);
    return without_spaces_but_between_words(scope, escaped(scope, node->text));
}

/* Adds a line for each leaf below the YAML node. */
static void list_children(Listing *listing, const YamlNode *node, const char *path, bool in_model)
{
    Scope *scope = listing->scope;
    const YamlNode *root = listing->root;
    for (int i = 0; i < node->children.count; i++) {
        const YamlNode *child = node->children.items[i];
        const char *own = text_format(scope, "%s%s%s", path, *path ? "." : "",
                                      node->kind == YAML_MAP ? escaped(scope, child->key)
                                                             : text_format(scope, "%d", i));
        bool is_schedule_parameter =
            node == yaml_child(root, "parameters") && serves_the_schedule(root, child);
        bool stays = in_model && !may_change(root, child) && !is_schedule_parameter;
        if (!child->children.count) {
            const char *line = text_format(scope, "%s\t%s", own, value_of(listing, child));
            PUSH(scope, listing->all, line);
            bool is_empty_section = node == root && child->kind != YAML_TEXT;
            if (stays && !is_empty_section)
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

FingerprintLines fingerprint_lines(Scope *scope, const char *text)
{
    FingerprintLines lines = {0};
    char *rest = text_format(scope, "%s", text);
    while (rest) {
        char *value = strsep(&rest, "\n");
        const char *path = strsep(&value, "\t");
        PUSH(scope, lines, (FingerprintLine){path, value ? value : ""});
    }
    return lines;
}

bool fingerprint_line_is_file(FingerprintLine line)
{
    return strncmp(line.value, FILE_PREFIX, strlen(FILE_PREFIX)) == 0;
}

static const char *change_text(Scope *scope, const char *path, const char *old, const char *new)
{
    return text_format(scope, "'%s' was %.40s, and is now %.40s", path, old, new);
}

const char *fingerprint_difference(Scope *scope, const char *before, const char *now)
{
    FingerprintLines olds = fingerprint_lines(scope, before), news = fingerprint_lines(scope, now);
    for (int i = 0; i < olds.count || i < news.count; i++) {
        if (i == olds.count)
            return change_text(scope, news.items[i].path, "absent", news.items[i].value);
        if (i == news.count)
            return change_text(scope, olds.items[i].path, olds.items[i].value, "absent");
        FingerprintLine old = olds.items[i], new = news.items[i];
        int order = strcmp(old.path, new.path);
        if (order > 0)
            return change_text(scope, new.path, "absent", new.value);
        if (order < 0)
            return change_text(scope, old.path, old.value, "absent");
        if (!text_equal(old.value, new.value))
            return change_text(scope, old.path, old.value, new.value);
    }
    return NULL;
}
