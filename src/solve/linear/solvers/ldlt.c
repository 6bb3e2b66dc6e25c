/* Supernodal Cholesky factors with signs: P A P^T = L S L^T, where S is diagonal with entries of 1
 * or -1. They serve a saddle point as well as a definite matrix; CHOLMOD has no such supernodal
 * form. There is no pivoting, so they are only ever a preconditioner.
 *
 * The factorisation is left-looking: a supernode takes the updates from its descendants, always in
 * the same order, and is then factorised. So the number of threads changes no digit. */
#include <cblas.h>
#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>

#include "base/memory.h"
#include "base/simd.h"
#include "solve/linear/block_solver.h"
#include "solve/linear/solvers/ldlt_solve.h"

/* The rows of an earlier supernode that are columns of this one. */
typedef struct {
    int source, start, count;
} Update;
typedef LIST(Update) UpdateList;

/* One for each thread. */
typedef struct {
    int *positions; /* [row]: its index among the rows of the current supernode */
    double *product, *signed_rows;
} ThreadWork;

typedef struct {
    BlockSolver solver;
    DiagonalBlock *block;
    const SparseMatrix *matrix;
    Supernodes pattern;
    UpdateList *updates; /* [supernode] */
    double **factors;    /* [supernode][column][row] */
    double *signs, *diagonal;
    atomic_bool *ready;
    int threads;
    const int *owners; /* [supernode]: see supernodes_assign */
    ThreadWork *workspaces;
    LdltPanels *panels;
} Ldlt;

static void list_updates(Scope *scope, Ldlt *ldlt)
{
    const Supernodes *pattern = &ldlt->pattern;
    for (int s = 0; s < pattern->count; s++) {
        const Supernode *node = &pattern->items[s];
        for (int start = node->columns, end = start; start < node->height; start = end) {
            int target = pattern->supernode_of[node->rows[start]];
            while (end < node->height && pattern->supernode_of[node->rows[end]] == target)
                end++;
            PUSH(scope, ldlt->updates[target], (Update){s, start, end - start});
        }
    }
}

static void find_diagonal(Ldlt *ldlt, const double *values)
{
    const SparseMatrix *matrix = ldlt->matrix;
    for (int column = 0; column < matrix->size; column++) {
        int k = matrix->starts[column];
        while (matrix->rows[k] != column)
            k++;
        ldlt->diagonal[column] = values[k];
    }
}

/* A multiplier j gets -epsilon sum_i A_ij^2 / A_ii, a part of its Schur complement's diagonal. */
static double regularised(const Ldlt *ldlt, const double *values, int column)
{
    const SparseMatrix *matrix = ldlt->matrix;
    const double *diagonal = ldlt->diagonal;
    if (diagonal[column] > 0)
        return diagonal[column];
    double schur = 0;
    for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
        if (diagonal[matrix->rows[k]] > 0)
            schur += values[k] * values[k] / diagonal[matrix->rows[k]];
    return diagonal[column] - LDLT_REGULARISATION * schur;
}

/* Copies a supernode's columns from A. Until its pivots are known, `signs` holds the sizes of its
 * diagonal entries. */
static void load(const Ldlt *ldlt, const double *values, int s, const ThreadWork *work)
{
    const SparseMatrix *matrix = ldlt->matrix;
    const Supernodes *pattern = &ldlt->pattern;
    const Supernode *node = &pattern->items[s];
    double *dense = ldlt->factors[s];
    memset(dense, 0, sizeof(double) * (size_t)node->columns * (size_t)node->height);
    for (int i = 0; i < node->height; i++)
        work->positions[node->rows[i]] = i;
    for (int j = 0; j < node->columns; j++, dense += node->height) {
        int column = pattern->order[node->first + j];
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
            if (pattern->numbers[matrix->rows[k]] > node->first + j)
                dense[work->positions[pattern->numbers[matrix->rows[k]]]] = values[k];
        dense[j] = regularised(ldlt, values, column);
        ldlt->signs[node->first + j] = fabs(dense[j]);
    }
}

/* Subtracts an earlier supernode's L S L^T from supernode s. If its rows are consecutive in s, BLAS
 * does so in place. Otherwise the product is scattered, one run of consecutive rows at a time. */
FOR_EACH_PROCESSOR
static void subtract(const Ldlt *ldlt, int s, Update update, const ThreadWork *work)
{
    const Supernode *node = &ldlt->pattern.items[s];
    const Supernode *source = &ldlt->pattern.items[update.source];
    const int *rows = source->rows + update.start;
    const double *from = ldlt->factors[update.source] + update.start;
    int height = source->height - update.start, count = update.count;
    for (int k = 0; k < source->columns; k++) {
        double sign = ldlt->signs[source->first + k];
#pragma omp simd
        for (int j = 0; j < count; j++)
            work->signed_rows[k * count + j] =
                sign * from[(size_t)k * (size_t)source->height + (size_t)j];
    }
    int top = work->positions[rows[0]];
    bool one_run = work->positions[rows[height - 1]] - top == height - 1;
    size_t stride = (size_t)node->height;
    double *dense = ldlt->factors[s];
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, height, count, source->columns, -1, from,
                source->height, work->signed_rows, count, one_run,
                one_run ? dense + (size_t)top * (stride + 1) : work->product,
                one_run ? node->height : height);
    if (one_run)
        return;
    for (int start = 0, end = 0; start < height; start = end) {
        int offset = work->positions[rows[start]] - start;
        while (end < height && work->positions[rows[end]] - end == offset)
            end++;
        for (int j = 0; j < count && j < end; j++) {
            double *column = dense + (size_t)(rows[j] - node->first) * stride + offset;
            const double *product = work->product + (size_t)j * (size_t)height;
#pragma omp simd
            for (int i = start; i < end; i++)
                column[i] += product[i];
        }
    }
}

/* Factorises a supernode's square diagonal part, column by column. */
FOR_EACH_PROCESSOR
static bool factorise_square(const Supernode *node, double *dense, double *signs, bool definite)
{
    size_t stride = (size_t)node->height;
    int columns = node->columns;
    for (int j = 0; j < columns; j++) {
        double *column = dense + (size_t)j * stride;
        for (int k = 0; k < j; k++) {
            const double *earlier = dense + (size_t)k * stride;
            double factor = signs[k] * earlier[j];
#pragma omp simd
            for (int i = j; i < columns; i++)
                column[i] -= factor * earlier[i];
        }
        double pivot = definite ? column[j] : fabs(column[j]);
        if (!(pivot > LDLT_MIN_PIVOT * signs[j]))
            return false;
        signs[j] = copysign(1, column[j]);
        double scale = signs[j] / sqrt(fabs(column[j]));
        for (int i = j; i < columns; i++)
            column[i] *= scale;
    }
    return true;
}

static bool factorise_supernode(Ldlt *ldlt, const double *values, int s)
{
    const Supernode *node = &ldlt->pattern.items[s];
    const ThreadWork *work = &ldlt->workspaces[omp_get_thread_num()];
    double *dense = ldlt->factors[s], *signs = ldlt->signs + node->first;
    load(ldlt, values, s, work);
    EACH (update, ldlt->updates[s]) {
        while (!atomic_load(&ldlt->ready[update->source]))
            sched_yield();
        subtract(ldlt, s, *update, work);
    }
    if (!factorise_square(node, dense, signs, ldlt->block->definite))
        return false;
    int below = node->height - node->columns;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, below,
                node->columns, 1, dense, node->height, dense + node->columns, node->height);
    for (int j = 0; j < node->columns; j++)
        if (signs[j] < 0)
            cblas_dscal(below, -1, dense + (size_t)j * (size_t)node->height + node->columns, 1);
    atomic_store(&ldlt->ready[s], true);
    ldlt_panels_fill(ldlt->panels, s, dense, signs);
    return true;
}

/* After a failure the remaining supernodes are only marked, so that no thread waits for ever. */
static void visit(Ldlt *ldlt, const double *values, int s, atomic_bool *regular)
{
    if (*regular && !factorise_supernode(ldlt, values, s))
        *regular = false;
    atomic_store(&ldlt->ready[s], true);
}

/* Each thread factorises its own subtrees, and then takes the next free supernode above them. */
static bool factorise(Ldlt *ldlt, const double *values)
{
    int count = ldlt->pattern.count, threads = ldlt->threads;
    find_diagonal(ldlt, values);
    for (int s = 0; s < count; s++)
        atomic_store(&ldlt->ready[s], false);
    atomic_bool regular = true;
    atomic_int next = 0;
#pragma omp parallel if (threads > 1) num_threads(threads)
    {
        int team = omp_get_num_threads(), thread = omp_get_thread_num();
        for (int s = 0; s < count; s++)
            if (ldlt->owners[s] < threads && ldlt->owners[s] % team == thread)
                visit(ldlt, values, s, &regular);
        for (int s = next++; s < count; s = next++)
            if (ldlt->owners[s] == threads)
                visit(ldlt, values, s, &regular);
    }
    return regular;
}

/* Fails if a pivot vanishes, or is negative in a block that was declared definite. */
static bool update_factors(BlockSolver *solver)
{
    Ldlt *ldlt = (Ldlt *)solver;
    const double *values = block_symmetric_part(ldlt->block);
    int blas_threads = openblas_get_num_threads();
    openblas_set_num_threads(1); /* each of our threads calls BLAS */
    bool regular = factorise(ldlt, values);
    openblas_set_num_threads(blas_threads);
    return regular;
}

static void solve(BlockSolver *solver, double *x)
{
    ldlt_panels_solve(((Ldlt *)solver)->panels, x);
}

/* A solve reads L twice. */
static SolverCost cost(const BlockSolver *solver)
{
    const Supernodes *pattern = &((const Ldlt *)solver)->pattern;
    return cost_of_factors(pattern->operations, 2 * pattern->entries);
}

static void allocate_factors(Scope *scope, Ldlt *ldlt)
{
    const Supernodes *pattern = &ldlt->pattern;
    size_t entries = 0, max_height = 0;
    EACH (node, *pattern) {
        entries += (size_t)node->columns * (size_t)node->height;
        max_height = (size_t)node->height > max_height ? (size_t)node->height : max_height;
    }
    double *next = NEW(scope, double, entries);
    for (int s = 0; s < pattern->count; s++) {
        ldlt->factors[s] = next;
        next += (size_t)pattern->items[s].columns * (size_t)pattern->items[s].height;
    }
    for (int thread = 0; thread < ldlt->threads; thread++)
        ldlt->workspaces[thread] = (ThreadWork){
            .positions = NEW(scope, int, pattern->size),
            .product = NEW(scope, double, (max_height * MAX_SUPERNODE_COLUMNS)),
            .signed_rows = NEW(scope, double, (MAX_SUPERNODE_COLUMNS * MAX_SUPERNODE_COLUMNS))};
}

static long negative_pivots(const BlockSolver *solver)
{
    const Ldlt *ldlt = (const Ldlt *)solver;
    long count = 0;
    for (int i = 0; i < ldlt->pattern.size; i++)
        count += ldlt->signs[i] < 0;
    return count;
}

BlockSolver *ldlt_solver(DiagonalBlock *block)
{
    Scope *scope = block->scope;
    Supernodes pattern = supernodes_new(scope, &block->matrix);
    int threads =
        (int)fmin(omp_get_max_threads(), 1 + pattern.operations / LDLT_OPERATIONS_PER_THREAD);
    memory_reserve_for_blas(scope, threads);
    Ldlt *ldlt = NEW(scope, Ldlt, 1);
    *ldlt = (Ldlt){.solver = {update_factors, solve, cost, .negative_pivots = negative_pivots},
                   .block = block,
                   .matrix = &block->matrix,
                   .pattern = pattern,
                   .updates = NEW(scope, UpdateList, pattern.count),
                   .factors = NEW(scope, double *, pattern.count),
                   .signs = NEW(scope, double, pattern.size),
                   .diagonal = NEW(scope, double, pattern.size),
                   .ready = NEW(scope, atomic_bool, pattern.count),
                   .threads = threads,
                   .owners = supernodes_assign(scope, &pattern, threads),
                   .workspaces = NEW(scope, ThreadWork, threads)};
    list_updates(scope, ldlt);
    allocate_factors(scope, ldlt);
    ldlt->panels = ldlt_panels_new(scope, &ldlt->pattern, ldlt->owners, threads);
    return &ldlt->solver;
}
