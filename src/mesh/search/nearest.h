/* The point of a surface that is nearest to another. */
#ifndef MESH_SEARCH_NEAREST_H
#define MESH_SEARCH_NEAREST_H

#include "mesh/mesh.h"

typedef struct {
    const Mesh *mesh;
    FaceList faces;
    Point *centres;
} Nearest;

Nearest nearest_new(Scope *scope, const Mesh *mesh, FaceList faces);
Location nearest_find(const Nearest *nearest, Point point);

#endif
