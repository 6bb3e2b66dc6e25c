/* All that reads a case's values, on a mesh of one cell. It opens no file and solves nothing. */
#include "commands/case_file.h"
#include "fuzz.h"
#include "io/yaml/document.h"
#include "simulation/simulation.h"

static bool reads_or_solves(const YamlNode *node)
{
    static const char *const keys[] = {"file",      "table",  "pace", "preload",
                                       "prestress", "refine", "rule", "start_from"};
    bool found = node->key && text_among(node->key, keys, COUNT(keys));
    EACH (child, node->children)
        found = found || reads_or_solves(*child);
    return found;
}

static void build_physics(void *argument)
{
    const FuzzInput *input = argument;
    YamlNode *root = document_parse(input->scope, "case.yaml", input->bytes);
    schema_check(input->scope, case_keys(input->scope), root);
    if (yaml_child(root, "mesh"))
        document_set(input->scope, root, "mesh={box: {size: [1, 1], cells: [1, 1]}}");
    if (!reads_or_solves(root))
        simulation_new(input->scope, case_read(input->scope, root), (Variation){.tape = true});
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(build_physics, bytes, size);
}
