/* How the cells of a mesh that was refined several times lie in their ancestors. */
#ifndef MESH_NESTING_H
#define MESH_NESTING_H

#include "mesh/mesh.h"

/* to = origin + slopes from. Beyond a shape's dimension it is the identity. */
typedef struct {
    Point origin;
    double slopes[3][3];
} Affine;

Affine affine_identity(void);
Point affine_apply(const Affine *map, Point from);
Affine affine_inverse(const Affine *map);

/* From the reference cell of a descendant to that of its ancestor. With n descendants to a cell,
 * those of cell c are n c to n c + n - 1, and this takes the number from 0 to n - 1. */
Affine descendant_map(Shape shape, int levels, int descendant);
/* The descendant in which a reference point of the ancestor lies deepest. */
int descendant_holding(Shape shape, int levels, Point reference);
/* The sides of descendants that make up some faces of the coarse mesh. */
FaceList descendant_faces(Scope *scope, const Mesh *coarse, int levels, FaceList faces);

#endif
