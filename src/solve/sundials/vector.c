#include "solve/sundials/vector.h"

#include <math.h>
#include <omp.h>

#include "base/comm.h"
#include "base/simd.h"

/* A block of each operand fits in the first cache. Fewer entries than a share do not pay for
 * waking a thread. */
enum { BLOCK = 512, MIN_SHARE = 12000, MAX_THREADS = 256 };

typedef struct {
    int count;
    const double *factors;
    N_Vector *x, *y, *z;
} Operands;

/* Works on the entries from `from` to `to` - 1, and returns their part of a sum. */
typedef double Loop(const Operands *operands, long from, long to);

/* The parts are added in order, so that a sum depends on the number of threads alone. */
static double share_out(Loop *loop, N_Vector over, Operands operands)
{
    long size = NV_LENGTH_S(over);
    int threads = (int)fmin(fmin(omp_get_max_threads(), MAX_THREADS), (double)size / MIN_SHARE);
    if (threads < 2)
        return loop(&operands, 0, size);
    double parts[MAX_THREADS], sum = 0;
#pragma omp parallel for schedule(static) num_threads(threads)
    for (int part = 0; part < threads; part++)
        parts[part] = loop(&operands, size * part / threads, size * (part + 1) / threads);
    for (int part = 0; part < threads; part++)
        sum += parts[part];
    return sum;
}

/* z = factors . x, two terms at a time. Only the first x may be z. */
FOR_EACH_PROCESSOR
static double combine(const Operands *operands, long from, long to)
{
    double *z = NV_DATA_S(operands->z[0]);
    const double *factors = operands->factors;
    for (long first = from; first < to; first += BLOCK) {
        long end = first + BLOCK < to ? first + BLOCK : to;
        const double *sum = NV_DATA_S(operands->x[0]);
        double a = factors[0];
        for (int k = 1; k < operands->count; k += 2) {
            bool pair = k + 1 < operands->count;
            const double *x = NV_DATA_S(operands->x[k]), *y = NV_DATA_S(operands->x[k + pair]);
            double b = factors[k], c = pair ? factors[k + 1] : 0;
#pragma omp simd
            for (long i = first; i < end; i++)
                z[i] = a * sum[i] + b * x[i] + c * y[i];
            sum = z;
            a = 1;
        }
    }
    return 0;
}

/* z[k] = a x[k] + b y[k] for each k in turn, since a later one may use an earlier. */
FOR_EACH_PROCESSOR
static double sum_pairs(const Operands *operands, long from, long to)
{
    double a = operands->factors[0], b = operands->factors[1];
    for (long first = from; first < to; first += BLOCK)
        for (int k = 0; k < operands->count; k++) {
            long end = first + BLOCK < to ? first + BLOCK : to;
            const double *x = NV_DATA_S(operands->x[k]), *y = NV_DATA_S(operands->y[k]);
            double *z = NV_DATA_S(operands->z[k]);
#pragma omp simd
            for (long i = first; i < end; i++)
                z[i] = a * x[i] + b * y[i];
        }
    return 0;
}

#define ENTRY_BY_ENTRY(name, value)                                                                \
    FOR_EACH_PROCESSOR static double name(const Operands *operands, long from, long to)            \
    {                                                                                              \
        const double *x = NV_DATA_S(operands->x[0]), *y = NV_DATA_S(operands->y[0]);               \
        double *z = NV_DATA_S(operands->z[0]), a = *operands->factors;                             \
        (void)x, (void)y, (void)a;                                                                 \
        _Pragma("omp simd") for (long i = from; i < to; i++) z[i] = value;                         \
        return 0;                                                                                  \
    }
ENTRY_BY_ENTRY(products, x[i] * y[i])
ENTRY_BY_ENTRY(quotients, x[i] / y[i])
ENTRY_BY_ENTRY(reciprocals, 1 / x[i])
ENTRY_BY_ENTRY(multiples, x[i] * a)
ENTRY_BY_ENTRY(copies, a)

/* Sixteen partial sums, or each addition would wait for the one before. */
#define SUM(name, term)                                                                            \
    FOR_EACH_PROCESSOR static double name(const Operands *operands, long from, long to)            \
    {                                                                                              \
        const double *x = NV_DATA_S(operands->x[0]), *y = NV_DATA_S(operands->y[0]);               \
        const double *z = NV_DATA_S(operands->z[0]);                                               \
        double parts[16] = {0}, sum = 0;                                                           \
        (void)y, (void)z;                                                                          \
        for (; from + 16 <= to; from += 16)                                                        \
            _Pragma("GCC unroll 16") for (long k = 0, i = from; k < 16; k++, i++) parts[k] +=      \
                term;                                                                              \
        for (long i = from; i < to; i++)                                                           \
            sum += term;                                                                           \
        for (int k = 0; k < 16; k++)                                                               \
            sum += parts[k];                                                                       \
        return sum;                                                                                \
    }
SUM(sum_of_products, x[i] * y[i])
SUM(sum_of_sizes, fabs(x[i]))
SUM(sum_of_squares, x[i] * y[i] * (x[i] * y[i]))
SUM(sum_of_counted_squares, z[i] * x[i] * y[i] * (x[i] * y[i]))

static double apply(Loop *loop, double factor, N_Vector x, N_Vector y, N_Vector z)
{
    return share_out(loop, z, (Operands){1, &factor, &x, &y, &z});
}

static double total(Loop *loop, N_Vector x, N_Vector y, N_Vector z)
{
    return comm_sum(apply(loop, 0, x, y, z));
}

static void scale(double factor, N_Vector x, N_Vector z)
{
    apply(multiples, factor, x, x, z);
}

static void fill(double value, N_Vector z)
{
    apply(copies, value, z, z, z);
}

static void multiply(N_Vector x, N_Vector y, N_Vector z)
{
    apply(products, 0, x, y, z);
}

static void divide(N_Vector x, N_Vector y, N_Vector z)
{
    apply(quotients, 0, x, y, z);
}

static void invert(N_Vector x, N_Vector z)
{
    apply(reciprocals, 0, x, x, z);
}

static int linear_sums(int count, double a, N_Vector *x, double b, N_Vector *y, N_Vector *z)
{
    share_out(sum_pairs, *z, (Operands){count, (double[]){a, b}, x, y, z});
    return 0;
}

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z)
{
    linear_sums(1, a, &x, b, &y, &z);
}

static int linear_combination(int count, double *factors, N_Vector *x, N_Vector z)
{
    if (count == 1)
        scale(*factors, *x, z);
    else
        share_out(combine, z, (Operands){count, factors, x, .z = &z});
    return 0;
}

static int scale_each(int count, double *factors, N_Vector *x, N_Vector *z)
{
    for (int k = 0; k < count; k++)
        if (factors[k] != 1 || x[k] != z[k])
            scale(factors[k], x[k], z[k]);
    return 0;
}

static double dot(N_Vector x, N_Vector y)
{
    return total(sum_of_products, x, y, x);
}

static double one_norm(N_Vector x)
{
    return total(sum_of_sizes, x, x, x);
}

static double two_norm(N_Vector x, N_Vector weights)
{
    return sqrt(total(sum_of_squares, x, weights, x));
}

static double root_mean(Loop *loop, N_Vector x, N_Vector weights, N_Vector mask)
{
    double sums[] = {apply(loop, 0, x, weights, mask), (double)N_VGetLength(x)};
    comm_sum_array(sums, COUNT(sums));
    return sqrt(sums[0] / sums[1]);
}

static double mean_norm(N_Vector x, N_Vector weights)
{
    return root_mean(sum_of_squares, x, weights, x);
}

/* The mask holds ones and zeros. */
static double masked_mean_norm(N_Vector x, N_Vector weights, N_Vector mask)
{
    return root_mean(sum_of_counted_squares, x, weights, mask);
}

static double maximum_norm(N_Vector x)
{
    return comm_max(max_size((int)NV_LENGTH_S(x), NV_DATA_S(x)));
}

static double min(N_Vector x)
{
    return -comm_max(NV_LENGTH_S(x) ? -N_VMin_Serial(x) : -INFINITY);
}

/* SUNDIALS frees the entries. Those that it never writes take no memory. */
static N_Vector clone(N_Vector model)
{
    N_Vector vector = N_VCloneEmpty(model);
    void *entries = vector ? memory_aligned(sizeof(double) * (size_t)NV_LENGTH_S(model)) : NULL;
    if (!entries) {
        N_VDestroy(vector);
        return NULL;
    }
    NV_DATA_S(vector) = entries;
    NV_OWN_DATA_S(vector) = SUNTRUE;
    return vector;
}

static void release(void *object)
{
    N_VDestroy(object);
}

N_Vector vector_new(Scope *scope, SUNContext context, int size)
{
    N_Vector vector =
        scope_own(scope, N_VMake_Serial(size, NEW(scope, double, size), context), release);
    N_Vector_Ops ops = vector->ops;
    ops->nvclone = clone;
    ops->nvscale = scale;
    ops->nvconst = fill;
    ops->nvprod = multiply;
    ops->nvdiv = divide;
    ops->nvinv = invert;
    ops->nvlinearsum = linear_sum;
    ops->nvlinearcombination = linear_combination;
    ops->nvlinearsumvectorarray = linear_sums;
    ops->nvscalevectorarray = scale_each;
    ops->nvdotprod = dot;
    ops->nvmaxnorm = maximum_norm;
    ops->nvmin = min;
    ops->nvl1norm = one_norm;
    ops->nvwl2norm = two_norm;
    ops->nvwrmsnorm = mean_norm;
    ops->nvwrmsnormmask = masked_mean_norm;
    return vector;
}
