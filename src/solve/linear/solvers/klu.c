/* Sparse LU by KLU, which has the least overhead on a small matrix. */
#include <klu.h>

#include "solve/linear/block_solver.h"
#include "solve/linear/solvers/suitesparse.h"

typedef struct {
    BlockSolver solver;
    const DiagonalBlock *block;
    LongPattern pattern;
    klu_l_common common;
    klu_l_symbolic *symbolic;
    klu_l_numeric *numeric;
} Klu;

static bool update(BlockSolver *solver)
{
    Klu *klu = (Klu *)solver;
    const SparseMatrix *matrix = &klu->block->matrix;
    LongPattern pattern = klu->pattern;
    if (!klu->symbolic)
        klu->symbolic = klu_l_analyze(matrix->size, pattern.starts, pattern.rows, &klu->common);
    if (!klu->symbolic)
        factors_run_out(klu->block->scope, matrix);
    klu_l_free_numeric(&klu->numeric, &klu->common);
    klu->numeric =
        klu_l_factor(pattern.starts, pattern.rows, matrix->values, klu->symbolic, &klu->common);
    if (klu->common.status < KLU_OK)
        factors_run_out(klu->block->scope, matrix);
    if (!klu->numeric)
        return false;
    klu_l_flops(klu->symbolic, klu->numeric, &klu->common);
    return true;
}

static void solve(BlockSolver *solver, double *x)
{
    Klu *klu = (Klu *)solver;
    klu_l_solve(klu->symbolic, klu->numeric, klu->block->matrix.size, 1, x, &klu->common);
}

static SolverCost cost(const BlockSolver *solver)
{
    const Klu *klu = (const Klu *)solver;
    return cost_of_factors(klu->common.flops, (double)(klu->numeric->lnz + klu->numeric->unz));
}

static void release(void *object)
{
    Klu *klu = object;
    klu_l_free_numeric(&klu->numeric, &klu->common);
    klu_l_free_symbolic(&klu->symbolic, &klu->common);
}

BlockSolver *klu_solver(DiagonalBlock *block)
{
    Klu *klu = NEW(block->scope, Klu, 1);
    *klu = (Klu){.solver = {update, solve, cost},
                 .block = block,
                 .pattern = long_pattern(block->scope, &block->matrix)};
    klu_l_defaults(&klu->common);
    return scope_own(block->scope, klu, release);
}
