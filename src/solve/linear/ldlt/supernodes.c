#include "solve/linear/ldlt/supernodes.h"

#include <cholmod.h>
#include <math.h>

long *widened(Scope *scope, const int *indices, int count)
{
    long *wide = NEW(scope, long, count);
    for (int i = 0; i < count; i++)
        wide[i] = indices[i];
    return wide;
}

void factors_run_out(Scope *scope, const SparseMatrix *matrix)
{
    fail(scope, MC_FAILED,
         "out of memory for the factors of %d unknowns; use a coarser mesh or a larger machine",
         matrix->size);
}

typedef struct {
    cholmod_common common;
    cholmod_factor *factor;
} Analysis;

static void release(void *object)
{
    Analysis *analysis = object;
    cholmod_l_free_factor(&analysis->factor, &analysis->common);
    cholmod_l_finish(&analysis->common);
}

static const cholmod_factor *analyse(Scope *scope, const SparseMatrix *matrix)
{
    Analysis *analysis = NEW(scope, Analysis, 1);
    cholmod_l_start(&analysis->common);
    scope_own(scope, analysis, release);
    analysis->common.print = 0;
    analysis->common.supernodal = CHOLMOD_SUPERNODAL;
    analysis->common.nmethods = 3; /* the better of minimum degree and nested dissection */
    size_t size = (size_t)matrix->size;
    int entries = matrix->starts[size];
    cholmod_sparse pattern = {.nrow = size,
                              .ncol = size,
                              .nzmax = (size_t)entries,
                              .p = widened(scope, matrix->starts, matrix->size + 1),
                              .i = widened(scope, matrix->rows, entries),
                              .stype = 1,
                              .itype = CHOLMOD_LONG,
                              .xtype = CHOLMOD_PATTERN,
                              .dtype = CHOLMOD_DOUBLE,
                              .sorted = true,
                              .packed = true};
    analysis->factor = cholmod_l_analyze(&pattern, &analysis->common);
    if (!analysis->factor)
        factors_run_out(scope, matrix);
    return analysis->factor;
}

static int *as_floats(Scope *scope, const SuiteSparse_long *wide, size_t count)
{
    int *single_precision = NEW(scope, int, count);
    for (size_t i = 0; i < count; i++)
        single_precision[i] = (int)wide[i];
    return single_precision;
}

Supernodes supernodes_new(Scope *scope, const SparseMatrix *matrix)
{
    Scope *temporary = scope_child(scope);
    const cholmod_factor *factor = analyse(temporary, matrix);
    const SuiteSparse_long *columns = factor->super, *starts = factor->pi;
    const int *rows = as_floats(scope, factor->s, (size_t)starts[factor->nsuper]);
    Supernodes all = {matrix->size, .order = as_floats(scope, factor->Perm, factor->n),
                      .numbers = NEW(scope, int, factor->n), .holders = NEW(scope, int, factor->n)};
    LIST(Supernode) list = {0};
    for (size_t s = 0; s < factor->nsuper; s++)
        for (int first = (int)columns[s]; first < columns[s + 1]; first += WIDEST_SUPERNODE) {
            long start = starts[s] + first - columns[s];
            Supernode node = {first, (int)fmin((double)(columns[s + 1] - first), WIDEST_SUPERNODE),
                              (int)(starts[s + 1] - start), .rows = rows + start};
            for (int k = 0; k < node.columns; k++) {
                all.holders[first + k] = list.count;
                all.numbers[all.order[first + k]] = first + k;
                all.entries += node.height - k;
                all.operations += (double)(node.height - k) * (node.height - k);
            }
            PUSH(scope, list, node);
        }
    EACH (node, list)
        node->parent = node->height > node->columns ? all.holders[node->rows[node->columns]] : -1;
    all.items = list.items;
    all.count = list.count;
    scope_free(temporary);
    return all;
}

/* Subtrees of at most this weight go, in order, each to the thread that has least. Returns the time
 * that a solve would take. */
static double deal_below(const Supernodes *all, const double *subtrees, double max, int threads,
                         double *loads, int *owners)
{
    for (int thread = 0; thread <= threads; thread++)
        loads[thread] = 0;
    for (int s = all->count - 1; s >= 0; s--) {
        const Supernode *node = &all->items[s];
        owners[s] = node->parent < 0 ? threads : owners[node->parent];
        if (subtrees[s] > max) {
            loads[threads] += (double)node->columns * node->height;
        } else if (owners[s] == threads) {
            for (int thread = owners[s] = 0; thread < threads; thread++)
                owners[s] = loads[thread] < loads[owners[s]] ? thread : owners[s];
            loads[owners[s]] += subtrees[s];
        }
    }
    double longest = 0;
    for (int thread = 0; thread < threads; thread++)
        longest = fmax(longest, loads[thread]);
    return longest + loads[threads];
}

const int *supernodes_deal(Scope *scope, const Supernodes *all, int threads)
{
    int *owners = NEW(scope, int, all->count);
    double *subtrees = NEW(scope, double, all->count), *loads = NEW(scope, double, threads + 1);
    double whole = 0;
    for (int s = 0; s < all->count; s++) {
        const Supernode *node = &all->items[s];
        subtrees[s] += (double)node->columns * node->height;
        *(node->parent < 0 ? &whole : &subtrees[node->parent]) += subtrees[s];
    }
    double best = whole, min = INFINITY;
    for (int trial = 0; trial < 60 && threads > 1; trial++) {
        double max = whole * pow(0.9, trial);
        double time = deal_below(all, subtrees, max, threads, loads, owners);
        best = time < min ? max : best;
        min = fmin(min, time);
    }
    deal_below(all, subtrees, best, threads, loads, owners);
    return owners;
}
