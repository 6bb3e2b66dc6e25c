#include "case/mesh/mesh_data.h"

#include <string.h>

#include "base/text.h"
#include "expr/derive.h"
#include "mesh/data.h"

const char *name_in_formulas(Scope *scope, const MeshData *data)
{
    return text_format(scope, "mesh.%s", data->name);
}

static bool any_uses(Scope *scope, TextList formulas, const char *name)
{
    EACH (text, formulas)
        if (formula_uses(scope, *text, name))
            return true;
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

MeshDirections mesh_data_directions(const MeshCase *source, const Mesh *mesh)
{
    static const char *const fibre_names[] = {"fibre", "fibres", "fiber", "fibers", NULL};
    static const char *const sheet_names[] = {"sheet", "sheets", NULL};
    MeshDirections directions = {0};
    if (source->directions.takes_fibre)
        directions.fibre = vector_called(mesh, fibre_names);
    if (directions.fibre && source->directions.takes_sheet)
        directions.sheet = vector_called(mesh, sheet_names);
    return directions;
}

void mesh_data_prepare(Scope *scope, const MeshCase *source, Mesh *mesh)
{
    MeshDirections directions = mesh_data_directions(source, mesh);
    EACH (data, mesh->data) {
        const char *name = name_in_formulas(scope, data);
        bool by_default = data == directions.fibre || data == directions.sheet;
        bool by_formula =
            data->components == 3 && any_uses(scope, source->direction_formulas, name);
        if (by_default || by_formula)
            data_make_direction(scope, mesh, data);
        int gaps = any_uses(scope, source->all_formulas, name) ? data_gap_count(mesh, data) : 0;
        if (gaps)
            tell(scope, MC_WARNING, "%s: '%s' has no value in %d of the %d cells", mesh->source,
                 data->name, gaps, mesh->cells.count);
    }
}

MeshDataList mesh_data_unused(Scope *scope, const MeshCase *source, const Mesh *mesh)
{
    MeshDirections directions = mesh_data_directions(source, mesh);
    MeshDataList unused = {0};
    EACH (data, mesh->data)
        if (data != directions.fibre && data != directions.sheet &&
            !any_uses(scope, source->all_formulas, name_in_formulas(scope, data)))
            PUSH(scope, unused, data);
    return unused;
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

static void evaluate_gradient(const void *context, int cell, Point reference, double *values)
{
    const Source *source = context;
    Point gradient = data_gradient(source->mesh, source->data, cell, reference);
    memcpy(values, gradient.at, sizeof gradient.at);
}

/* The data may have more components, of which this is the first. */
Value nodal_number(Problem *problem, const MeshData *data)
{
    Source *source = scope_copy(problem->scope, &(Source){problem->mesh, data}, 1, sizeof *source);
    Value value = problem_coefficient(
        problem, (Coefficient){.count = 1, .evaluate = evaluate, .context = source});
    Value gradient = problem_coefficient(
        problem, (Coefficient){.count = 3, .evaluate = evaluate_gradient, .context = source});
    for (int axis = 0; axis < 3; axis++)
        expr_declare(problem->graph, value.at[0], (Axis)axis, gradient.at[axis]);
    return value;
}

static Value coefficient_of(Problem *problem, const MeshData *data)
{
    if (data->sites == DATA_AT_NODES && data->components == 1)
        return nodal_number(problem, data);
    Source *source = scope_copy(problem->scope, &(Source){problem->mesh, data}, 1, sizeof *source);
    return problem_coefficient(
        problem, (Coefficient){.count = data->components, .evaluate = evaluate, .context = source});
}

void mesh_data_bind(const Setup *setup)
{
    EACH (data, setup->problem->mesh->data)
        names_bind(setup->coordinates, name_in_formulas(setup->scope, data),
                   coefficient_of(setup->problem, data));
}
