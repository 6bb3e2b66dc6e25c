#include "solve/time/error_norm.h"

#include <math.h>

#include "base/comm.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/tuning.h"

struct ErrorNorm {
    WeightedNorm base;
    const System *system;
    const Ownership *ownership;
    bool tests_algebraic;
    double *changing, *counted; /* [space]: numbers of dofs */
    Moments *moments;           /* [space]: work space */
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

static void sum_over_ranks(const ErrorNorm *norm)
{
    comm_sum_array((double *)norm->moments, 2 * (size_t)norm->system->dofmap->spaces.count);
}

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

static double evaluate(const WeightedNorm *base, const double *x, const double *weights,
                       bool masked)
{
    const ErrorNorm *norm = (const ErrorNorm *)base;
    const DofMap *dofmap = norm->system->dofmap;
    for (int s = 0; s < dofmap->spaces.count; s++)
        norm->moments[s] =
            is_in_norm(norm, s, masked)
                ? vector_moments(norm->ownership, range_of(&dofmap->spaces.items[s]), x, weights)
                : (Moments){0};
    sum_over_ranks(norm);
    double sum = 0;
    for (int s = 0; s < dofmap->spaces.count; s++)
        sum += mean_square(norm, s);
    return sqrt(sum);
}

ErrorNorm *error_norm_new(Scope *scope, const System *system, Ownership *ownership)
{
    int count = system->dofmap->spaces.count;
    ErrorNorm *norm = NEW(scope, ErrorNorm, 1);
    *norm = (ErrorNorm){.base = {evaluate},
                        .system = system,
                        .ownership = ownership,
                        .tests_algebraic = true,
                        .changing = NEW(scope, double, count),
                        .counted = NEW(scope, double, count),
                        .moments = NEW(scope, Moments, count)};
    ownership->norm = &norm->base;
    return norm;
}

FOR_EACH_PROCESSOR
static void weigh(const Space *space, double tolerance, const double *y, double *weights)
{
    double typical = space->field->typical;
    int end = space->first + space->count;
#pragma omp simd
    for (int i = space->first; i < end; i++)
        weights[i] = 1 / (tolerance * (fabs(y[i]) + typical));
}

void error_norm_update(ErrorNorm *norm, double tolerance, State state, double *weights)
{
    const DofMap *dofmap = norm->system->dofmap;
    for (int s = 0; s < dofmap->spaces.count; s++) {
        const Space *space = &dofmap->spaces.items[s];
        weigh(space, tolerance, state.y, weights);
        norm->moments[s] = vector_moments(norm->ownership, range_of(space), state.rate, state.rate);
    }
    sum_over_ranks(norm);
    for (int s = 0; s < dofmap->spaces.count; s++) {
        double all = fmax((double)dofmap->spaces.items[s].total, 1);
        double changing = norm->moments[s].first * norm->moments[s].first / norm->moments[s].second;
        norm->changing[s] = changing > 0.5 ? fmin(changing, all) : all;
        norm->counted[s] = fmin(all, FRONT_DILUTION * norm->changing[s]);
    }
}

void error_norm_test_algebraic(ErrorNorm *norm, bool tested)
{
    norm->tests_algebraic = tested;
}

int error_norm_worst(const ErrorNorm *norm, double *errors, const double *weights)
{
    const DofMap *dofmap = norm->system->dofmap;
    for (int s = 0; s < dofmap->spaces.count; s++) {
        DofRange range = range_of(&dofmap->spaces.items[s]);
        for (int i = range.first; i < range.end; i++)
            errors[i] = is_in_norm(norm, s, true) ? errors[i] / sqrt(norm->counted[s]) : 0;
    }
    return weighted_worst(dofmap->size, errors, weights);
}

double tolerance_after_resuming(double tolerance, long steps)
{
    if (steps < RESUMED_FIRST_STEP || steps >= RESUMED_STEPS)
        return tolerance;
    double remaining = 1 - (double)steps / RESUMED_STEPS;
    return fmax(tolerance * pow(RESUMED_TOLERANCE_FACTOR, remaining),
                fmin(tolerance, RESUMED_MIN_TOLERANCE));
}
