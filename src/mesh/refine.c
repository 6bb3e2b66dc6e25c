/* Meshes with more nodes than another: by a higher degree, or by halving the cells. */
#include "base/text.h"
#include "mesh/builder.h"

/* The vertices of each child, among the parent's nodes of degree 2. The tetrahedra are Bey's, whose
 * descendants fall into three classes of similar shapes at most. In his two negative children,
 * vertices 0 and 2 are swapped, which changes no later cut. */
/* clang-format off */
static const int CHILDREN[SHAPE_COUNT][8][8] = {
    [SHAPE_LINE] = {{0, 2}, {2, 1}},
    [SHAPE_TRI] = {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {4, 5, 3}},
    [SHAPE_QUAD] = {{0, 4, 8, 7}, {4, 1, 5, 8}, {7, 8, 6, 3}, {8, 5, 2, 6}},
    [SHAPE_TET] = {{0, 4, 6, 7}, {4, 1, 5, 8}, {6, 5, 2, 9}, {7, 8, 9, 3},
                   {4, 6, 7, 8}, {5, 6, 4, 8}, {6, 7, 8, 9}, {8, 5, 6, 9}},
    [SHAPE_HEX] = {{0, 8, 21, 11, 12, 25, 20, 23}, {8, 1, 9, 21, 25, 13, 24, 20},
                   {11, 21, 10, 3, 23, 20, 26, 15}, {21, 9, 2, 10, 20, 24, 14, 26},
                   {12, 25, 20, 23, 4, 16, 22, 19}, {25, 13, 24, 20, 16, 5, 17, 22},
                   {23, 20, 26, 15, 19, 22, 18, 7}, {20, 24, 14, 26, 22, 17, 6, 18}},
    [SHAPE_WEDGE] = {{0, 6, 8, 9, 15, 17}, {6, 1, 7, 15, 10, 16},
                     {8, 7, 2, 17, 16, 11}, {7, 8, 6, 16, 17, 15},
                     {9, 15, 17, 3, 12, 14}, {15, 10, 16, 12, 4, 13},
                     {17, 16, 11, 14, 13, 5}, {16, 17, 15, 13, 14, 12}},
};
/* clang-format on */

Point mesh_point_in_parent(Shape shape, int child, Point reference)
{
    double values[MAX_NODES];
    shape_basis(shape, 1, reference, values, NULL);
    Point point = {{0}};
    for (int v = 0; v < shape_node_count(shape, 1); v++) {
        Point vertex = shape_node(shape, 2, CHILDREN[shape][child][v]);
        for (int i = 0; i < 3; i++)
            point.at[i] += values[v] * vertex.at[i];
    }
    return point;
}

/* For cells that have `children` children each; 1 makes a copy. */
static void inherit_regions(Scope *scope, Mesh *mesh, const Mesh *parent, int children)
{
    EACH (given, parent->regions) {
        Region region = {.name = text_format(scope, "%s", given->name), .id = given->id};
        EACH (cell, given->cells)
            for (int child = 0; child < children; child++)
                PUSH(scope, region.cells, children * *cell + child);
        PUSH(scope, mesh->regions, region);
    }
}

static Boundary copy_without_faces(Scope *scope, const Boundary *given)
{
    Boundary boundary = {.name = text_format(scope, "%s", given->name), .id = given->id};
    EACH (node, given->nodes)
        PUSH(scope, boundary.nodes, *node);
    return boundary;
}

Mesh *mesh_quadratic(Scope *scope, const Mesh *mesh)
{
    Builder builder = builder_start(scope, mesh->source, 2, mesh->nodes.items, mesh->nodes.count,
                                    mesh->cells.count);
    Mesh *quadratic = builder.mesh;
    EACH (cell, mesh->cells)
        builder_add_cell(&builder, cell->shape, mesh->connectivity.items + cell->first,
                         shape_node_count(cell->shape, mesh->degree));
    complete_cells(&builder);
    quadratic->neighbours =
        scope_copy(scope, mesh->neighbours, (size_t)mesh->cells.count, sizeof *mesh->neighbours);
    inherit_regions(scope, quadratic, mesh, 1);
    raise_data(&builder, mesh);
    EACH (given, mesh->boundaries) {
        Boundary boundary = copy_without_faces(scope, given);
        EACH (face, given->faces)
            PUSH(scope, boundary.faces, *face);
        PUSH(scope, quadratic->boundaries, boundary);
    }
    return builder_finish(&builder);
}

/* A child's side lies in its parent's if all its vertices are among that side's nodes of degree 2.
 */
static bool side_within(Shape shape, int child, int side, int parent_side)
{
    const int *own = shape_side_nodes(shape, side), *outer = shape_side_nodes(shape, parent_side);
    int count = shape_node_count(shape_of_side(shape, side), 1), within = 0;
    for (int v = 0; v < count; v++)
        for (int a = 0; a < shape_node_count(shape_of_side(shape, parent_side), 2); a++)
            within += CHILDREN[shape][child][own[v]] == outer[a];
    return within == count;
}

void mesh_add_child_faces(Scope *scope, Shape shape, Face face, FaceList *faces)
{
    int children = 1 << shape_dimension(shape);
    for (int child = 0; child < children; child++)
        for (int side = 0; side < shape_side_count(shape); side++)
            if (side_within(shape, child, side, face.side))
                PUSH(scope, *faces, (Face){children * face.cell + child, side});
}

static Boundary split_boundary(Scope *scope, const Mesh *parent, const Boundary *given)
{
    Boundary boundary = copy_without_faces(scope, given);
    EACH (face, given->faces)
        mesh_add_child_faces(scope, parent->cells.items[face->cell].shape, *face, &boundary.faces);
    return boundary;
}

/* Moves the added nodes from the children's straight edges on to the parents' curves. */
static void follow_curves(const Builder *builder, const Mesh *parent)
{
    Mesh *fine = builder->mesh;
    int children = 1 << parent->dimension;
    bool *placed = NEW(builder->scratch, bool, fine->nodes.count);
    for (int cell = 0; cell < fine->cells.count; cell++) {
        Shape shape = fine->cells.items[cell].shape;
        const int *nodes = mesh_cell_nodes(fine, cell);
        for (int a = shape_node_count(shape, 1); a < shape_node_count(shape, fine->degree); a++) {
            if (placed[nodes[a]])
                continue;
            Point reference = mesh_point_in_parent(shape, cell % children, shape_node(shape, 2, a));
            fine->nodes.items[nodes[a]] = mesh_map(parent, cell / children, reference).position;
            placed[nodes[a]] = true;
        }
    }
}

Mesh *mesh_refine(Scope *scope, const Mesh *mesh)
{
    int children = 1 << mesh->dimension;
    long cell_count = (long)children * mesh->cells.count;
    check_cell_count(scope, mesh->source, (double)cell_count);
    Scope *scratch = scope_child(scope);
    const Mesh *parent = mesh->degree == 2 ? mesh : mesh_quadratic(scratch, mesh);
    Builder builder = builder_start(scope, mesh->source, mesh->degree, parent->nodes.items,
                                    parent->nodes.count, cell_count);
    EACH (cell, parent->cells)
        for (int child = 0; child < children; child++) {
            int count = shape_node_count(cell->shape, 1), vertices[MAX_NODES];
            for (int v = 0; v < count; v++)
                vertices[v] =
                    parent->connectivity.items[cell->first + CHILDREN[cell->shape][child][v]];
            builder_add_cell(&builder, cell->shape, vertices, count);
        }
    complete_cells(&builder);
    follow_curves(&builder, parent);
    connect_cells(&builder);
    inherit_regions(scope, builder.mesh, parent, children);
    refine_data(&builder, parent);
    EACH (boundary, parent->boundaries)
        PUSH(scope, builder.mesh->boundaries, split_boundary(scope, parent, boundary));
    scope_free(scratch);
    return builder_finish(&builder);
}
