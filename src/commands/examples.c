#include "commands/examples.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "commands/example_catalogue.h"
#include "io/output.h"

void examples_list(Scope *scope)
{
    Examples examples = examples_all(scope);
    EACH (example, examples)
        tell(scope, MC_TEXT, "%-27s %s", example->name, example->summary);
    tell(scope, MC_NOTE, "copy one with: monocor init NAME");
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
    const char *slash = strrchr(file->path, '/');
    if (slash)
        output_make_folder(scope,
                           text_format(scope, "%.*s", (int)(slash + 1 - file->path), file->path));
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
    Example example = example_find(scope, name);
    EACH (file, example.files) {
        if (folder && *folder)
            file->path = text_format(scope, "%s%s%s", folder,
                                     folder[strlen(folder) - 1] == '/' ? "" : "/", file->path);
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
