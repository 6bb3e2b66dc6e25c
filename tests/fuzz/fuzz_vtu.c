/* A VTU file. */
#include "fuzz_mesh.h"

static void read_vtu(void *argument)
{
    fuzz_mesh_file(argument, ".vtu");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_vtu, bytes, size);
}
