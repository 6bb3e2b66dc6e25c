#include "solve/time/error_weights.h"

#include <math.h>

#include "solve/nonlinear/consistent_state.h"
#include "solve/tuning.h"

void error_weights(const DofMap *dofmap, double tolerance, const double *y, double *weights)
{
    EACH (space, dofmap->spaces) {
        double factor = sqrt((double)dofmap->total_size / (double)space->total) / tolerance;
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
