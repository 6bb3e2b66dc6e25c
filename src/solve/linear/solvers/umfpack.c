/* Sparse LU by UMFPACK. It pivots, and so takes any regular matrix. */
#include <cblas.h>
#include <string.h>
#include <umfpack.h>

#include "base/memory.h"
#include "solve/linear/block_solver.h"
#include "solve/linear/solvers/suitesparse.h"

typedef struct {
    BlockSolver solver;
    const DiagonalBlock *block;
    LongPattern pattern;
    double control[UMFPACK_CONTROL];
    void *symbolic, *numeric;
    double operations, entries; /* of the latest factors */
    double *rhs, *work;
    SuiteSparse_long *index_work;
} Umfpack;

static bool update(BlockSolver *solver)
{
    Umfpack *lu = (Umfpack *)solver;
    const SparseMatrix *matrix = &lu->block->matrix;
    LongPattern pattern = lu->pattern;
    double info[UMFPACK_INFO];
    if (!lu->symbolic)
        umfpack_dl_symbolic(matrix->size, matrix->size, pattern.starts, pattern.rows,
                            matrix->values, &lu->symbolic, lu->control, info);
    if (!lu->symbolic)
        factors_run_out(lu->block->scope, matrix);
    umfpack_dl_free_numeric(&lu->numeric);

    int threads = openblas_get_num_threads();
    if (lu->operations < BLAS_THREADS_MIN_OPERATIONS && matrix->size < BLAS_THREADS_MIN_DOFS)
        openblas_set_num_threads(1);
    SuiteSparse_long status = umfpack_dl_numeric(pattern.starts, pattern.rows, matrix->values,
                                                 lu->symbolic, &lu->numeric, lu->control, info);
    openblas_set_num_threads(threads);

    if (status == UMFPACK_ERROR_out_of_memory)
        factors_run_out(lu->block->scope, matrix);
    lu->operations = info[UMFPACK_FLOPS];
    lu->entries = info[UMFPACK_LNZ] + info[UMFPACK_UNZ];
    return status == UMFPACK_OK;
}

static void solve(BlockSolver *solver, double *x)
{
    Umfpack *lu = (Umfpack *)solver;
    memcpy(lu->rhs, x, sizeof(double) * (size_t)lu->block->matrix.size);
    umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, x, lu->rhs, lu->numeric, lu->control, NULL,
                      lu->index_work, lu->work);
}

static SolverCost cost(const BlockSolver *solver)
{
    const Umfpack *lu = (const Umfpack *)solver;
    return cost_of_factors(lu->operations, lu->entries);
}

static void release(void *object)
{
    Umfpack *lu = object;
    umfpack_dl_free_numeric(&lu->numeric);
    umfpack_dl_free_symbolic(&lu->symbolic);
}

BlockSolver *umfpack_solver(DiagonalBlock *block)
{
    Scope *scope = block->scope;
    int size = block->matrix.size;
    memory_reserve_for_blas(scope, 1);
    Umfpack *lu = NEW(scope, Umfpack, 1);
    *lu = (Umfpack){.solver = {update, solve, cost},
                    .block = block,
                    .pattern = long_pattern(scope, &block->matrix),
                    .rhs = NEW(scope, double, size),
                    .work = NEW(scope, double, size),
                    .index_work = NEW(scope, SuiteSparse_long, size)};
    umfpack_dl_defaults(lu->control);
    lu->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    lu->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
    lu->control[UMFPACK_IRSTEP] = 0; /* FGMRES does the iterative refinement */
    return scope_own(scope, lu, release);
}
