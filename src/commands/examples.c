#include "commands/examples.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/embedded.h"
#include "base/text.h"
#include "io/output.h"
#include "io/yaml/document.h"

static const char EXAMPLES[] = "verify/", UP[] = "../";

typedef struct {
    const char *name; /* such as "shock/slab" */
    /* The case first, at paths within the user's folder, which no path leaves. */
    LIST(EmbeddedFile) files;
    bool whole; /* false if it needs a file that is not carried, such as a large mesh */
} Example;
typedef LIST(Example) Examples;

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

/* The files of the same name but another ending come too, as a mesh may be made of several. */
static void add_needed(Scope *scope, Example *example, const char *case_path, const char *written)
{
    const char *folder = folder_of(scope, case_path), *path = written;
    for (; starts_with(path, UP); path += strlen(UP))
        folder = folder_of(scope, text_format(scope, "%.*s", (int)strlen(folder) - 1, folder));
    const char *source = text_format(scope, "%s%s", folder, path);
    const char *stem = text_format(scope, "%.*s", (int)(after_last(source, '.') - source), source);
    example->whole &= embedded_find(source) != NULL;
    for (const EmbeddedFile *file = embedded_files; file->path; file++)
        if (text_equal(file->path, source) ||
            (starts_with(file->path, stem) && starts_with(file->path, "meshes/")))
            PUSH(scope, example->files,
                 (EmbeddedFile){file->path + strlen(folder), file->text, file->size});
    EmbeddedFile *copy = example->files.items;
    copy->text = replaced(scope, copy->text, written, path);
    copy->size = strlen(copy->text);
}

/* Under `expect`, a key may be a whole path. */
static void find_needs(Scope *scope, Example *example, const YamlNode *node)
{
    const char *key = node->key ? after_last(node->key, '.') : "";
    if ((text_equal(key, "file") || text_equal(key, "table")) && *node->text)
        add_needed(scope, example, node->place.file, node->text);
    EACH (child, node->children)
        find_needs(scope, example, *child);
}

static Examples examples_all(Scope *scope)
{
    Examples examples = {0};
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (!starts_with(file->path, EXAMPLES) || !text_equal(after_last(file->path, '.'), "yaml"))
            continue;
        const YamlNode *root = document_parse(scope, file->path, file->text);
        const char *name = file->path + strlen(EXAMPLES);
        Example example = {text_format(scope, "%.*s", (int)(strrchr(name, '.') - name), name),
                           .whole = yaml_child(root, "expect")};
        PUSH(scope, example.files, (EmbeddedFile){after_last(name, '/'), file->text, file->size});
        find_needs(scope, &example, root);
        if (example.whole)
            PUSH(scope, examples, example);
    }
    return examples;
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
    for (length = WIDEST - 4; length && text[length] != ' ';)
        length--;
    return text_format(scope, "%.*s ...", length, text);
}

void examples_list(Scope *scope)
{
    Examples examples = examples_all(scope);
    EACH (example, examples)
        tell(scope, MC_TEXT, "%-27s %s", example->name,
             summary_of(scope, example->files.items->text));
    tell(scope, MC_NOTE, "copy one with: monocor init NAME");
}

/* The folder and the ending of a name may be left out. */
static Example find_sample(Scope *scope, const char *name)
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

static bool holds(Scope *scope, const char *path, const EmbeddedFile *file)
{
    char *bytes = NEW(scope, char, file->size + 1);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return false;
    size_t size = fread(bytes, 1, file->size + 1, stream);
    fclose(stream);
    return size == file->size && memcmp(bytes, file->text, size) == 0;
}

static void write_new(Scope *scope, const EmbeddedFile *file)
{
    if (strchr(file->path, '/'))
        output_make_folder(scope, folder_of(scope, file->path));
    FILE *stream = fopen(file->path, "wbxe");
    if (!stream)
        output_fail(scope, file->path, errno);
    bool whole = fwrite(file->text, 1, file->size, stream) == file->size;
    if (fclose(stream) != 0 || !whole) {
        int error = errno;
        unlink(file->path);
        output_fail(scope, file->path, error);
    }
    tell(scope, MC_NOTE, "wrote %s", file->path);
}

void example_copy(Scope *scope, const char *name, const char *folder)
{
    Example example = find_sample(scope, name);
    EACH (file, example.files) {
        if (folder && *folder)
            file->path = text_format(scope, "%s%s%s", folder, *after_last(folder, '/') ? "/" : "",
                                     file->path);
        if (access(file->path, F_OK) == 0 && !holds(scope, file->path, file))
            reject(
                scope, (Place){.file = file->path},
                "this file exists and differs from the sample's; move it, or name another folder");
    }
    EACH (file, example.files)
        if (!holds(scope, file->path, file))
            write_new(scope, file);
    tell(scope, MC_NOTE, "solve it with: monocor run %s", example.files.items->path);
}
