#include "solve/factor.h"

#include <cblas.h>
#include <klu.h>
#include <omp.h>
#include <string.h>
#include <umfpack.h>

#include "solve/incomplete.h"
#include "solve/panels.h"

typedef SuiteSparse_long Index;

static const double WORTH_THREADS = 3e9; /* operations, which are known after the first time */
enum { MOST_FOR_ONE_THREAD = 50000 };

struct Factor {
    Scope *scope;
    const SparseMatrix *matrix;
    FactorMethod method, used;
    Incomplete *incomplete;
    Index *starts, *rows;
    double operations, entries;
    double *work;
    struct {
        klu_l_common common;
        klu_l_symbolic *symbolic;
        klu_l_numeric *numeric;
    } klu;
    struct {
        double control[UMFPACK_CONTROL];
        void *symbolic, *numeric;
        Index *work;
    } umfpack;
    struct {
        cholmod_common common;
        cholmod_factor *factor;
        Panels *panels;
        double *symmetric;
    } cholmod;
};

static void release(void *object)
{
    Factor *factor = object;
    klu_l_free_numeric(&factor->klu.numeric, &factor->klu.common);
    klu_l_free_symbolic(&factor->klu.symbolic, &factor->klu.common);
    umfpack_dl_free_numeric(&factor->umfpack.numeric);
    umfpack_dl_free_symbolic(&factor->umfpack.symbolic);
    cholmod_common *common = &factor->cholmod.common;
    cholmod_l_free_factor(&factor->cholmod.factor, common);
    cholmod_l_finish(common);
}

static Index *widen(Scope *scope, const int *narrow, int count)
{
    Index *wide = NEW(scope, Index, count);
    for (int i = 0; i < count; i++)
        wide[i] = narrow[i];
    return wide;
}

Factor *factor_new(Scope *scope, const SparseMatrix *matrix, FactorMethod method)
{
    int size = matrix->size, entries = matrix->starts[size];
    Factor *factor = NEW(scope, Factor, 1);
    *factor = (Factor){.scope = scope,
                       .matrix = matrix,
                       .method = method,
                       .starts = widen(scope, matrix->starts, size + 1),
                       .work = NEW(scope, double, 2 * (size_t)size)};
    klu_l_defaults(&factor->klu.common);
    umfpack_dl_defaults(factor->umfpack.control);
    factor->umfpack.control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    factor->umfpack.control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
    factor->umfpack.control[UMFPACK_IRSTEP] = 0; /* FGMRES refines */
    factor->umfpack.work = NEW(scope, Index, size);
    cholmod_l_start(&factor->cholmod.common);
    factor->cholmod.common.print = 0;
    factor->cholmod.common.supernodal = CHOLMOD_SUPERNODAL;
    factor->cholmod.common.quick_return_if_not_posdef = true;
    factor->cholmod.common.nmethods = 3; /* the better of minimum degree and nested dissection */
    factor->cholmod.symmetric = NEW(scope, double, method == FACTOR_CHOLMOD ? entries : 0);
    return scope_own(scope, factor, release);
}

static void require_memory(const Factor *factor, bool had_enough)
{
    if (!had_enough)
        fail(factor->scope, MC_FAILED,
             "out of memory for the factors of %d unknowns; use a coarser mesh or a larger machine",
             factor->matrix->size);
}

static bool update_klu(Factor *factor)
{
    klu_l_common *common = &factor->klu.common;
    if (!factor->klu.symbolic)
        factor->klu.symbolic =
            klu_l_analyze(factor->matrix->size, factor->starts, factor->rows, common);
    require_memory(factor, factor->klu.symbolic);
    klu_l_free_numeric(&factor->klu.numeric, common);
    factor->klu.numeric = klu_l_factor(factor->starts, factor->rows, factor->matrix->values,
                                       factor->klu.symbolic, common);
    require_memory(factor, common->status >= KLU_OK);
    if (!factor->klu.numeric)
        return false;
    klu_l_flops(factor->klu.symbolic, factor->klu.numeric, common);
    factor->operations = common->flops;
    factor->entries = (double)(factor->klu.numeric->lnz + factor->klu.numeric->unz);
    return true;
}

static bool update_umfpack(Factor *factor)
{
    double info[UMFPACK_INFO];
    const SparseMatrix *matrix = factor->matrix;
    if (!factor->umfpack.symbolic)
        umfpack_dl_symbolic(matrix->size, matrix->size, factor->starts, factor->rows,
                            matrix->values, &factor->umfpack.symbolic, factor->umfpack.control,
                            info);
    require_memory(factor, factor->umfpack.symbolic);
    umfpack_dl_free_numeric(&factor->umfpack.numeric);
    Index status =
        umfpack_dl_numeric(factor->starts, factor->rows, matrix->values, factor->umfpack.symbolic,
                           &factor->umfpack.numeric, factor->umfpack.control, info);
    require_memory(factor, status != UMFPACK_ERROR_out_of_memory);
    factor->operations = info[UMFPACK_FLOPS];
    factor->entries = info[UMFPACK_LNZ] + info[UMFPACK_UNZ];
    return status == UMFPACK_OK;
}

/* With a symmetric pattern and rising rows, the mirror images come in order in each column. */
static void take_symmetric_part(Factor *factor)
{
    const SparseMatrix *matrix = factor->matrix;
    Index *next =
        memcpy(factor->umfpack.work, factor->starts, sizeof(Index) * (size_t)matrix->size);
    for (int k = 0; k < matrix->starts[matrix->size]; k++)
        factor->cholmod.symmetric[k] =
            (matrix->values[k] + matrix->values[next[matrix->rows[k]]++]) / 2;
}

static bool update_cholmod(Factor *factor)
{
    cholmod_common *common = &factor->cholmod.common;
    size_t size = (size_t)factor->matrix->size;
    cholmod_sparse matrix = {.nrow = size,
                             .ncol = size,
                             .nzmax = (size_t)factor->starts[size],
                             .p = factor->starts,
                             .i = factor->rows,
                             .x = factor->cholmod.symmetric,
                             .stype = 1,
                             .itype = CHOLMOD_LONG,
                             .xtype = CHOLMOD_REAL,
                             .dtype = CHOLMOD_DOUBLE,
                             .sorted = true,
                             .packed = true};
    if (!factor->cholmod.factor)
        factor->cholmod.factor = cholmod_l_analyze(&matrix, common);
    require_memory(factor, factor->cholmod.factor);
    /* CHOLMOD's own loops ask for four threads whatever the user has set, and gain nothing. */
    int levels = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
    cholmod_l_factorize(&matrix, factor->cholmod.factor, common);
    omp_set_max_active_levels(levels);
    require_memory(factor, common->status >= CHOLMOD_OK);
    factor->operations = common->fl;
    factor->entries = 2 * common->lnz;
    if (common->status == CHOLMOD_NOT_POSDEF)
        return false;
    if (!factor->cholmod.panels)
        factor->cholmod.panels = panels_new(factor->scope, factor->cholmod.factor);
    panels_fill(factor->cholmod.panels);
    return true;
}

static bool update_incomplete(Factor *factor)
{
    const SparseMatrix *matrix = factor->matrix;
    if (!factor->incomplete)
        factor->incomplete = incomplete_new(factor->scope, matrix);
    factor->entries = matrix->starts[matrix->size];
    factor->operations = 100 * factor->entries; /* as slow as so many of BLAS's */
    return incomplete_fill(factor->incomplete, factor->cholmod.symmetric);
}

static bool update(Factor *factor)
{
    const SparseMatrix *matrix = factor->matrix;
    factor->used = factor->method;
    if (factor->method == FACTOR_CHOLMOD) {
        take_symmetric_part(factor);
        if (incomplete_suffices(matrix) && update_incomplete(factor)) {
            factor->used = FACTOR_INCOMPLETE;
            return true;
        }
    }
    if (!factor->rows)
        factor->rows = widen(factor->scope, matrix->rows, matrix->starts[matrix->size]);
    if (factor->method == FACTOR_KLU)
        return update_klu(factor);
    if (factor->method == FACTOR_CHOLMOD && update_cholmod(factor))
        return true;
    factor->used = FACTOR_UMFPACK;
    return update_umfpack(factor);
}

/* BLAS has threads of its own, which cost more to wake than a small factorisation gains. */
bool factor_update(Factor *factor)
{
    int threads = openblas_get_num_threads();
    if (factor->operations < WORTH_THREADS && factor->matrix->size < MOST_FOR_ONE_THREAD)
        openblas_set_num_threads(1);
    bool regular = update(factor);
    openblas_set_num_threads(threads);
    return regular;
}

void factor_solve(Factor *factor, double *x)
{
    size_t size = (size_t)factor->matrix->size;
    if (factor->used == FACTOR_KLU) {
        klu_l_solve(factor->klu.symbolic, factor->klu.numeric, (Index)size, 1, x,
                    &factor->klu.common);
    } else if (factor->used == FACTOR_UMFPACK) {
        double *b = memcpy(factor->work, x, sizeof(double) * size);
        umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, x, b, factor->umfpack.numeric,
                          factor->umfpack.control, NULL, factor->umfpack.work, b + size);
    } else if (factor->used == FACTOR_CHOLMOD) {
        panels_solve(factor->cholmod.panels, x);
    } else {
        incomplete_solve(factor->incomplete, x);
    }
}

double factor_operations(const Factor *factor)
{
    return factor->operations;
}

double factor_entries(const Factor *factor)
{
    return factor->entries;
}
