/* Nodes that slide: the balance of forces along the normal gives way to normal . y = 0. */
#ifndef FEM_OPERATOR_NORMAL_CONSTRAINTS_H
#define FEM_OPERATOR_NORMAL_CONSTRAINTS_H

#include "fem/space/dofmap.h"

/* The rows of a node lose their part along `direction`, and gain (condition . y) along it. A node's
 * directions are orthonormal and leave out its set components, and on the other components each
 * equals its condition. */
typedef struct {
    const Field *field;
    int node, first; /* in the mesh, and in y */
    Point direction, condition;
} NormalRow;
typedef LIST(NormalRow) NormalRowList;

/* Drops the slides that add nothing to what already holds their node. */
NormalRowList normal_rows_new(Scope *scope, const DofMap *dofmap, const bool *is_dirichlet);

double normal_row_dot(const NormalRow *normal_row, Point along, const double *vector);
/* Makes the vector's part along the rail's direction equal to the value. */
void normal_row_replace(const NormalRow *normal_row, double value, double *vector);

#endif
