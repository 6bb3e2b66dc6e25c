/* The normals of a surface at its nodes. */
#ifndef MESH_NORMALS_H
#define MESH_NORMALS_H

#include "mesh/mesh.h"

typedef struct {
    int node;
    Point normal; /* outward, of unit length */
} NodeNormal;
typedef LIST(NodeNormal) NodeNormalList;

/* A node's normal is along the force that a uniform pressure puts on it, the integral of its basis
 * function times N. A node where faces meet at a sharp angle has one normal for each side. */
NodeNormalList normals_at_nodes(Scope *scope, const Mesh *mesh, FaceList faces, int degree);

#endif
