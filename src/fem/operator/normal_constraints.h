/* Constraints normal . u = 0 on the nodes of a vector field, imposed without rotating its dofs. */
#ifndef FEM_OPERATOR_NORMAL_CONSTRAINTS_H
#define FEM_OPERATOR_NORMAL_CONSTRAINTS_H

#include "fem/space/dofmap.h"

/* The rows r of a node become r - (d . r) d + (n . u) d, where d is `direction` and n is `normal`.
 * The directions of a node are orthonormal, and are zero in its Dirichlet components. In the other
 * components d = n. So n is a combination of the node's given normals, and not of unit length. */
typedef struct {
    const Field *field;
    int node;  /* of the mesh */
    int first; /* its first dof */
    Point direction, normal;
} NormalRow;
typedef LIST(NormalRow) NormalRowList;

/* Drops the constraints that add almost nothing to those that their node already has. */
NormalRowList normal_rows_new(Scope *scope, const DofMap *dofmap, const bool *is_dirichlet);

/* The scalar product of `along` with the node's entries of a vector like y. */
double normal_row_dot(const NormalRow *row, Point along, const double *vector);
/* Makes the part of those entries along the row's direction equal to the value. */
void normal_row_replace(const NormalRow *row, double value, double *vector);

#endif
