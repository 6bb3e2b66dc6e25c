/* A Gmsh file. */
#include "fuzz_mesh.h"

static void read_gmsh(void *argument)
{
    fuzz_mesh_file(argument, ".msh");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_gmsh, bytes, size);
}
