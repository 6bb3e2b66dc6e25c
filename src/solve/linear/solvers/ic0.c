/* Incomplete Cholesky factors with no fill, IC(0): A is about (I + L) D (I + L^T), where L has the
 * pattern of A. They serve where the mass dominates a block. They are exact for the mass matrix of
 * a box of hexahedra, and need half the iterations of symmetric Gauss-Seidel. */
#include "solve/linear/block_solver.h"

typedef struct {
    BlockSolver solver;
    DiagonalBlock *block;
    int *starts, *columns; /* of L, by rows */
    float *values;
    double *reciprocals; /* of D */
} Ic0;

/* For the entry k of L, in (row, column): the sum of L[row][i] D[i] L[column][i] over i < column.
 * The two sorted rows are merged. */
static double overlap(const Ic0 *ic0, int row, int k)
{
    const int *columns = ic0->columns, *other = ic0->starts + columns[k];
    double sum = 0;
    for (int a = ic0->starts[row], b = other[0]; a < k && b < other[1];) {
        int i = columns[a], j = columns[b];
        if (i == j)
            sum += ic0->values[a] / ic0->reciprocals[i] * ic0->values[b];
        a += i <= j;
        b += j <= i;
    }
    return sum;
}

/* Fails if a pivot is not positive. */
static bool update(BlockSolver *solver)
{
    Ic0 *ic0 = (Ic0 *)solver;
    const SparseMatrix *matrix = &ic0->block->matrix;
    const double *symmetric = block_symmetric_part(ic0->block);
    for (int row = 0; row < matrix->size; row++) {
        const double *entry = symmetric + matrix->starts[row];
        double taken = 0;
        for (int k = ic0->starts[row]; k < ic0->starts[row + 1]; k++) {
            double rest = *entry++ - overlap(ic0, row, k);
            ic0->values[k] = (float)(rest * ic0->reciprocals[ic0->columns[k]]);
            taken += rest * ic0->values[k];
        }
        if (!(*entry > taken))
            return false;
        ic0->reciprocals[row] = 1 / (*entry - taken);
    }
    return true;
}

static void solve(BlockSolver *solver, double *x)
{
    const Ic0 *ic0 = (const Ic0 *)solver;
    const int *starts = ic0->starts, *columns = ic0->columns;
    const float *values = ic0->values;
    int size = ic0->block->matrix.size;
    for (int row = 0; row < size; row++) {
        double sum = x[row];
        for (int k = starts[row]; k < starts[row + 1]; k++)
            sum -= values[k] * x[columns[k]];
        x[row] = sum;
    }
    for (int row = 0; row < size; row++)
        x[row] *= ic0->reciprocals[row];
    for (int row = size - 1; row >= 0; row--) {
        double solved = x[row];
        for (int k = starts[row + 1] - 1; k >= starts[row]; k--)
            x[columns[k]] -= values[k] * solved;
    }
}

static SolverCost cost(const BlockSolver *solver)
{
    const SparseMatrix *matrix = &((const Ic0 *)solver)->block->matrix;
    double entries = matrix->starts[matrix->size];
    return cost_of_factors(IC0_OPERATIONS_PER_ENTRY * entries, entries);
}

BlockSolver *ic0_solver(DiagonalBlock *block)
{
    Scope *scope = block->scope;
    const SparseMatrix *matrix = &block->matrix;
    int size = matrix->size, entries = (matrix->starts[size] - size) / 2;
    Ic0 *ic0 = NEW(scope, Ic0, 1);
    *ic0 = (Ic0){.solver = {update, solve, cost},
                 .block = block,
                 .starts = NEW(scope, int, size + 1),
                 .columns = NEW(scope, int, entries),
                 .values = NEW(scope, float, entries),
                 .reciprocals = NEW(scope, double, size)};
    int next = 0;
    for (int row = 0; row < size; row++) {
        for (int k = matrix->starts[row]; matrix->rows[k] < row; k++)
            ic0->columns[next++] = matrix->rows[k];
        ic0->starts[row + 1] = next;
    }
    return &ic0->solver;
}
