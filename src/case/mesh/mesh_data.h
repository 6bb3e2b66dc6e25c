/* The data of a mesh, as the names mesh.NAME in a case's formulas. */
#ifndef CASE_MESH_MESH_DATA_H
#define CASE_MESH_MESH_DATA_H

#include "case/mesh/mesh_case.h"
#include "case/setup.h"

/* Comes before the mesh is refined. Makes the signs of the vectors that the fibres use irrelevant,
 * and warns of data that the case uses and that has gaps. */
void mesh_data_prepare(Scope *scope, const MeshCase *source, Mesh *mesh);

typedef struct {
    const MeshData *fibre, *sheet;
} MeshDirections;

/* The mesh's vectors that stand for the directions which the case leaves out; NULL for none. */
MeshDirections mesh_data_directions(const MeshCase *source, const Mesh *mesh);
/* "mesh.NAME" */
const char *name_in_formulas(Scope *scope, const MeshData *data);

/* Gives the problem a coefficient for each, and binds their names beside the coordinates. */
void mesh_data_bind(const Setup *setup);
/* The first component of nodal data, as a number of which formulas can take the gradient. The data
 * is read only when the coefficient is evaluated. */
Value nodal_number(Problem *problem, const MeshData *data);

typedef LIST(const MeshData *) MeshDataList;
/* Those that give no direction, and that no formula of the case names. */
MeshDataList mesh_data_unused(Scope *scope, const MeshCase *source, const Mesh *mesh);

#endif
