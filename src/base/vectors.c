#include "base/vectors.h"

#include <math.h>

#include "base/ranks.h"

FOR_EACH_PROCESSOR
bool all_finite(const double *values, size_t count)
{
    Four zeros[2] = {0};
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        zeros[0] += 0 * *(const LooseFour *)(values + i);
        zeros[1] += 0 * *(const LooseFour *)(values + i + 4);
    }
    zeros[0] += zeros[1];
    double zero = zeros[0][0] + zeros[0][1] + zeros[0][2] + zeros[0][3];
    for (; i < count; i++)
        zero += 0 * values[i];
    return zero == 0;
}

FOR_EACH_PROCESSOR
double weighted_maximum(int size, const double *values, const double *weights)
{
    double norm = 0;
#pragma omp simd reduction(max : norm)
    for (int i = 0; i < size; i++)
        norm = fabs(values[i] * weights[i]) > norm ? fabs(values[i] * weights[i]) : norm;
    return ranks_max(norm);
}
