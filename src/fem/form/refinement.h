/* Two meshes in one problem. */
#ifndef FEM_FORM_REFINEMENT_H
#define FEM_FORM_REFINEMENT_H

#include "fem/form/problem.h"

/* Moves the fine fields of a finished problem to a mesh that is its own, refined so many times.
 * From then on cell sets, nodes and locations are those of the fine mesh, in which the coarse nodes
 * keep their numbers. The terms of coarse fields keep their faces and points. */
void problem_refine(Problem *problem, const Mesh *fine, int levels);

#endif
