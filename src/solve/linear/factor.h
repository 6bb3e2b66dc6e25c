/* Sparse direct factors. */
#ifndef SOLVE_LINEAR_FACTOR_H
#define SOLVE_LINEAR_FACTOR_H

#include "fem/operator/matrix.h"

typedef enum {
    FACTOR_KLU,
    FACTOR_UMFPACK,
    /* These take the symmetric part, and leave to UMFPACK a matrix that proves */
    FACTOR_DEFINITE, /* not to be definite, */
    FACTOR_SYMMETRIC /* or to be far from symmetric */
} FactorMethod;

typedef struct Factor Factor;

/* Keeps the matrix, whose pattern must stay. For the last two the pattern must be symmetric. */
Factor *factor_new(Scope *scope, const SparseMatrix *matrix, FactorMethod method);
/* Factorises the matrix's present values. False if it is singular. */
bool factor_update(Factor *factor);
void factor_solve(Factor *factor, double *x);

/* Of the latest factorisation: its arithmetic, and the entries that a solve reads. */
double factor_operations(const Factor *factor);
double factor_entries(const Factor *factor);

#endif
