/* Pairs the faces of neighbouring cells. */
#include "base/text.h"
#include "mesh/builder.h"

static const Face OUTSIDE = {-1, -1};

static int pack(Face face)
{
    return face.cell * MAX_SIDES + face.side;
}

static Face unpack(int index)
{
    return index < 0 ? OUTSIDE : (Face){index / MAX_SIDES, index % MAX_SIDES};
}

/* Whether a face's vertices, given in another order, run along or around it as its own do. */
static bool same_sense(const Mesh *mesh, Face face, const int *vertices)
{
    int own[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, face, 1, own), start = 0;
    while (own[start] != vertices[0])
        start++;
    return count <= 2 ? start == 0 : own[(start + 1) % count] == vertices[1];
}

static bool same_vertices(const Mesh *mesh, int cell, int other)
{
    Shape shape = mesh->cells.items[cell].shape;
    if (mesh->cells.items[other].shape != shape)
        return false;
    int count = shape_node_count(shape, 1), shared = 0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            shared += mesh_cell_nodes(mesh, cell)[a] == mesh_cell_nodes(mesh, other)[b];
    return shared == count;
}

static _Noreturn void reject_pair(const Builder *builder, int cell, int other, const char *relation,
                                  const char *advice)
{
    reject_cell(
        builder, cell,
        text_format(builder->scratch, "%s cell %ld", relation, builder_cell_number(builder, other)),
        advice);
}

static _Noreturn void reject_crowded_face(const Builder *builder, int cell, const int others[2])
{
    for (int i = 0; i < 2; i++)
        if (same_vertices(builder->mesh, cell, others[i]))
            reject_pair(builder, cell, others[i], "repeats", "list each cell once");
    reject_pair(builder, cell, others[0], "is the third cell on a face of",
                "a face may have two cells at most");
}

/* Two positive cells that see their face in the same sense lie on the same side of it. This tells a
 * cell that was pushed inside out from one that was only numbered the other way round. */
static _Noreturn void reject_overlap(const Builder *builder, int cell, int other)
{
    if (same_vertices(builder->mesh, cell, other))
        reject_pair(builder, cell, other, "repeats", "list each cell once");
    bool blame_other = builder->mirrored && builder->mirrored[other];
    reject_pair(builder, blame_other ? other : cell, blame_other ? cell : other,
                "is tangled: it overlaps its neighbour,", "move its nodes back, or remesh there");
}

static void connect_face(Builder *builder, Face face)
{
    Mesh *mesh = builder->mesh;
    int vertices[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, face, 1, vertices);
    Face other =
        unpack(key_table_offer(builder->faces, key_of_vertices(vertices, count), pack(face)));
    if (other.cell == face.cell)
        return;
    Face *across = &mesh->neighbours[other.cell][other.side];
    if (across->cell >= 0)
        reject_crowded_face(builder, face.cell, (int[]){other.cell, across->cell});
    if (count == 1 ? other.side == face.side : same_sense(mesh, other, vertices))
        reject_overlap(builder, face.cell, other.cell);
    *across = face;
    mesh->neighbours[face.cell][face.side] = other;
}

/* Two triangles against one quadrilateral would leave a crack in every field. */
static void check_no_split_face(const Builder *builder, Face face)
{
    int vertices[MAX_SIDE_NODES];
    if (mesh_face_nodes(builder->mesh, face, 1, vertices) != 4)
        return;
    for (int v = 0; v < 4; v++) {
        int corner[3] = {vertices[v], vertices[(v + 1) % 4], vertices[(v + 2) % 4]};
        Face half = find_face(builder, corner, 3);
        if (half.cell >= 0)
            reject_pair(builder, half.cell, face.cell, "covers half a face of",
                        "cells must meet in whole faces");
    }
}

void connect_cells(Builder *builder)
{
    Mesh *mesh = builder->mesh;
    size_t count = (size_t)mesh->cells.count;
    mesh->neighbours = scope_allocate(builder->scope, count, sizeof *mesh->neighbours);
    builder->faces = key_table_create(
        builder->scratch, count * (size_t)shape_side_count(mesh->cells.items[0].shape) / 2);
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        for (int side = 0; side < MAX_SIDES; side++)
            mesh->neighbours[cell][side] = OUTSIDE;
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++)
            connect_face(builder, (Face){cell, side});
    }
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++)
            if (mesh->neighbours[cell][side].cell < 0)
                check_no_split_face(builder, (Face){cell, side});
}

Face find_face(const Builder *builder, const int *vertices, int count)
{
    Face face = unpack(key_table_find(builder->faces, key_of_vertices(vertices, count)));
    if (face.cell < 0)
        return OUTSIDE;
    Face across = builder->mesh->neighbours[face.cell][face.side];
    return across.cell < 0 || same_sense(builder->mesh, face, vertices) ? face : across;
}
