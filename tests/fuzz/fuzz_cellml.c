/* From XML to the equations of one cell. */
#include "commands/case_file.h"
#include "fuzz.h"
#include "io/yaml/document.h"
#include "physics/physics.h"

static void read_cellml(void *argument)
{
    const FuzzInput *input = argument;
    YamlNode *root = document_parse(input->scope, "case.yaml", "electrics: {cell: {file: x}}");
    const char *path = fuzz_file(input->scope, ".cellml", input->bytes, input->size);
    document_set(input->scope, root, text_format(input->scope, "electrics.cell.file='%s'", path));
    schema_check(input->scope, case_keys(input->scope), root);
    PhysicsCase source = physics_read(input->scope, root);
    physics_build(physics_new(input->scope, &source, (ParameterValues){0}, 0));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_cellml, bytes, size);
}
