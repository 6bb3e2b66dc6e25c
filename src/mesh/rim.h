/* The edge of an open surface. */
#ifndef MESH_RIM_H
#define MESH_RIM_H

#include "mesh/mesh.h"

/* The weights add up to 1, each vertex taking half the length of its edges. */
typedef struct {
    int node;
    Location location; /* in the cell of one of the faces */
    double weight;
} RimVertex;
typedef LIST(RimVertex) Rim;

/* Empty if the surface is closed. */
Rim rim_of(Scope *scope, const Mesh *mesh, FaceList faces);

#endif
