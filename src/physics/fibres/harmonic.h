/* Harmonic functions on a mesh, solved for while a case is being read. */
#ifndef PHYSICS_FIBRES_HARMONIC_H
#define PHYSICS_FIBRES_HARMONIC_H

#include "fem/form/cells.h"

/* The function that is 0 at some nodes and 1 at others, with no flux through the rest of the cells'
 * surface. Each connected piece needs one such node. The data has four components: the value, and
 * the mean of the gradients that the cells around a node give it. */
MeshData harmonic_solve(Scope *scope, const Mesh *mesh, CellSet cells, IntList zeros, IntList ones);

#endif
