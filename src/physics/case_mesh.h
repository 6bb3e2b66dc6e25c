/* The mesh that a case asks for. */
#ifndef PHYSICS_CASE_MESH_H
#define PHYSICS_CASE_MESH_H

#include "io/document.h"
#include "io/mesh_file.h"

/* With its regions, and refined so many times more than the case says. */
MeshFile case_mesh(Scope *scope, const Node *root, int refinements);

#endif
