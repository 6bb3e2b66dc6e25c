/* Sparse direct factors, from SuiteSparse. */
#ifndef SOLVE_FACTOR_H
#define SOLVE_FACTOR_H

#include "fem/matrix.h"

typedef enum {
    FACTOR_KLU,
    FACTOR_UMFPACK,
    FACTOR_CHOLMOD,   /* of the symmetric part; UMFPACK steps in while that is not definite, */
    FACTOR_INCOMPLETE /* and this while the mass dominates */
} FactorMethod;

typedef struct Factor Factor;

/* Keeps the matrix, whose pattern must stay. For CHOLMOD the pattern must be symmetric. */
Factor *factor_new(Scope *scope, const SparseMatrix *matrix, FactorMethod method);
/* Factorises the matrix's present values. False if it is singular. */
bool factor_update(Factor *factor);
void factor_solve(Factor *factor, double *x);

/* Of the latest factorisation: its arithmetic, and the entries that a solve reads. */
double factor_operations(const Factor *factor);
double factor_entries(const Factor *factor);

#endif
