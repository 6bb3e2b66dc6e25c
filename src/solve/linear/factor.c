#include "solve/linear/factor.h"

#include <cblas.h>
#include <klu.h>
#include <math.h>
#include <string.h>
#include <umfpack.h>

#include "solve/linear/ic0.h"
#include "solve/linear/ldlt/ldlt.h"

typedef SuiteSparse_long Index;

static const double WORTH_THREADS = 3e9; /* operations, which are known after the first time */
static const double MAX_ASYMMETRY = 0.3;
enum { MAX_FOR_ONE_THREAD = 50000 };

struct Factor {
    Scope *scope;
    const SparseMatrix *matrix;
    FactorMethod method;
    enum { USED_KLU, USED_UMFPACK, USED_LDLT, USED_IC0 } used;
    Ic0 *ic0;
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
    Ldlt *ldlt;
    double *symmetric;
};

static void release(void *object)
{
    Factor *factor = object;
    klu_l_free_numeric(&factor->klu.numeric, &factor->klu.common);
    klu_l_free_symbolic(&factor->klu.symbolic, &factor->klu.common);
    umfpack_dl_free_numeric(&factor->umfpack.numeric);
    umfpack_dl_free_symbolic(&factor->umfpack.symbolic);
}

Factor *factor_new(Scope *scope, const SparseMatrix *matrix, FactorMethod method)
{
    int size = matrix->size, entries = matrix->starts[size];
    Factor *factor = NEW(scope, Factor, 1);
    *factor = (Factor){.scope = scope,
                       .matrix = matrix,
                       .method = method,
                       .starts = widened(scope, matrix->starts, size + 1),
                       .work = NEW(scope, double, 2 * (size_t)size)};
    klu_l_defaults(&factor->klu.common);
    umfpack_dl_defaults(factor->umfpack.control);
    factor->umfpack.control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    factor->umfpack.control[UMFPACK_ORDERING] = UMFPACK_ORDERING_CHOLMOD;
    factor->umfpack.control[UMFPACK_IRSTEP] = 0; /* FGMRES refines */
    factor->umfpack.work = NEW(scope, Index, size);
    factor->symmetric = NEW(scope, double, method >= FACTOR_DEFINITE ? entries : 0);
    return scope_own(scope, factor, release);
}

static void require_memory(const Factor *factor, bool had_enough)
{
    if (!had_enough)
        factors_run_out(factor->scope, factor->matrix);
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

/* With a symmetric pattern and rising rows, the mirror images come in order in each column. Says
 * whether every column is near its mirror image. */
static bool take_symmetric_part(Factor *factor)
{
    const SparseMatrix *matrix = factor->matrix;
    Index *next =
        memcpy(factor->umfpack.work, factor->starts, sizeof(Index) * (size_t)matrix->size);
    bool near = true;
    for (int column = 0; column < matrix->size; column++) {
        double even = 0, odd = 0;
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++) {
            double mean = (matrix->values[k] + matrix->values[next[matrix->rows[k]]++]) / 2;
            factor->symmetric[k] = mean;
            even += fabs(mean);
            odd += fabs(matrix->values[k] - mean);
        }
        near &= odd <= MAX_ASYMMETRY * even;
    }
    return near;
}

static bool update_ldlt(Factor *factor)
{
    if (!factor->ldlt)
        factor->ldlt = ldlt_new(factor->scope, factor->matrix);
    factor->operations = ldlt_pattern(factor->ldlt)->operations;
    factor->entries = 2 * ldlt_pattern(factor->ldlt)->entries;
    openblas_set_num_threads(1); /* it has threads of its own */
    return ldlt_factorise(factor->ldlt, factor->symmetric, factor->method == FACTOR_DEFINITE);
}

static bool update_ic0(Factor *factor)
{
    const SparseMatrix *matrix = factor->matrix;
    if (!factor->ic0)
        factor->ic0 = ic0_new(factor->scope, matrix);
    factor->entries = matrix->starts[matrix->size];
    factor->operations = 100 * factor->entries; /* as slow as so many of BLAS's */
    return ic0_fill(factor->ic0, factor->symmetric);
}

static bool update(Factor *factor)
{
    const SparseMatrix *matrix = factor->matrix;
    if (factor->method >= FACTOR_DEFINITE &&
        (take_symmetric_part(factor) || factor->method == FACTOR_DEFINITE)) {
        factor->used = USED_IC0;
        if (ic0_suffices(matrix) && update_ic0(factor))
            return true;
        factor->used = USED_LDLT;
        if (update_ldlt(factor))
            return true;
    }
    if (!factor->rows)
        factor->rows = widened(factor->scope, matrix->rows, matrix->starts[matrix->size]);
    factor->used = factor->method == FACTOR_KLU ? USED_KLU : USED_UMFPACK;
    return factor->method == FACTOR_KLU ? update_klu(factor) : update_umfpack(factor);
}

/* BLAS has threads of its own, which cost more to wake than a small factorisation gains. */
bool factor_update(Factor *factor)
{
    int threads = openblas_get_num_threads();
    if (factor->operations < WORTH_THREADS && factor->matrix->size < MAX_FOR_ONE_THREAD)
        openblas_set_num_threads(1);
    bool regular = update(factor);
    openblas_set_num_threads(threads);
    return regular;
}

void factor_solve(Factor *factor, double *x)
{
    size_t size = (size_t)factor->matrix->size;
    if (factor->used == USED_KLU) {
        klu_l_solve(factor->klu.symbolic, factor->klu.numeric, (Index)size, 1, x,
                    &factor->klu.common);
    } else if (factor->used == USED_UMFPACK) {
        double *b = memcpy(factor->work, x, sizeof(double) * size);
        umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, x, b, factor->umfpack.numeric,
                          factor->umfpack.control, NULL, factor->umfpack.work, b + size);
    } else if (factor->used == USED_LDLT) {
        ldlt_solve(factor->ldlt, x);
    } else {
        ic0_solve(factor->ic0, x);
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
