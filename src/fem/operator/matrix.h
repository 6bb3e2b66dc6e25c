/* The reduced Jacobian S as a sparse matrix, for factorising. A set unknown keeps only its 1.
 * Each rank has the part of its own cells, and S is the sum of those.
 * What passes through guests is left out, but for nodal fields that follow their host. */
#ifndef FEM_OPERATOR_MATRIX_H
#define FEM_OPERATOR_MATRIX_H

#include "fem/operator/system.h"

/* By columns, with rising rows in each. */
typedef struct {
    int size;
    int *starts, *rows;
    double *values;
} SparseMatrix;

typedef struct Assembly Assembly;

/* An entry between shared unknowns is kept if its row's group is not below its column's, so the
 * pattern is block lower triangular, and symmetric within a group. */
Assembly *assembly_new(Scope *scope, System *system, const int *block_of);
/* Fills the matrix from the latest linearisation. */
const SparseMatrix *assembly_update(Assembly *assembly);
/* Holds the sliding nodes by stiff springs, which is near enough for a preconditioner. */
void assembly_stiffen(Assembly *assembly, const double *scales, const double *row_sizes);

#endif
