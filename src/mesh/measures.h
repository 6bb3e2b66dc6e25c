/* Centres, normals and sizes. */
#ifndef MESH_MEASURES_H
#define MESH_MEASURES_H

#include "mesh/mesh.h"

Point mesh_centre(const Mesh *mesh, int cell);
/* A coordinate that is the same at all the face's nodes is exact. Also gives the point in the
 * reference cell. */
Point mesh_face_centre(const Mesh *mesh, Face face, Point *reference);
/* Nanson's formula: the outward normal of a side, times its measure over that in the reference
 * cell, and over the map's determinant. */
Point mesh_area_vector(const CellMap *map, Shape shape, int side);
/* The outward unit normal of a face, at a reference point of its cell. */
Point mesh_normal(const Mesh *mesh, Face face, Point reference);
/* The diagonal of the box around the cells. */
double mesh_size(const Mesh *mesh);

#endif
