/* The files of a mesh of TetGen, Triangle, Chaste or CardioMechanics. */
#include "fuzz_mesh.h"

static void read_tetgen(void *argument)
{
    static const char *const others[] = {".ele", ".face", ".edge", ".sur", ".ortho", ".axi"};
    const FuzzInput *input = argument;
    MeshSources sources = {.mesh.path = fuzz_part(input, ".node")};
    for (int i = 0; i < COUNT(others); i++)
        fuzz_part(input, others[i]);
    if (sources.mesh.path)
        fuzz_mesh(input->scope, &sources);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_tetgen, bytes, size);
}
