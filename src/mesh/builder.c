#include "mesh/builder.h"

#include "base/text.h"

void check_cell_count(Scope *scope, const char *source, double count)
{
    if (count > MAX_CELLS)
        reject(scope, (Place){.file = source}, "the mesh would have %.0f cells; use at most %d",
               count, MAX_CELLS);
}

Builder builder_start(Scope *scope, const char *source, int degree, const Point *nodes,
                      int node_count, long cell_count)
{
    check_cell_count(scope, source, (double)cell_count);
    Mesh *mesh = NEW(scope, Mesh, 1);
    mesh->source = source ? text_format(scope, "%s", source) : NULL;
    mesh->degree = degree;
    mesh->nodes.items = scope_copy(scope, nodes, (size_t)node_count, sizeof *nodes);
    mesh->nodes.count = mesh->nodes.capacity = node_count;
    mesh->cells.items = NEW(scope, Cell, cell_count);
    mesh->cells.capacity = (int)cell_count;
    return (Builder){scope, scope_child(scope), mesh, .given_node_count = node_count};
}

void builder_add_cell(Builder *builder, Shape shape, const int *nodes, int count)
{
    Mesh *mesh = builder->mesh;
    mesh->dimension = shape_dimension(shape);
    PUSH(builder->scope, mesh->cells, (Cell){shape, mesh->connectivity.count});
    for (int a = 0, total = shape_node_count(shape, mesh->degree); a < total; a++)
        PUSH(builder->scope, mesh->connectivity, a < count ? nodes[a] : MISSING_NODE);
}

Mesh *builder_finish(Builder *builder)
{
    complete_boundaries(builder);
    scope_free(builder->scratch);
    return builder->mesh;
}

long builder_cell_number(const Builder *builder, int cell)
{
    return builder->labels ? builder->labels[cell].number : cell + 1;
}

void reject_cell(const Builder *builder, int cell, const char *problem, const char *advice)
{
    const Mesh *mesh = builder->mesh;
    int count = shape_node_count(mesh->cells.items[cell].shape, 1);
    Point centre = {{0}};
    for (int a = 0; a < count; a++)
        for (int i = 0; i < 3; i++)
            centre.at[i] += mesh->nodes.items[mesh_cell_nodes(mesh, cell)[a]].at[i] / count;
    Place place = {.file = mesh->source, .line = builder->labels ? builder->labels[cell].line : 0};
    reject(builder->scope, place, "cell %ld near (%g, %g, %g) %s; %s",
           builder_cell_number(builder, cell), centre.at[0], centre.at[1], centre.at[2], problem,
           builder->advice ? builder->advice : advice);
}
