/* What the targets of the mesh readers share. */
#ifndef TESTS_FUZZ_MESH_H
#define TESTS_FUZZ_MESH_H

#include <math.h>
#include <string.h>

#include "fuzz.h"
#include "io/mesh/mesh_file.h"

/* Whatever is accepted must be fit for use. */
static inline void fuzz_mesh(Scope *scope, const MeshSources *sources)
{
    const Mesh *mesh = mesh_file_gather(scope, sources).mesh;
    double volume = mesh_volume(mesh);
    fuzz_require(volume > 0 && isfinite(volume), "the mesh has no volume");
    EACH (node, mesh->connectivity)
        fuzz_require(*node >= 0 && *node < mesh->nodes.count, "a node is out of range");
    mesh_refine(scope, mesh);
}

static inline void fuzz_mesh_file(const FuzzInput *input, const char *ending)
{
    const char *path = fuzz_file(input->scope, ending, input->bytes, input->size);
    fuzz_mesh(input->scope, &(MeshSources){.mesh.path = path});
}

/* An input holds several files, each after a line such as "@.pts". Writes the one with this ending
 * and returns its path, or NULL if there is none. */
static inline const char *fuzz_part(const FuzzInput *input, const char *ending)
{
    const char *title = text_format(input->scope, "@%s\n", ending);
    const char *start = memmem(input->bytes, input->size, title, strlen(title));
    if (!start)
        return NULL;
    start += strlen(title);
    size_t rest = input->size - (size_t)(start - input->bytes);
    const char *next = memmem(start, rest, "@.", 2);
    return fuzz_file(input->scope, ending, start, next ? (size_t)(next - start) : rest);
}

#endif
