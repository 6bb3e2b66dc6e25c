#include "case/mesh/mesh_data.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "expr/derive.h"
#include "mesh/data.h"

const char *name_in_formulas(Scope *scope, const MeshData *data)
{
    return text_format(scope, "mesh.%s", data->name);
}

static bool continues_name(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '.';
}

static bool mentions(const YamlNode *node, const char *name)
{
    for (int i = 0; i < yaml_count(node); i++)
        if (mentions(node->children.items[i], name))
            return true;
    if (!node || node->kind != YAML_TEXT || !*name)
        return false;
    for (const char *at = node->text; (at = strstr(at, name)); at++)
        if ((at == node->text || !continues_name(at[-1])) && !continues_name(at[strlen(name)]))
            return true;
    return false;
}

/* Directly, or through parameters. */
static bool uses(Scope *scope, const YamlNode *root, const YamlNode *node, const char *name)
{
    const YamlNode *parameters = yaml_child(root, "parameters");
    bool *reached = NEW(scope, bool, yaml_count(parameters));
    TextList names = {0};
    PUSH(scope, names, name);
    for (int next = 0; next < names.count; next++) {
        if (mentions(node, names.items[next]))
            return true;
        for (int i = 0; i < yaml_count(parameters); i++)
            if (!reached[i] && mentions(parameters->children.items[i], names.items[next])) {
                reached[i] = true;
                PUSH(scope, names, parameters->children.items[i]->key);
            }
    }
    return false;
}

static const MeshData *vector_called(const Mesh *mesh, const char *const *names)
{
    for (; *names; names++)
        EACH (data, mesh->data)
            if (data->components == 3 && text_alike(data->name, *names))
                return data;
    return NULL;
}

OwnFibres case_data_fibres(const YamlNode *root, const Mesh *mesh)
{
    OwnFibres own = {0};
    if (yaml_find(root, "fibres.fibre") || yaml_find(root, "fibres.rule") ||
        !(yaml_child(root, "fibres") || yaml_child(root, "electrics") ||
          yaml_child(root, "mechanics")))
        return own;
    own.fibre = vector_called(mesh, (const char *[]){"fibre", "fibres", "fiber", "fibers", NULL});
    if (own.fibre && !yaml_find(root, "fibres.sheet"))
        own.sheet = vector_called(mesh, (const char *[]){"sheet", "sheets", NULL});
    return own;
}

void case_data_prepare(Scope *scope, const YamlNode *root, Mesh *mesh)
{
    OwnFibres own = case_data_fibres(root, mesh);
    EACH (data, mesh->data) {
        const char *name = name_in_formulas(scope, data);
        if (data == own.fibre || data == own.sheet ||
            (data->components == 3 && uses(scope, root, yaml_child(root, "fibres"), name)))
            data_make_direction(scope, mesh, data);
        int gaps = mentions(root, name) ? data_gap_count(mesh, data) : 0;
        if (gaps)
            tell(scope, MC_WARNING, "%s: '%s' has no value in %d of the %d cells", mesh->source,
                 data->name, gaps, mesh->cells.count);
    }
}

typedef struct {
    const Mesh *mesh;
    const MeshData *data;
} Source;

static void evaluate(const void *context, int cell, Point reference, double *values)
{
    const Source *source = context;
    data_evaluate(source->mesh, source->data, cell, reference, values);
}

static void evaluate_with_gradient(const void *context, int cell, Point reference, double *values)
{
    const Source *source = context;
    evaluate(context, cell, reference, values);
    Point gradient = data_gradient(source->mesh, source->data, cell, reference);
    memcpy(values + 1, gradient.at, sizeof gradient.at);
}

Value nodal_number(Problem *problem, const MeshData *data)
{
    Source *source = scope_copy(problem->scope, &(Source){problem->mesh, data}, 1, sizeof *source);
    Value jet =
        problem_coefficient(problem, (Coefficient){4, evaluate_with_gradient, .context = source});
    for (int axis = 0; axis < 3; axis++)
        expr_declare(problem->graph, jet.at[0], (Axis)axis, jet.at[1 + axis]);
    return value_scalar(jet.at[0]);
}

static Value coefficient_of(Problem *problem, const MeshData *data)
{
    if (data->sites == DATA_AT_NODES && data->components == 1)
        return nodal_number(problem, data);
    Source *source = scope_copy(problem->scope, &(Source){problem->mesh, data}, 1, sizeof *source);
    return problem_coefficient(problem,
                               (Coefficient){data->components, evaluate, .context = source});
}

void case_data_bind(const Setup *setup)
{
    EACH (data, setup->problem->mesh->data)
        names_bind(setup->coordinates, name_in_formulas(setup->scope, data),
                   coefficient_of(setup->problem, data));
}
