#include "commands/case_file.h"

#include <stdint.h>

#include <unistd.h>

#include "base/comm.h"
#include "base/text.h"
#include "case/reader.h"
#include "commands/verify/expect_case.h"
#include "expr/formula/formula.h"
#include "io/mesh/mesh_file.h"

const Key *case_keys(Scope *scope)
{
    KeyList keys = {0};
    case_add_keys(scope, &keys);
    keys_append(scope, &keys, threshold_keys);
    keys_append(scope, &keys, expect_keys);
    PUSH(scope, keys, (Key){0});
    return keys.items;
}

/* FNV-1a */
static uint32_t hash_after(uint32_t hash, const YamlNode *node)
{
    const char *texts[] = {node->key, node->kind == YAML_TEXT ? node->text : NULL};
    for (int i = 0; i < COUNT(texts); i++)
        for (const char *at = texts[i]; at && *at; at++)
            hash = (hash ^ (unsigned char)*at) * 16777619U;
    EACH (child, node->children)
        hash = hash_after(hash, *child);
    return hash;
}

static void require_same_on_all_ranks(Scope *scope, const YamlNode *root)
{
    double hash = hash_after(2166136261U, root);
    if (comm_max(hash) != hash)
        reject(scope, (Place){.file = root->place.file},
               "the ranks have different cases, but they solve one together; give all the same");
}

static void check_path(Scope *scope, const char *path)
{
    const char *longer = text_format(scope, "%s.yaml", path);
    if (access(path, F_OK) != 0 && access(longer, F_OK) == 0)
        reject(scope, (Place){.file = path}, "there is no such file; did you mean '%s'?", longer);
    if (mesh_file_recognised(scope, path))
        reject(scope, (Place){.file = path},
               "this is a mesh, not a case; name it under 'mesh: {file: ...}' in a YAML file");
}

static bool is_from_a_setting(const YamlNode *root, const YamlNode *node)
{
    return !text_equal(node->place.file, root->place.file);
}

static void reject_bare_parameters(Scope *scope, const Key *keys, const YamlNode *root)
{
    EACH (entry, root->children) {
        const char *name = (*entry)->key;
        if (is_from_a_setting(root, *entry) && !schema_row(keys, "", name) &&
            yaml_child(yaml_child(root, "parameters"), name))
            reject(scope, (*entry)->place, "this is a parameter; write --set parameters.%s=VALUE",
                   name);
    }
}

YamlNode *case_load(Scope *scope, const char *path, const char *const *settings)
{
    check_path(scope, path);
    YamlNode *root = document_read(scope, path, (Place){0});
    const Key *keys = case_keys(scope);
    for (; settings && *settings; settings++) {
        schema_spell_keys(scope, keys, root);
        document_set(scope, root, schema_spell_path(scope, keys, *settings));
    }
    reject_bare_parameters(scope, keys, root);
    schema_check(scope, keys, root);
    if (comm_size() > 1)
        require_same_on_all_ranks(scope, root);
    return root;
}

static bool mentions(Scope *scope, const YamlNode *node, const char *name)
{
    if (node->kind == YAML_TEXT)
        return formula_uses(scope, node->text, name);
    EACH (child, node->children)
        if (mentions(scope, *child, name))
            return true;
    return false;
}

void case_warn_of_idle_settings(Scope *scope, const YamlNode *root)
{
    const YamlNode *parameters = yaml_child(root, "parameters");
    if (!parameters)
        return;
    TextList own = {0};
    EACH (parameter, parameters->children)
        if (!is_from_a_setting(root, *parameter))
            PUSH(scope, own, (*parameter)->key);
    EACH (parameter, parameters->children)
        if (is_from_a_setting(root, *parameter) && !mentions(scope, root, (*parameter)->key))
            tell(scope, MC_WARNING, "%s: this has no effect, as nothing in the case uses '%s'; %s",
                 (*parameter)->place.file, (*parameter)->key,
                 own.count ? text_advice(scope, (*parameter)->key, own) : "check its name");
}
