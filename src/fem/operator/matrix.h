/* The condensed Jacobian S as a sparse matrix, for the preconditioner. The row and the column of a
 * Dirichlet dof have only a 1 on the diagonal. Each rank assembles its own cells, and S is the sum
 * over the ranks. Couplings through interpolated fields would widen the pattern and are left out,
 * except those through a nodal field to its host. */
#ifndef FEM_OPERATOR_MATRIX_H
#define FEM_OPERATOR_MATRIX_H

#include "fem/operator/system.h"

/* Compressed sparse columns, with ascending rows in each. */
typedef struct {
    int size;
    int *starts, *rows;
    double *values;
} SparseMatrix;

typedef struct Assembly Assembly;

/* block_of gives the block of each dof before the scalars. An entry is kept unless its row is of an
 * earlier block than its column. So the pattern is block lower triangular with a border for the
 * scalars, and it is symmetric within a block. */
Assembly *assembly_new(Scope *scope, System *system, const int *block_of);
/* Fills the matrix from the latest linearisation. */
const SparseMatrix *assembly_update(Assembly *assembly);
/* Adds a penalty k d d^T for the direction d of each normal constraint, which is near enough for a
 * preconditioner. row_sizes[i] is the sum over j of |S_ij| scales[j]. */
void assembly_stiffen(Assembly *assembly, const double *scales, const double *row_sizes);

#endif
