/* The mesh that a case asks for. */
#ifndef CASE_MESH_CASE_MESH_H
#define CASE_MESH_CASE_MESH_H

#include "case/setup.h"
#include "io/mesh/mesh_file.h"
#include "io/yaml/document.h"

/* With its regions, and refined so many times more than the case says. */
MeshFile case_mesh(Scope *scope, const BuildInputs *inputs);

#endif
