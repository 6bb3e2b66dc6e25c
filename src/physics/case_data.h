/* The data of a mesh, as the names mesh.NAME in a case's formulas. */
#ifndef PHYSICS_CASE_DATA_H
#define PHYSICS_CASE_DATA_H

#include "physics/setup.h"

/* Before the mesh is refined: makes the signs of the vectors that the fibres use irrelevant, and
 * warns of data that the case uses and that has gaps. */
void case_data_prepare(Scope *scope, const Node *root, Mesh *mesh);

/* Gives the problem a datum for each, and binds them among the places. */
void case_data_bind(const Setup *setup);
/* The first component of nodal data, as a number of which formulas can take the gradient. */
Value nodal_number(Problem *problem, const MeshData *data);

#endif
