/* An Exodus file. */
#include "fuzz_mesh.h"

static void read_exodus(void *argument)
{
    fuzz_mesh_file(argument, ".e");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_exodus, bytes, size);
}
