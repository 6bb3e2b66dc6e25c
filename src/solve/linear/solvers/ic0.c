/* Incomplete Cholesky factors with no fill, IC(0): A is about (I + L) D (I + L^T), where L has the
 * pattern of A. They serve where the mass dominates a block. They are exact for the mass matrix of
 * a box of hexahedra, and need half the iterations of symmetric Gauss-Seidel. */
#include <omp.h>

#include "solve/linear/block_solver.h"
#include "solve/linear/solvers/ic0_solve.h"

typedef struct {
    BlockSolver solver;
    const SparseMatrix *matrix;
    Ic0Ordering ordering;
    RowPattern lower; /* of L, in that ordering */
    int *sources;     /* [entry of L]: its index in the matrix */
    int *diagonals;   /* [row]: likewise, or -1 for a gap */
    Ic0Slices *slices;
    float *values;
    double *pivots, *work; /* [row] */
} Ic0;

/* Whether a row couples to one of an earlier part. */
static bool is_separator(const SparseMatrix *matrix, int row, int first)
{
    return matrix->rows[matrix->starts[row]] < first;
}

static void close_part(Scope *scope, Ic0Ordering *ordering)
{
    while (ordering->order.count % LANES)
        PUSH(scope, ordering->order, IC0_GAP);
    PUSH(scope, ordering->starts, ordering->order.count);
}

/* Every other part runs backwards, so that two are eliminated towards the separator between them.
 * Those factors are as exact as the ones in the natural order. */
static Ic0Ordering order_rows(Scope *scope, const SparseMatrix *matrix, long threads)
{
    Ic0Ordering ordering = {.threads = (int)threads};
    IntList separators = {0};
    close_part(scope, &ordering);
    for (long part = 0; part < threads; part++) {
        int first = (int)(matrix->size * part / threads);
        int end = (int)(matrix->size * (part + 1) / threads);
        for (int i = first; i < end; i++) {
            int row = part % 2 ? first + end - 1 - i : i;
            if (is_separator(matrix, row, first))
                PUSH(scope, separators, row);
            else
                PUSH(scope, ordering.order, row);
        }
        close_part(scope, &ordering);
    }
    if (separators.count > IC0_MAX_SEPARATOR * matrix->size)
        return order_rows(scope, matrix, threads / 2);
    EACH (row, separators)
        PUSH(scope, ordering.order, *row);
    close_part(scope, &ordering);
    return ordering;
}

/* Going through the columns in order gives each row its entries in order. */
static void find_pattern(Scope *scope, Ic0 *ic0)
{
    const SparseMatrix *matrix = ic0->matrix;
    IntList order = ic0->ordering.order;
    Scope *temporary = scope_child(scope);
    int *numbers = NEW(temporary, int, matrix->size), *starts = NEW(scope, int, order.count + 2);
    for (int row = 0; row < order.count; row++)
        if (order.items[row] != IC0_GAP)
            numbers[order.items[row]] = row;
    for (int column = 0; column < matrix->size; column++)
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
            starts[numbers[matrix->rows[k]] + 2] += numbers[matrix->rows[k]] > numbers[column];
    for (int row = 0; row < order.count; row++)
        starts[row + 2] += starts[row + 1];
    int entries = starts[order.count + 1];
    ic0->lower = (RowPattern){order.count, order.count, starts, NEW(scope, int, entries)};
    ic0->sources = NEW(scope, int, entries);
    ic0->diagonals = NEW(scope, int, order.count);
    for (int column = 0; column < order.count; column++) {
        int given = order.items[column];
        ic0->diagonals[column] = -1;
        if (given == IC0_GAP)
            continue;
        for (int k = matrix->starts[given]; k < matrix->starts[given + 1]; k++) {
            int row = numbers[matrix->rows[k]];
            if (row == column)
                ic0->diagonals[column] = k;
            if (row > column) {
                ic0->lower.indices[starts[row + 1]] = column;
                ic0->sources[starts[row + 1]++] = k;
            }
        }
    }
    scope_free(temporary);
}

/* The work vector holds the finished entries of this row of L D, and is otherwise zero. */
static bool factorise_row(const Ic0 *ic0, int row)
{
    const int *starts = ic0->lower.starts, *columns = ic0->lower.indices;
    double pivot = ic0->diagonals[row] < 0 ? 1 : ic0->matrix->values[ic0->diagonals[row]];
    for (int k = starts[row]; k < starts[row + 1]; k++) {
        int column = columns[k];
        double rest = ic0->matrix->values[ic0->sources[k]];
        for (int j = starts[column]; j < starts[column + 1]; j++)
            rest -= ic0->values[j] * ic0->work[columns[j]];
        ic0->work[column] = rest;
        ic0->values[k] = (float)(rest / ic0->pivots[column]);
        pivot -= rest * ic0->values[k];
    }
    for (int k = starts[row]; k < starts[row + 1]; k++)
        ic0->work[columns[k]] = 0;
    ic0->pivots[row] = pivot;
    return pivot > 0;
}

static bool factorise_part(const Ic0 *ic0, int part)
{
    const int *starts = ic0->ordering.starts.items;
    for (int row = starts[part]; row < starts[part + 1]; row++)
        if (!factorise_row(ic0, row))
            return false;
    return true;
}

/* It reads the lower triangle alone, and fails if a pivot is not positive. */
static bool update(BlockSolver *solver)
{
    const Ic0 *ic0 = (Ic0 *)solver;
    int threads = ic0->ordering.threads;
    bool positive = true;
#pragma omp parallel for if (threads > 1) num_threads(threads) reduction(&& : positive)
    for (int part = 0; part < threads; part++)
        positive = factorise_part(ic0, part) && positive;
    if (!positive || !factorise_part(ic0, threads))
        return false;
    ic0_slices_fill(ic0->slices, ic0->values, ic0->pivots);
    return true;
}

static void solve(BlockSolver *solver, double *x)
{
    const Ic0 *ic0 = (const Ic0 *)solver;
    ic0_slices_solve(ic0->slices, ic0->matrix->size, x);
}

static SolverCost cost(const BlockSolver *solver)
{
    const SparseMatrix *matrix = ((const Ic0 *)solver)->matrix;
    double entries = matrix->starts[matrix->size];
    return cost_of_factors(IC0_OPERATIONS_PER_ENTRY * entries, entries);
}

BlockSolver *ic0_solver(DiagonalBlock *block)
{
    Scope *scope = block->scope;
    long threads = 1 + block->matrix.size / IC0_ROWS_PER_THREAD;
    threads = threads < omp_get_max_threads() ? threads : omp_get_max_threads();
    Ic0 *ic0 = NEW(scope, Ic0, 1);
    *ic0 = (Ic0){.solver = {update, solve, cost},
                 .matrix = &block->matrix,
                 .ordering = order_rows(scope, &block->matrix, threads)};
    find_pattern(scope, ic0);
    ic0->slices = ic0_slices_new(scope, &ic0->ordering, &ic0->lower);
    ic0->values = NEW(scope, float, ic0->lower.starts[ic0->lower.rows]);
    ic0->pivots = NEW(scope, double, ic0->lower.rows);
    ic0->work = NEW(scope, double, ic0->lower.rows);
    return &ic0->solver;
}
