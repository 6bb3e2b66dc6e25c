#include "mesh/draft.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "mesh/builder.h"
#include "mesh/data.h"

enum { MAX_SETS = 10000, MAX_DATA = 1000, MAX_DATA_VALUES = 1 << 30 };

/* Below netCDF's mark for a value that was never written, and safe to cube. */
static const double MAX_COORDINATE = 1e30;
/* How far a flat mesh may stray from its plane, as a fraction of its size. */
static const double FLATNESS = 1e-7;

int draft_add_element(Draft *draft, Shape shape, const int *nodes, int node_count,
                      ElementLabel label)
{
    if (draft->elements.count >= 2 * MAX_CELLS || draft->connectivity.count > MAX_NODES * MAX_CELLS)
        reject(draft->scope, (Place){draft->source, label.line, 1},
               "the mesh has too many elements; use at most %d cells, and as many faces",
               MAX_CELLS);
    PUSH(draft->scope, draft->elements,
         (DraftElement){shape, node_count, draft->connectivity.count, label});
    for (int a = 0; a < node_count; a++)
        PUSH(draft->scope, draft->connectivity, nodes[a]);
    return draft->elements.count - 1;
}

void check_set_count(const Draft *draft, int count)
{
    if (count > MAX_SETS)
        reject(draft->scope, (Place){.file = draft->source},
               "the mesh has too many blocks, sets or groups; use at most %d", MAX_SETS);
}

DraftSet *draft_add_set(Draft *draft, DraftSet set)
{
    check_set_count(draft, draft->sets.count + 1);
    PUSH(draft->scope, draft->sets, set);
    return &draft->sets.items[draft->sets.count - 1];
}

MeshData *draft_add_data(Draft *draft, const char *name, DataSites sites, int components)
{
    int count = sites == DATA_AT_NODES ? draft->nodes.count : draft->elements.count;
    double total = components, values = total * count;
    EACH (data, draft->data) {
        total += data->components;
        values += (double)data->components * data->given;
    }
    if (total > MAX_DATA || values > MAX_DATA_VALUES)
        reject(draft->scope, (Place){.file = draft->source},
               "the mesh has too many variables; save at most %d components, and %d values",
               MAX_DATA, MAX_DATA_VALUES);
    MeshData data = {text_format(draft->scope, "%s", name), sites, components, .given = count,
                     .values = data_missing(draft->scope, count, components)};
    PUSH(draft->scope, draft->data, data);
    return &draft->data.items[draft->data.count - 1];
}

void draft_put_data(Draft *draft, const char *name, DataSites sites, int components,
                    const double *values)
{
    const MeshData *data = draft_add_data(draft, name, sites, components);
    if (data->given)
        memcpy(data->values, values, sizeof *values * (size_t)data->given * (size_t)components);
}

int draft_dimension(const Draft *draft)
{
    int dimension = 0;
    EACH (element, draft->elements)
        if (shape_dimension(element->shape) > dimension)
            dimension = shape_dimension(element->shape);
    return dimension;
}

static bool is_finite(Point point)
{
    return fabs(point.at[0]) < MAX_COORDINATE && fabs(point.at[1]) < MAX_COORDINATE &&
           fabs(point.at[2]) < MAX_COORDINATE;
}

static void check_nodes(const Builder *builder)
{
    const Mesh *mesh = builder->mesh;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        const int *nodes = mesh_cell_nodes(mesh, cell);
        int count = shape_node_count(mesh->cells.items[cell].shape, mesh->degree);
        for (int a = 0; a < count && nodes[a] != MISSING_NODE; a++) {
            if (!is_finite(mesh->nodes.items[nodes[a]]))
                reject_cell(builder, cell, "has a coordinate that is not finite",
                            "give every node a position");
            for (int b = 0; b < a; b++)
                if (nodes[a] == nodes[b])
                    reject_cell(builder, cell, "is flat, for it names a node twice",
                                "mesh without collapsed cells");
        }
    }
    for (int node = 0; node < mesh->nodes.count; node++)
        if (!is_finite(mesh->nodes.items[node]))
            reject(builder->scope, (Place){.file = mesh->source},
                   "node %d of %d has a coordinate that is not finite; give every node a position",
                   node + 1, mesh->nodes.count);
}

static void check_flatness(const Builder *builder)
{
    const Mesh *mesh = builder->mesh;
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    const char *advice =
        mesh->dimension == 1
            ? "a mesh of lines must run along the x axis"
            : "a 2-D mesh must lie in a plane of constant z, and a solid needs its "
              "3-D cells saved too (in Gmsh, by a Physical Volume)";
    for (int i = mesh->dimension; i < 3; i++)
        if (high.at[i] - low.at[i] > FLATNESS * point_distance(low, high))
            reject(builder->scope, (Place){.file = mesh->source},
                   "the cells are %d-D, but %c runs from %g to %g; %s", mesh->dimension, "xyz"[i],
                   low.at[i], high.at[i], advice);
}

static void note_mirrored_cells(const Builder *builder)
{
    const Mesh *mesh = builder->mesh;
    int count = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++)
        count += builder->mirrored[cell];
    if (count)
        tell(builder->scope, MC_NOTE,
             "%s: repaired %d of %d cells, which were numbered the other way round", mesh->source,
             count, mesh->cells.count);
}

Mesh *mesh_build(Scope *scope, const Draft *draft)
{
    int dimension = draft_dimension(draft), degree = 1, cell_count = 0;
    if (!dimension)
        reject(scope, (Place){.file = draft->source}, "the mesh has no cells; " SUPPORTED_ELEMENTS);
    EACH (element, draft->elements)
        if (shape_dimension(element->shape) == dimension) {
            cell_count++;
            if (element->node_count > shape_node_count(element->shape, 1))
                degree = 2;
        }

    Builder builder = builder_start(scope, draft->source, degree, draft->nodes.items,
                                    draft->nodes.count, cell_count);
    builder.advice = draft->advice;
    builder.labels = NEW(builder.scratch, ElementLabel, cell_count);
    int *cell_of = NEW(builder.scratch, int, draft->elements.count);
    for (int e = 0; e < draft->elements.count; e++) {
        const DraftElement *element = &draft->elements.items[e];
        cell_of[e] = shape_dimension(element->shape) == dimension ? builder.mesh->cells.count : -1;
        if (cell_of[e] < 0)
            continue;
        builder.labels[cell_of[e]] = element->label;
        builder_add_cell(&builder, element->shape, draft->connectivity.items + element->first,
                         element->node_count);
    }

    check_nodes(&builder);
    complete_cells(&builder);
    check_flatness(&builder);
    orient_cells(&builder);
    connect_cells(&builder);
    gather_sets(&builder, draft, cell_of);
    gather_data(&builder, draft, cell_of);
    note_mirrored_cells(&builder);
    return builder_finish(&builder);
}
