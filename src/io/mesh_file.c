#include "io/mesh_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/exodus.h"
#include "io/gmsh.h"
#include "io/netcdf_input.h"

#define KNOWN_FORMATS "Exodus II (.e, .exo, .g) or Gmsh (.msh)"

typedef struct {
    const char *endings[8];
    bool (*recognised)(const unsigned char *bytes, size_t size);
    void (*read)(Draft *draft, const unsigned char *bytes, size_t size);
    void (*write)(Scope *scope, const Mesh *mesh, const char *path);
} Format;

static const Format FORMATS[] = {
    {{".e", ".exo", ".ex2", ".exii", ".exoii", ".g", ".gen"},
     netcdf_recognised,
     exodus_read,
     exodus_write},
    {{".msh"}, gmsh_recognised, gmsh_read, gmsh_write},
};

static const Format *format_by_name(const char *path)
{
    const char *ending = strrchr(path, '.');
    for (int i = 0; ending && i < COUNT(FORMATS); i++)
        for (const char *const *known = FORMATS[i].endings; *known; known++)
            if (strcasecmp(ending, *known) == 0)
                return &FORMATS[i];
    return NULL;
}

typedef struct {
    unsigned char *bytes;
    size_t size;
} Content;

static const Format *format_by_content(Content content)
{
    for (int i = 0; i < COUNT(FORMATS); i++)
        if (FORMATS[i].recognised(content.bytes, content.size))
            return &FORMATS[i];
    return NULL;
}

/* Returns NULL, or why the file cannot be read. Mapping leaves a large file's results on disk. */
static const char *map_file(const char *path, Content *content)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file";
    if (!status.st_size)
        return "it is empty";
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return strerror(errno);
    content->size = (size_t)status.st_size;
    content->bytes = mmap(NULL, content->size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    int error = errno;
    close(descriptor);
    return content->bytes == MAP_FAILED ? strerror(error) : NULL;
}

static void unmap_file(void *object)
{
    const Content *content = object;
    munmap(content->bytes, content->size);
}

bool mesh_file_recognised(const char *path)
{
    Content content = {0};
    if (format_by_name(path))
        return true;
    if (map_file(path, &content))
        return false;
    bool recognised = format_by_content(content) != NULL;
    unmap_file(&content);
    return recognised;
}

MeshFile mesh_file_read(Scope *scope, const char *path, Place wanted_at)
{
    Draft draft = {.scope = scope_child(scope), .source = path};
    Scope *mapping = scope_child(draft.scope);
    Content *content = NEW(mapping, Content, 1);
    const char *problem = map_file(path, content);
    if (problem && wanted_at.file)
        reject(scope, wanted_at, "cannot read the mesh '%s': %s; name a file in " KNOWN_FORMATS,
               path, problem);
    if (problem)
        reject(scope, (Place){.file = path},
               "cannot read the mesh: %s; name a file in " KNOWN_FORMATS, problem);
    scope_own(mapping, content, unmap_file);

    const Format *format = format_by_content(*content);
    if (!format)
        reject(scope, (Place){.file = path},
               "the content is no mesh in a known format; use " KNOWN_FORMATS);
    format->read(&draft, content->bytes, content->size);
    scope_free(mapping);
    MeshFile file = {mesh_build(scope, &draft), draft.nodes.count};
    scope_free(draft.scope);
    return file;
}

void mesh_file_write(Scope *scope, const Mesh *mesh, const char *path)
{
    const Format *format = format_by_name(path);
    if (!format)
        reject(scope, (Place){.file = path},
               "the name's ending is of no known format; use " KNOWN_FORMATS);
    Scope *scratch = scope_child(scope);
    format->write(scratch, mesh, path);
    scope_free(scratch);
}
