#include "solve/time/error_weights.h"

#include <math.h>

#include "base/comm.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/tuning.h"

/* The sums of r^2 and of r^4 over a range. */
FOR_EACH_PROCESSOR
static void add_moments(const double *rate, int first, int end, double moments[2])
{
    double second = 0, fourth = 0;
#pragma omp simd reduction(+ : second, fourth)
    for (int i = first; i < end; i++) {
        second += rate[i] * rate[i];
        fourth += rate[i] * rate[i] * (rate[i] * rate[i]);
    }
    moments[0] += second;
    moments[1] += fourth;
}

/* The n of a field. */
static double counted_dofs(const Space *space, const Ownership *ownership, const double *rate)
{
    double all = (double)space->total, moments[2] = {0};
    if (all <= FRONT_DILUTION)
        return all;
    int end = space->first + space->count;
    EACH (range, ownership->owned)
        add_moments(rate, range->first > space->first ? range->first : space->first,
                    range->end < end ? range->end : end, moments);
    comm_sum_array(moments, 2);
    double changing = moments[0] * moments[0] / moments[1];
    return changing > 0.5 ? fmin(all, (getenv("FD")?atof(getenv("FD")):FRONT_DILUTION) * changing) : all;
}

void error_weights(const DofMap *dofmap, const Ownership *ownership, double tolerance, State state,
                   double *weights)
{
    const double *y = state.y;
    EACH (space, dofmap->spaces) {
        double count = counted_dofs(space, ownership, state.rate);
        double factor = sqrt((double)dofmap->total_size / count) / tolerance;
        /* IDA's mask does not apply to the test of Newton's method, which sees the errors of these
         * fields through the others. */
        if (field_has_high_index(space->field) || space->field->auxiliary)
            factor *= NEGLIGIBLE_WEIGHT;
        double typical = space->field->typical;
        int end = space->first + space->count;
#pragma omp simd
        for (int i = space->first; i < end; i++)
            weights[i] = factor / (fabs(y[i]) + typical);
    }
}

bool error_mask(const DofMap *dofmap, double *mask)
{
    bool has_zeros = false;
    EACH (space, dofmap->spaces) {
        bool controlled = is_error_controlled(space->field);
        has_zeros |= !controlled;
        for (int i = space->first; i < space->first + space->count; i++)
            mask[i] = controlled;
    }
    return has_zeros;
}

double tolerance_after_resuming(double tolerance, long steps)
{
    if (steps < RESUMED_FIRST_STEP || steps >= RESUMED_STEPS)
        return tolerance;
    double remaining = 1 - (double)steps / RESUMED_STEPS;
    return fmax(tolerance * pow(RESUMED_TOLERANCE_FACTOR, remaining),
                fmin(tolerance, RESUMED_MIN_TOLERANCE));
}
