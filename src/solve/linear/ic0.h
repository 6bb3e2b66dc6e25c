/* Where the mass dominates a block, it needs no factorisation: a sweep forth and back through its
 * own pattern does as well. The entries are corrected as in Cholesky's method with no fill, which
 * is exact for the mass of a box of hexahedra, and halves the iterations of plain Gauss-Seidel. */
#ifndef SOLVE_LINEAR_IC0_H
#define SOLVE_LINEAR_IC0_H

#include "fem/operator/matrix.h"

typedef struct Ic0 Ic0;

/* Whether that would solve a definite matrix at less cost than factors. */
bool ic0_suffices(const SparseMatrix *matrix);

/* Keeps the matrix, whose pattern must be symmetric and stay. */
Ic0 *ic0_new(Scope *scope, const SparseMatrix *matrix);
/* Takes values for that pattern. False if a pivot is not positive. */
bool ic0_fill(Ic0 *ic0, const double *symmetric);
void ic0_solve(const Ic0 *ic0, double *x);

#endif
