/* The idealised ventricles that a case may ask for as its mesh. */
#ifndef PHYSICS_CASE_VENTRICLES_H
#define PHYSICS_CASE_VENTRICLES_H

#include "mesh/ventricles.h"
#include "physics/setup.h"

ChartedMesh read_ellipsoid(const Setup *setup, const Node *section);
ChartedMesh read_biventricle(const Setup *setup, const Node *section);

/* Gives a mesh that was made from the section, and perhaps refined, its degree and exact shape. */
Mesh *ventricle_shaped(const Setup *setup, const Node *section, ChartedMesh charted);

#endif
