#include "commands/example_catalogue.h"

#include <string.h>

#include "base/text.h"
#include "io/yaml/document.h"

static const char EXAMPLES[] = "verify/", UP[] = "../";

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *after_last(const char *text, char mark)
{
    return strrchr(text, mark) ? strrchr(text, mark) + 1 : text;
}

static const char *folder_of(Scope *scope, const char *path)
{
    return text_format(scope, "%.*s", (int)(after_last(path, '/') - path), path);
}

static const char *replaced(Scope *scope, const char *text, const char *old, const char *new)
{
    TextList parts = {0};
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old))
        PUSH(scope, parts, text_format(scope, "%.*s", (int)(found - text), text));
    PUSH(scope, parts, text);
    return text_join(scope, parts, new);
}

/* The files of the same name but another ending come too, as a mesh may be made of several.
 * Returns false if the file is not carried, as a large mesh is not. */
static bool add_needed(Scope *scope, Example *example, const char *case_path, const char *written)
{
    const char *folder = folder_of(scope, case_path), *path = written;
    for (; starts_with(path, UP); path += strlen(UP))
        folder = folder_of(scope, text_format(scope, "%.*s", (int)strlen(folder) - 1, folder));
    const char *source = text_format(scope, "%s%s", folder, path);
    const char *stem = text_format(scope, "%.*s", (int)(after_last(source, '.') - source), source);

    for (const EmbeddedFile *file = embedded_files; file->path; file++)
        if (text_equal(file->path, source) ||
            (starts_with(file->path, stem) && starts_with(file->path, "meshes/")))
            PUSH(scope, example->files,
                 (EmbeddedFile){file->path + strlen(folder), file->text, file->size});
    EmbeddedFile *copy = example->files.items;
    copy->text = replaced(scope, copy->text, written, path);
    copy->size = strlen(copy->text);
    return embedded_find(source) != NULL;
}

/* Adds the files that are named in or below the YAML node, and returns whether all are carried.
 * Under `expect`, a key may be a whole path. */
static bool add_all_needed(Scope *scope, Example *example, const YamlNode *node)
{
    const char *key = node->key ? after_last(node->key, '.') : "";
    bool carried = true;
    if ((text_equal(key, "file") || text_equal(key, "table")) && *node->text)
        carried = add_needed(scope, example, node->place.file, node->text);
    EACH (child, node->children)
        carried &= add_all_needed(scope, example, *child);
    return carried;
}

/* The first sentence of the comment at the top, cut to fit a line. */
static const char *summary_of(Scope *scope, const char *text)
{
    enum { WIDEST = 88 };
    text = replaced(scope, text + strspn(text, "# "), "\n# ", " ");
    int length = (int)strcspn(text, "\n");
    for (int i = length - 2; i > 2; i--)
        if (starts_with(text + i, ". ") && !starts_with(text + i - 3, " al"))
            length = i + 1;
    if (length <= WIDEST)
        return text_format(scope, "%.*s", length, text);
    length = WIDEST - 4;
    while (length && text[length] != ' ')
        length--;
    return text_format(scope, "%.*s ...", length, text);
}

Examples examples_all(Scope *scope)
{
    Examples examples = {0};
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (!starts_with(file->path, EXAMPLES) || !text_equal(after_last(file->path, '.'), "yaml"))
            continue;
        const YamlNode *root = document_parse(scope, file->path, file->text);
        const char *name = file->path + strlen(EXAMPLES);
        Example example = {text_format(scope, "%.*s", (int)(strrchr(name, '.') - name), name),
                           .summary = summary_of(scope, file->text)};
        PUSH(scope, example.files, (EmbeddedFile){after_last(name, '/'), file->text, file->size});
        if (yaml_child(root, "expect") && add_all_needed(scope, &example, root))
            PUSH(scope, examples, example);
    }
    return examples;
}

Example example_find(Scope *scope, const char *name)
{
    Examples examples = examples_all(scope);
    TextList names = {0}, short_names = {0};
    name = replaced(scope, name, ".yaml", "");
    EACH (example, examples) {
        if (text_alike(example->name, name))
            return *example;
        PUSH(scope, names, example->name);
        PUSH(scope, short_names, after_last(example->name, '/'));
    }
    int found = text_pick(scope, name, short_names, (Place){0});
    if (found < 0 || !examples.items)
        fail(scope, MC_BAD_INPUT, "there is no sample '%s'; %s", name,
             text_advice(scope, name, strchr(name, '/') ? names : short_names));
    return examples.items[found];
}
