/* The data of a mesh, as the names mesh.NAME in a case's formulas. */
#ifndef CASE_MESH_MESH_DATA_H
#define CASE_MESH_MESH_DATA_H

#include "case/setup.h"

/* Before the mesh is refined: makes the signs of the vectors that the fibres use irrelevant, and
 * warns of data that the case uses and that has gaps. */
void case_data_prepare(Scope *scope, const YamlNode *root, Mesh *mesh);

typedef struct {
    const MeshData *fibre, *sheet;
} OwnFibres;

/* The mesh's vectors that stand for the directions which the case leaves out; NULL for none. */
OwnFibres case_data_fibres(const YamlNode *root, const Mesh *mesh);
/* "mesh.NAME" */
const char *name_in_formulas(Scope *scope, const MeshData *data);

/* Gives the problem a datum for each, and binds them among the places. */
void case_data_bind(const Setup *setup);
/* The first component of nodal data, as a number of which formulas can take the gradient. */
Value nodal_number(Problem *problem, const MeshData *data);

#endif
