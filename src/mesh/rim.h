/* The edges of an open surface. */
#ifndef MESH_RIM_H
#define MESH_RIM_H

#include "mesh/mesh.h"

/* The weights of a rim add up to 1, each vertex taking half the length of its edges. */
typedef struct {
    int node;
    Location location; /* in the cell of one of the faces */
    double weight;
} RimVertex;

/* The edge of one opening: a closed curve, or in two dimensions a pair of points. */
typedef LIST(RimVertex) Rim;
typedef LIST(Rim) RimList;

/* None if the surface is closed. */
RimList rims_of(Scope *scope, const Mesh *mesh, FaceList faces);

#endif
