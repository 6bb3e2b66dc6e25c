#include "solve/linear/solvers/supernodes.h"

#include <cholmod.h>
#include <math.h>

#include "solve/linear/solvers/suitesparse.h"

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
    LongPattern indices = long_pattern(scope, matrix);
    cholmod_sparse pattern = {.nrow = size,
                              .ncol = size,
                              .nzmax = (size_t)entries,
                              .p = indices.starts,
                              .i = indices.rows,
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

static int *as_ints(Scope *scope, const SuiteSparse_long *wide, size_t count)
{
    int *ints = NEW(scope, int, count);
    for (size_t i = 0; i < count; i++)
        ints[i] = (int)wide[i];
    return ints;
}

Supernodes supernodes_new(Scope *scope, const SparseMatrix *matrix)
{
    Scope *temporary = scope_child(scope);
    const cholmod_factor *factor = analyse(temporary, matrix);
    const SuiteSparse_long *columns = factor->super, *starts = factor->pi;
    const int *rows = as_ints(scope, factor->s, (size_t)starts[factor->nsuper]);
    Supernodes all = {.size = matrix->size,
                      .order = as_ints(scope, factor->Perm, factor->n),
                      .numbers = NEW(scope, int, factor->n),
                      .supernode_of = NEW(scope, int, factor->n)};
    LIST(Supernode) list = {0};
    for (size_t s = 0; s < factor->nsuper; s++)
        for (int first = (int)columns[s]; first < columns[s + 1]; first += MAX_SUPERNODE_COLUMNS) {
            long start = starts[s] + first - columns[s];
            Supernode node = {
                .first = first,
                .columns = (int)fmin((double)(columns[s + 1] - first), MAX_SUPERNODE_COLUMNS),
                .height = (int)(starts[s + 1] - start),
                .rows = rows + start};
            for (int k = 0; k < node.columns; k++) {
                all.supernode_of[first + k] = list.count;
                all.numbers[all.order[first + k]] = first + k;
                all.entries += node.height - k;
                all.operations += (double)(node.height - k) * (node.height - k);
            }
            PUSH(scope, list, node);
        }
    EACH (node, list)
        node->parent =
            node->height > node->columns ? all.supernode_of[node->rows[node->columns]] : -1;
    all.items = list.items;
    all.count = list.count;
    scope_free(temporary);
    return all;
}

/* Gives each maximal subtree with at most `max` entries to the thread with the smallest load so
 * far. Returns the time that a solve would take, in entries. */
static double assign_subtrees(const Supernodes *all, const double *subtrees, double max,
                              int threads, double *loads, int *owners)
{
    for (int thread = 0; thread <= threads; thread++)
        loads[thread] = 0;
    for (int s = all->count - 1; s >= 0; s--) {
        const Supernode *node = &all->items[s];
        owners[s] = node->parent < 0 ? threads : owners[node->parent];
        if (subtrees[s] > max) {
            loads[threads] += (double)node->columns * node->height;
        } else if (owners[s] == threads) {
            int idlest = 0;
            for (int thread = 1; thread < threads; thread++)
                if (loads[thread] < loads[idlest])
                    idlest = thread;
            owners[s] = idlest;
            loads[idlest] += subtrees[s];
        }
    }
    double longest = 0;
    for (int thread = 0; thread < threads; thread++)
        longest = fmax(longest, loads[thread]);
    return longest + loads[threads];
}

const int *supernodes_assign(Scope *scope, const Supernodes *all, int threads)
{
    int *owners = NEW(scope, int, all->count);
    double *subtrees = NEW(scope, double, all->count), *loads = NEW(scope, double, threads + 1);
    double whole = 0;
    for (int s = 0; s < all->count; s++) {
        const Supernode *node = &all->items[s];
        subtrees[s] += (double)node->columns * node->height;
        if (node->parent < 0)
            whole += subtrees[s];
        else
            subtrees[node->parent] += subtrees[s];
    }
    /* Tries limits on a subtree that fall geometrically, from the whole tree to 0.2% of it. */
    double best = whole, min = INFINITY;
    int trials = threads > 1 ? 60 : 0;
    for (int trial = 0; trial < trials; trial++) {
        double max = whole * pow(0.9, trial);
        double time = assign_subtrees(all, subtrees, max, threads, loads, owners);
        best = time < min ? max : best;
        min = fmin(min, time);
    }
    assign_subtrees(all, subtrees, best, threads, loads, owners);
    return owners;
}
