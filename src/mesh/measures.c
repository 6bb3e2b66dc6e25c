#include "mesh/measures.h"

#include <math.h>

#include "mesh/vectors.h"

Point mesh_centre(const Mesh *mesh, int cell)
{
    return mesh_map(mesh, cell, shape_node(mesh->cells.items[cell].shape, 0, 0)).position;
}

Point mesh_face_centre(const Mesh *mesh, Face face, Point *reference)
{
    Shape shape = mesh->cells.items[face.cell].shape, side = shape_of_side(shape, face.side);
    int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, face, mesh->degree, nodes);
    double values[MAX_NODES];
    shape_basis(side, mesh->degree, shape_node(side, 0, 0), values, NULL);
    Point origin = mesh->nodes.items[nodes[0]], centre = origin;
    *reference = (Point){{0}};
    for (int a = 0; a < count; a++) {
        centre =
            vector_plus(centre, values[a], vector_plus(mesh->nodes.items[nodes[a]], -1, origin));
        *reference = vector_plus(*reference, values[a],
                                 shape_node(shape, 2, shape_side_nodes(shape, face.side)[a]));
    }
    return centre;
}

Point mesh_area_vector(const CellMap *map, Shape shape, int side)
{
    Point outward = shape_side_normal(shape, side), normal = {{0}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            normal.at[j] += map->inverse[i][j] * outward.at[i];
    return normal;
}

Point mesh_normal(const Mesh *mesh, Face face, Point reference)
{
    CellMap map = mesh_map(mesh, face.cell, reference);
    Point normal = mesh_area_vector(&map, mesh->cells.items[face.cell].shape, face.side);
    double length = hypot(hypot(normal.at[0], normal.at[1]), normal.at[2]);
    for (int j = 0; j < 3; j++)
        normal.at[j] /= length;
    return normal;
}

double mesh_size(const Mesh *mesh)
{
    Point low, high;
    double size = 0;
    mesh_bounds(mesh, &low, &high);
    for (int axis = 0; axis < mesh->dimension; axis++)
        size = hypot(size, high.at[axis] - low.at[axis]);
    return size;
}
