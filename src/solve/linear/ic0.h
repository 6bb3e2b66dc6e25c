/* Where the mass dominates a block, it needs no factorisation: a sweep forth and back through its
 * own pattern does as well. The entries are corrected as in Cholesky's method with no fill, which
 * is exact for the mass of a box of hexahedra, and halves the iterations of plain Gauss-Seidel. */
#ifndef SOLVE_LINEAR_IC0_H
#define SOLVE_LINEAR_IC0_H

#include "fem/operator/matrix.h"

typedef struct Incomplete Incomplete;

/* Whether that would solve a definite matrix at less cost than factors. */
bool incomplete_suffices(const SparseMatrix *matrix);

/* Keeps the matrix, whose pattern must be symmetric and stay. */
Incomplete *incomplete_new(Scope *scope, const SparseMatrix *matrix);
/* Takes values for that pattern. False if a pivot is not positive. */
bool incomplete_fill(Incomplete *incomplete, const double *symmetric);
void incomplete_solve(const Incomplete *incomplete, double *x);

#endif
