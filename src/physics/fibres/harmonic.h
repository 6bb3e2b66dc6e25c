/* The Laplace problems of a fibre rule. */
#ifndef PHYSICS_FIBRES_HARMONIC_H
#define PHYSICS_FIBRES_HARMONIC_H

#include "case/steady_step.h"

/* A potential's value, and then its gradient. */
enum { POTENTIAL_COMPONENTS = 4 };

/* Poses the problem of the harmonic function that is 0 at some nodes and 1 at others, with no flux
 * through the rest of the cells' surface. Each connected piece needs one such node.
 *
 * Solving the step fills in `result`, in the scope, and frees the problem. The gradient at a node
 * is the mean of those in the cells around it. */
SteadyStep harmonic_pose(Scope *scope, const Mesh *mesh, CellSet cells, IntList zeros, IntList ones,
                         MeshData *result);

#endif
