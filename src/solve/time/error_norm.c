#include "solve/time/error_norm.h"

#include <float.h>
#include <math.h>
#include <omp.h>

#include "base/comm.h"
#include "base/simd.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/tuning.h"

/* Fewer entries than this do not pay for waking a thread. */
enum { MIN_ENTRIES_A_THREAD = 12000 };

/* The sums of |x w| and of (x w)^2. */
typedef struct {
    double first, second;
} Moments;

struct ErrorNorm {
    WeightedNorm base;
    const System *system;
    const Ownership *ownership;
    bool tests_algebraic;
    int threads;
    float *weights;
    double *changing, *counted; /* [space]: numbers of dofs */
    Moments *moments;           /* [thread][space]; those of thread 0 become the totals */
    const double *known;        /* the vector of which they are, if that will be asked for again */
};

static bool is_in_norm(const ErrorNorm *norm, int s, bool for_error_test)
{
    const Field *field = norm->system->dofmap->spaces.items[s].field;
    if (field_has_high_index(field) || field->auxiliary)
        return false;
    return !for_error_test ||
           (is_error_controlled(field) && (norm->tests_algebraic || norm->system->differential[s]));
}

static DofRange range_of(const Space *space)
{
    return (DofRange){space->first, space->first + space->count};
}

/* ---- Sums over the fields ---- */

typedef struct {
    const double *x;
    double tolerance; /* of the new weights that x gives */
} Pass;

/* Adds to the moments of some dofs of a field. */
typedef void Loop(const ErrorNorm *norm, const Field *field, Pass pass, DofRange range,
                  Moments *moments);

#define ADD_MOMENTS(prepare, term)                                                                 \
    double first = 0, second = 0;                                                                  \
    _Pragma("omp simd simdlen(16) reduction(+ : first, second)") for (int i = range.first;         \
                                                                      i < range.end; i++)          \
    {                                                                                              \
        prepare;                                                                                   \
        first += fabs(term);                                                                       \
        second += (term) * (term);                                                                 \
    }                                                                                              \
    moments->first += first;                                                                       \
    moments->second += second

FOR_EACH_PROCESSOR
static void add_weighted(const ErrorNorm *norm, const Field *field, Pass pass, DofRange range,
                         Moments *moments)
{
    (void)field;
    const float *weights = norm->weights;
    ADD_MOMENTS(double scaled = pass.x[i] * weights[i], scaled);
}

FOR_EACH_PROCESSOR
static void add_squares(const ErrorNorm *norm, const Field *field, Pass pass, DofRange range,
                        Moments *moments)
{
    (void)norm, (void)field;
    ADD_MOMENTS(double square = pass.x[i] * pass.x[i], square);
}

FOR_EACH_PROCESSOR
static void weigh(const ErrorNorm *norm, const Field *field, Pass pass, DofRange range,
                  Moments *moments)
{
    float *weights = norm->weights;
    double typical = field->typical;
    ADD_MOMENTS(weights[i] = 1 / ((float)(pass.tolerance * (fabs(pass.x[i]) + typical)) + FLT_MIN),
                pass.x[i] * weights[i]);
}

static DofRange overlap(DofRange a, DofRange b)
{
    return (DofRange){a.first > b.first ? a.first : b.first, a.end < b.end ? a.end : b.end};
}

/* Over the dofs that each rank owns. The parts are added in order, so that a sum depends on the
 * number of threads alone. */
static void sum_fields(ErrorNorm *norm, Loop *loop, Pass pass)
{
    const DofMap *dofmap = norm->system->dofmap;
    int count = dofmap->spaces.count, threads = norm->threads;
#pragma omp parallel for schedule(static) if (threads > 1) num_threads(threads)
    for (long part = 0; part < threads; part++)
        for (int s = 0; s < count; s++) {
            const Space *space = &dofmap->spaces.items[s];
            DofRange share = {space->first + (int)(space->count * part / threads),
                              space->first + (int)(space->count * (part + 1) / threads)};
            Moments sums = {0};
            if (is_in_norm(norm, s, false))
                EACH (owned, norm->ownership->owned)
                    if (owned->first < share.end && share.first < owned->end)
                        loop(norm, space->field, pass, overlap(*owned, share), &sums);
            norm->moments[part * count + s] = sums;
        }
    for (int i = count; i < threads * count; i++) {
        norm->moments[i % count].first += norm->moments[i].first;
        norm->moments[i % count].second += norm->moments[i].second;
    }
    comm_sum_array((double *)norm->moments, 2 * (size_t)count);
}

/* ---- The norm ---- */

/* The errors e are shared by (sum |e|)^2 / sum e^2 dofs. */
static double mean_square(const ErrorNorm *norm, int s)
{
    Moments errors = norm->moments[s];
    double squares = errors.second;
    if (field_is_collocated(norm->system->dofmap->spaces.items[s].field)) {
        double spread = errors.first * errors.first / norm->changing[s];
        squares = spread < squares ? fmax(spread, squares * MIN_SHARE_OF_STATES) : squares;
    }
    return squares / norm->counted[s];
}

static double from_moments(const ErrorNorm *norm, bool masked)
{
    double sum = 0;
    for (int s = 0; s < norm->system->dofmap->spaces.count; s++)
        if (is_in_norm(norm, s, masked))
            sum += mean_square(norm, s);
    return sqrt(sum);
}

static double evaluate(WeightedNorm *base, const double *x, bool masked)
{
    ErrorNorm *norm = (ErrorNorm *)base;
    if (x != norm->known)
        sum_fields(norm, add_weighted, (Pass){.x = x});
    norm->known = NULL;
    return from_moments(norm, masked);
}

double error_norm_of(ErrorNorm *norm, const double *x, bool again)
{
    sum_fields(norm, add_weighted, (Pass){.x = x});
    norm->known = again ? x : NULL;
    return from_moments(norm, false);
}

ErrorNorm *error_norm_new(Scope *scope, const System *system, Ownership *ownership)
{
    int count = system->dofmap->spaces.count, size = system->dofmap->size;
    int threads = (int)fmin(omp_get_max_threads(), fmax(size / (double)MIN_ENTRIES_A_THREAD, 1));
    ErrorNorm *norm = NEW(scope, ErrorNorm, 1);
    *norm = (ErrorNorm){.base = {evaluate},
                        .system = system,
                        .ownership = ownership,
                        .tests_algebraic = true,
                        .threads = threads,
                        .weights = NEW(scope, float, size),
                        .changing = NEW(scope, double, count),
                        .counted = NEW(scope, double, count),
                        .moments = NEW(scope, Moments, threads * count)};
    ownership->norm = &norm->base;
    return norm;
}

/* IDA next asks for the norm of y itself, to see whether the tolerance is within reach. */
void error_norm_update(ErrorNorm *norm, double tolerance, const double *y, const double *rate)
{
    const DofMap *dofmap = norm->system->dofmap;
    sum_fields(norm, add_squares, (Pass){.x = rate});
    for (int s = 0; s < dofmap->spaces.count; s++) {
        double all = fmax((double)dofmap->spaces.items[s].total, 1);
        double changing = norm->moments[s].first * norm->moments[s].first / norm->moments[s].second;
        norm->changing[s] = changing > 0.5 ? fmin(changing, all) : all;
        norm->counted[s] = fmin(all, FRONT_DILUTION * norm->changing[s]);
    }
    sum_fields(norm, weigh, (Pass){y, tolerance});
    norm->known = y;
}

void error_norm_test_algebraic(ErrorNorm *norm, bool tested)
{
    norm->tests_algebraic = tested;
}

int error_norm_worst(const ErrorNorm *norm, double *errors)
{
    const DofMap *dofmap = norm->system->dofmap;
    for (int s = 0; s < dofmap->spaces.count; s++) {
        DofRange range = range_of(&dofmap->spaces.items[s]);
        double factor = is_in_norm(norm, s, true) ? 1 / sqrt(norm->counted[s]) : 0;
        for (int i = range.first; i < range.end; i++)
            errors[i] = factor > 0 ? sqrt(fabs(factor * errors[i] * norm->weights[i])) : 0;
    }
    return weighted_worst(dofmap->size, errors, errors);
}

double tolerance_after_resuming(double tolerance, long steps)
{
    if (steps < RESUMED_FIRST_STEP || steps >= RESUMED_STEPS)
        return tolerance;
    double remaining = 1 - (double)steps / RESUMED_STEPS;
    return fmax(tolerance * pow(RESUMED_TOLERANCE_FACTOR, remaining),
                fmin(tolerance, RESUMED_MIN_TOLERANCE));
}
