/* From XML to the equations of one cell. */
#include "fuzz.h"
#include "physics/physics.h"
#include "simulation/case.h"

static void read_cellml(void *argument)
{
    const Input *input = argument;
    YamlNode *root = document_parse(input->scope, "case.yaml", "electrics: {cell: {file: x}}");
    const char *path = fuzz_file(input->scope, ".cellml", input->bytes, input->size);
    document_set(input->scope, root, text_format(input->scope, "electrics.cell.file='%s'", path));
    physics_build(input->scope, root, 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_cellml, bytes, size);
}
