#include "simulation/footprint.h"

#include <math.h>

#include "base/comm.h"
#include "base/memory.h"
#include "base/text.h"
#include "physics/electrics/electrics.h"

/* The vectors of the length of y that each method keeps. */
static const double VECTORS[] = {
    [METHOD_STEADY] = 8, [METHOD_ADAPTIVE] = 14,          [METHOD_BACKWARD_EULER] = 12,
    [METHOD_BDF2] = 12,  [METHOD_GENERALISED_ALPHA] = 12, [METHOD_SEGREGATED] = 3};
static const double BYTES_OF_ENTRY = sizeof(double) + sizeof(int);

/* A field's nodes for each cell, deep within a large mesh. */
static double nodes_per_cell(Scope *scope, const Problem *problem, const Field *field, Shape shape)
{
    static const double vertices[SHAPE_COUNT] = {
        [SHAPE_POINT] = 1,     [SHAPE_LINE] = 1, [SHAPE_TRI] = 0.5,  [SHAPE_QUAD] = 1,
        [SHAPE_TET] = 1.0 / 6, [SHAPE_HEX] = 1,  [SHAPE_WEDGE] = 0.5};
    switch (field->kind) {
    case FIELD_SCALAR:
        return 0;
    case FIELD_CONTINUOUS:
    case FIELD_NODAL:
        return vertices[shape] * pow(field->degree, shape_dimension(shape));
    case FIELD_POINTWISE:
        return quadrature(scope, shape, 2 * problem_degree_among(problem, field->fine)).count;
    default:
        return shape_node_count(shape, field->degree);
    }
}

static double count_dofs(Scope *scope, const Problem *problem, const Field *field)
{
    const Mesh *mesh = problem->mesh;
    double cells[SHAPE_COUNT] = {0}, nodes = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++)
        cells[mesh->cells.items[cell].shape] += cells_have(field->cells, cell);
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        if (cells[shape] > 0)
            nodes += cells[shape] * nodes_per_cell(scope, problem, field, shape);
    return nodes * field->components;
}

void footprint_check(const Physics *physics, const Settings *settings)
{
    const Problem *problem = physics->setup.problem;
    const Mesh *mesh = problem->mesh;
    Scope *scope = scope_child(problem->scope);
    double descendants =
        ldexp(1, physics->electrics ? physics->electrics->levels * mesh->dimension : 0);
    double dofs = 0, entries = 0;
    EACH (field, problem->fields) {
        double own = count_dofs(scope, problem, *field) * ((*field)->fine ? descendants : 1);
        dofs += own;
        if (field_is_assembled(*field)) /* a vertex of a tetrahedral mesh has 14 neighbours */
            entries += own * (*field)->components * (ldexp(2, mesh->dimension) - 1);
    }
    double shared =
        VECTORS[settings->timing.method] * sizeof(double) * dofs + BYTES_OF_ENTRY * entries;
    memory_require(scope, mesh_bytes(mesh->cells.count * descendants) + shared / comm_size(),
                   physics->source->common.place, text_format(scope, "the %.3g unknowns", dofs),
                   "use a coarser mesh or a larger machine");
    scope_free(scope);
}
