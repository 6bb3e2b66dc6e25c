#include "base/simd.h"

#include <math.h>

#include "base/comm.h"

#ifdef __SSE__
unsigned flush_subnormals(void)
{
    unsigned mode = __builtin_ia32_stmxcsr(), flush_to_zero = 0x8040;
    __builtin_ia32_ldmxcsr(mode | flush_to_zero);
    return mode;
}

void restore_subnormals(unsigned mode)
{
    __builtin_ia32_ldmxcsr(mode);
}
#else
unsigned flush_subnormals(void)
{
    return 0;
}

void restore_subnormals(unsigned mode)
{
    (void)mode;
}
#endif

/* 0 x is 0 for a finite x, and otherwise NaN. */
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

/* It keeps sixteen partial maxima, so that no comparison waits for the one before. */
#define RETURN_MAX(size, term)                                                                     \
    double parts[16] = {0};                                                                        \
    int from = 0;                                                                                  \
    for (; from + 16 <= (size); from += 16)                                                        \
        _Pragma("omp simd") for (int i = from; i < from + 16; i++) parts[i - from] =               \
            fabs(term) > parts[i - from] ? fabs(term) : parts[i - from];                           \
    for (int i = from; i < (size); i++)                                                            \
        parts[0] = fabs(term) > parts[0] ? fabs(term) : parts[0];                                  \
    for (int k = 1; k < 16; k++)                                                                   \
        parts[0] = parts[k] > parts[0] ? parts[k] : parts[0];                                      \
    return parts[0]

FOR_EACH_PROCESSOR
double max_size(int size, const double *values)
{
    RETURN_MAX(size, values[i]);
}

FOR_EACH_PROCESSOR
static double max_product(int size, const double *values, const double *weights)
{
    RETURN_MAX(size, values[i] * weights[i]);
}

double weighted_maximum(int size, const double *values, const double *weights)
{
    return comm_max(max_product(size, values, weights));
}
