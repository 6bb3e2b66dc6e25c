/* Makes the mesh that a case asks for. */
#ifndef CASE_MESH_CASE_MESH_H
#define CASE_MESH_CASE_MESH_H

#include "case/mesh/mesh_case.h"
#include "case/setup.h"
#include "io/mesh/mesh_file.h"

/* With the case's regions and boundaries, after the case's refinements and those of the inputs. */
MeshFile case_mesh(Scope *scope, const MeshCase *source, const BuildInputs *inputs);

#endif
