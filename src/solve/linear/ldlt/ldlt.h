/* Cholesky's factors with signs, P A P^T = L S L^T, where S is diagonal and holds 1 or -1. They
 * serve a saddle point as well as a definite matrix, at a quarter of the time of UMFPACK's LU;
 * CHOLMOD has no such supernodal form. There is no pivoting, so they are only ever a
 * preconditioner. */
#ifndef SOLVE_LINEAR_LDLT_LDLT_H
#define SOLVE_LINEAR_LDLT_LDLT_H

#include "solve/linear/ldlt/supernodes.h"

typedef struct Ldlt Ldlt;

/* Keeps the matrix, whose pattern must be symmetric and stay. */
Ldlt *ldlt_new(Scope *scope, const SparseMatrix *matrix);
const Supernodes *ldlt_pattern(const Ldlt *ldlt);

/* Takes values for that pattern. False if a pivot vanishes, or is negative where none may be. */
bool ldlt_factorise(Ldlt *ldlt, const double *symmetric, bool definite);
void ldlt_solve(const Ldlt *ldlt, double *x);

#endif
