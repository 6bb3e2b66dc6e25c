#include "study/case.h"

#include "io/mesh_file.h"
#include "physics/case_keys.h"

Node *case_read(Scope *scope, const char *path, const char *const *settings)
{
    if (mesh_file_recognised(path))
        reject(scope, (Place){.file = path},
               "this is a mesh, not a case; name it under 'mesh: {file: ...}' in a YAML file");
    Node *root = document_read(scope, path, (Place){0});
    for (; settings && *settings; settings++)
        document_set(scope, root, *settings);
    schema_check(scope, case_keys, root);
    return root;
}
