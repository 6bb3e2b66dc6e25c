/* The files of an openCARP mesh, with its fibres and boundaries. */
#include "fuzz_mesh.h"

static void read_carp(void *argument)
{
    static const char *const boundaries[] = {".surf", ".vtx"};
    const FuzzInput *input = argument;
    MeshSources sources = {.mesh.path = fuzz_part(input, ".pts")};
    fuzz_part(input, ".elem");
    fuzz_part(input, ".lon");
    for (int i = 0; i < COUNT(boundaries); i++) {
        const char *path = fuzz_part(input, boundaries[i]);
        if (path)
            PUSH(input->scope, sources.boundaries, (BoundaryFile){boundaries[i], {.path = path}});
    }
    if (sources.mesh.path)
        fuzz_mesh(input->scope, &sources);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_carp, bytes, size);
}
