/* What the solvers that call SuiteSparse have in common. */
#ifndef SOLVE_LINEAR_SOLVERS_SUITESPARSE_H
#define SOLVE_LINEAR_SOLVERS_SUITESPARSE_H

#include <SuiteSparse_config.h>

#include "fem/operator/matrix.h"

/* A matrix's pattern with 64-bit indices, since its factors may need them. */
typedef struct {
    SuiteSparse_long *starts, *rows;
} LongPattern;

LongPattern long_pattern(Scope *scope, const SparseMatrix *matrix);
_Noreturn void factors_run_out(Scope *scope, const SparseMatrix *matrix);

#endif
