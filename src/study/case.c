#include "study/case.h"

#include "io/mesh_file.h"
#include "physics/case_keys.h"

const Key *case_keys(Scope *scope)
{
    static const Key *const tables[] = {
        geometry_keys, electrics_keys, shock_keys,  mechanics_keys, circulation_keys,
        general_keys,  settings_keys,  output_keys, threshold_keys, expect_keys};
    LIST(Key) keys = {0};
    for (int i = 0; i < COUNT(tables); i++)
        for (const Key *key = tables[i]; key->path; key++)
            PUSH(scope, keys, *key);
    PUSH(scope, keys, (Key){0});
    return keys.items;
}

Node *case_read(Scope *scope, const char *path, const char *const *settings)
{
    if (mesh_file_recognised(scope, path))
        reject(scope, (Place){.file = path},
               "this is a mesh, not a case; name it under 'mesh: {file: ...}' in a YAML file");
    Node *root = document_read(scope, path, (Place){0});
    const Key *keys = case_keys(scope);
    for (; settings && *settings; settings++) {
        schema_spell_keys(scope, keys, root);
        document_set(scope, root, schema_spell_path(scope, keys, *settings));
    }
    schema_check(scope, keys, root);
    return root;
}
