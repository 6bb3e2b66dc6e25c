/* The idealised ventricles that a case may ask for as its mesh. */
#ifndef CASE_MESH_VENTRICLES_H
#define CASE_MESH_VENTRICLES_H

#include "case/setup.h"
#include "mesh/generate/ventricles.h"

ChartedMesh read_ellipsoid(const Setup *setup, const YamlNode *section);
ChartedMesh read_biventricle(const Setup *setup, const YamlNode *section);

/* Gives a mesh that was made from the section, and perhaps refined, its degree and exact shape. */
Mesh *ventricle_shaped(const Setup *setup, const YamlNode *section, ChartedMesh charted);

#endif
