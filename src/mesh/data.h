/* The values that a mesh carries at its nodes or in its cells. */
#ifndef MESH_DATA_H
#define MESH_DATA_H

#include "mesh/mesh.h"

/* The number of sites, which are the nodes or the cells. */
int data_site_count(const Mesh *mesh, DataSites sites);
double *data_at_site(const MeshData *data, int site);
/* Room for so many sites, with every value missing. */
double *data_missing(Scope *scope, int sites, int components);
/* The cells in which a value is missing, at a node or altogether. */
int data_gap_count(const Mesh *mesh, const MeshData *data);

/* The weighted sum of the values at some sites. Directions are first turned to agree with the one
 * of largest weight. A site of weight 0 may have no value. */
void data_combine(const MeshData *data, int count, const int *sites, const double *weights,
                  double *values);
/* The values at a point of a cell. */
void data_evaluate(const Mesh *mesh, const MeshData *data, int cell, Point reference,
                   double *values);
/* The gradient of the first component of nodal data there. */
Point data_gradient(const Mesh *mesh, const MeshData *data, int cell, Point reference);

/* Makes the signs of a vector's values irrelevant, also for the nodes that completed the cells. */
void data_make_direction(Scope *scope, const Mesh *mesh, MeshData *data);

#endif
