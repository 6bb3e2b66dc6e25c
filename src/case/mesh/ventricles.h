/* The idealised ventricles that a case may ask for as its mesh. */
#ifndef CASE_MESH_VENTRICLES_H
#define CASE_MESH_VENTRICLES_H

#include "case/mesh/mesh_case.h"
#include "case/setup.h"
#include "mesh/generate/ventricles.h"

ChartedMesh make_ellipsoid(const Setup *setup, const MeshCase *source);
ChartedMesh make_biventricle(const Setup *setup, const MeshCase *source);

/* Gives such a mesh, which may have been refined, its degree, and moves its nodes onto the chart.
 */
Mesh *fit_to_exact_shape(const Setup *setup, const MeshCase *source, const Chart *chart,
                         Mesh *mesh);

#endif
