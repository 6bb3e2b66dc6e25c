/* Arithmetic on one cell, inline because it runs over every cell of large meshes. */
#ifndef MESH_GEOMETRY_H
#define MESH_GEOMETRY_H

#include "mesh/mesh.h"

typedef struct {
    double at[3][3]; /* d position[i] / d reference[j] */
} Jacobian;

/* At the point where the basis has these gradients. */
static inline Jacobian cell_jacobian(const Mesh *mesh, int cell, const Point *gradients)
{
    const int *nodes = mesh_cell_nodes(mesh, cell);
    int count = shape_node_count(mesh->cells.items[cell].shape, mesh->degree);
    Point origin = mesh->nodes.items[nodes[0]];
    Jacobian jacobian = {{{0}}};
    for (int i = 0; i < mesh->dimension; i++) {
        double x = 0, y = 0, z = 0;
        for (int a = 1; a < count; a++) {
            double offset = mesh->nodes.items[nodes[a]].at[i] - origin.at[i];
            x += offset * gradients[a].at[0];
            y += offset * gradients[a].at[1];
            z += offset * gradients[a].at[2];
        }
        jacobian.at[i][0] = x;
        jacobian.at[i][1] = y;
        jacobian.at[i][2] = z;
    }
    for (int i = mesh->dimension; i < 3; i++)
        jacobian.at[i][i] = 1;
    return jacobian;
}

static inline double jacobian_cofactor(const Jacobian *jacobian, int i, int j)
{
    const double *u = jacobian->at[(i + 1) % 3], *v = jacobian->at[(i + 2) % 3];
    return u[(j + 1) % 3] * v[(j + 2) % 3] - u[(j + 2) % 3] * v[(j + 1) % 3];
}

static inline double jacobian_determinant(const Jacobian *jacobian)
{
    return jacobian->at[0][0] * jacobian_cofactor(jacobian, 0, 0) +
           jacobian->at[0][1] * jacobian_cofactor(jacobian, 0, 1) +
           jacobian->at[0][2] * jacobian_cofactor(jacobian, 0, 2);
}

static inline void widen_bounds(Point *low, Point *high, Point point)
{
    for (int i = 0; i < 3; i++) {
        low->at[i] = point.at[i] < low->at[i] ? point.at[i] : low->at[i];
        high->at[i] = point.at[i] > high->at[i] ? point.at[i] : high->at[i];
    }
}

#endif
