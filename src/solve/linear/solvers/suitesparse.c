#include "solve/linear/solvers/suitesparse.h"

static SuiteSparse_long *widened(Scope *scope, const int *indices, int count)
{
    SuiteSparse_long *wide = NEW(scope, SuiteSparse_long, count);
    for (int i = 0; i < count; i++)
        wide[i] = indices[i];
    return wide;
}

LongPattern long_pattern(Scope *scope, const SparseMatrix *matrix)
{
    return (LongPattern){.starts = widened(scope, matrix->starts, matrix->size + 1),
                         .rows = widened(scope, matrix->rows, matrix->starts[matrix->size])};
}

void factors_run_out(Scope *scope, const SparseMatrix *matrix)
{
    fail(scope, MC_FAILED,
         "out of memory for the factors of %d unknowns; use a coarser mesh or a larger machine",
         matrix->size);
}
