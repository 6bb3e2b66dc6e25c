#include "solve/sundials/vector.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "base/comm.h"
#include "base/simd.h"

/* A chunk of each operand fits in the first cache. Fewer entries than the minimum do not pay for
 * waking a thread. */
enum { CHUNK = 512, MIN_ENTRIES_A_THREAD = 12000, MAX_THREADS = 256 };

typedef struct {
    const Ownership *ownership;
    double *entries;
    bool frees_entries;
} Content;

static inline Content *content_of(N_Vector vector)
{
    return vector->content;
}

static inline double *entries_of(N_Vector vector)
{
    return content_of(vector)->entries;
}

static int local_size(N_Vector vector)
{
    return content_of(vector)->ownership->size;
}

const Ownership *vector_ownership(N_Vector vector)
{
    return content_of(vector)->ownership;
}

double *vector_entries(N_Vector vector)
{
    return entries_of(vector);
}

/* Loops over the entries of this rank. */

typedef struct {
    int count;
    const double *factors;
    N_Vector *x, *y, *z;
    const Ownership *owned_only; /* NULL if the loop visits the ghosts too */
} Operands;

/* Works on the entries from `from` to `to` - 1, and returns their part of a sum. */
typedef double Loop(const Operands *operands, long from, long to);

static double run_part(Loop *loop, const Operands *operands, long from, long to)
{
    if (!operands->owned_only)
        return loop(operands, from, to);
    double sum = 0;
    EACH (range, operands->owned_only->owned) {
        long first = range->first > from ? range->first : from;
        long end = range->end < to ? range->end : to;
        if (first < end)
            sum += loop(operands, first, end);
    }
    return sum;
}

static int threads_for(long size)
{
    return (int)fmin(fmin(omp_get_max_threads(), MAX_THREADS), (double)size / MIN_ENTRIES_A_THREAD);
}

/* The threads' parts are added in order, so that a sum depends on the number of threads alone. */
static double run_threaded(Loop *loop, long size, Operands operands)
{
    int threads = threads_for(size);
    if (threads < 2)
        return run_part(loop, &operands, 0, size);
    double parts[MAX_THREADS], sum = 0;
#pragma omp parallel for schedule(static) num_threads(threads)
    for (int part = 0; part < threads; part++)
        parts[part] = run_part(loop, &operands, size * part / threads, size * (part + 1) / threads);
    for (int part = 0; part < threads; part++)
        sum += parts[part];
    return sum;
}

/* z = factors . x, two terms at a time. Only the first x may be z. */
FOR_EACH_PROCESSOR
static double combine(const Operands *operands, long from, long to)
{
    double *z = entries_of(operands->z[0]);
    const double *factors = operands->factors;
    for (long first = from; first < to; first += CHUNK) {
        long end = first + CHUNK < to ? first + CHUNK : to;
        const double *sum = entries_of(operands->x[0]);
        double a = factors[0];
        for (int k = 1; k < operands->count; k += 2) {
            bool pair = k + 1 < operands->count;
            const double *x = entries_of(operands->x[k]), *y = entries_of(operands->x[k + pair]);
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
    for (long first = from; first < to; first += CHUNK)
        for (int k = 0; k < operands->count; k++) {
            long end = first + CHUNK < to ? first + CHUNK : to;
            const double *x = entries_of(operands->x[k]), *y = entries_of(operands->y[k]);
            double *z = entries_of(operands->z[k]);
#pragma omp simd
            for (long i = first; i < end; i++)
                z[i] = a * x[i] + b * y[i];
        }
    return 0;
}

#define ENTRY_BY_ENTRY(name, value)                                                                \
    FOR_EACH_PROCESSOR static double name(const Operands *operands, long from, long to)            \
    {                                                                                              \
        const double *x = entries_of(operands->x[0]), *y = entries_of(operands->y[0]);             \
        double *z = entries_of(operands->z[0]), a = *operands->factors;                            \
        (void)x, (void)y, (void)a;                                                                 \
        _Pragma("omp simd") for (long i = from; i < to; i++) z[i] = value;                         \
        return 0;                                                                                  \
    }
ENTRY_BY_ENTRY(products, x[i] * y[i])
ENTRY_BY_ENTRY(quotients, x[i] / y[i])
ENTRY_BY_ENTRY(reciprocals, 1 / x[i])
ENTRY_BY_ENTRY(multiples, x[i] * a)
ENTRY_BY_ENTRY(copies, a)
ENTRY_BY_ENTRY(magnitudes, fabs(x[i]))
ENTRY_BY_ENTRY(shifted, x[i] + a)
ENTRY_BY_ENTRY(at_least, fabs(x[i]) >= a ? 1 : 0)

/* Sixteen partial sums, or each addition would wait for the one before. */
#define SUM(name, term)                                                                            \
    FOR_EACH_PROCESSOR static double name(const Operands *operands, long from, long to)            \
    {                                                                                              \
        const double *x = entries_of(operands->x[0]), *y = entries_of(operands->y[0]);             \
        const double *z = entries_of(operands->z[0]);                                              \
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
SUM(sum_of_magnitudes, fabs(x[i]))
SUM(sum_of_squares, x[i] * y[i] * (x[i] * y[i]))
SUM(sum_of_masked_squares, z[i] * x[i] * y[i] * (x[i] * y[i]))

/* Operations entry by entry. Each computes as many entries as its result z has. */

static void apply(Loop *loop, double factor, N_Vector x, N_Vector y, N_Vector z)
{
    run_threaded(loop, local_size(z), (Operands){.factors = &factor, .x = &x, .y = &y, .z = &z});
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

static void absolute(N_Vector x, N_Vector z)
{
    apply(magnitudes, 0, x, x, z);
}

static void add_constant(N_Vector x, double constant, N_Vector z)
{
    apply(shifted, constant, x, x, z);
}

static void compare(double threshold, N_Vector x, N_Vector z)
{
    apply(at_least, threshold, x, x, z);
}

static int linear_sums(int count, double a, N_Vector *x, double b, N_Vector *y, N_Vector *z)
{
    const double factors[] = {a, b};
    run_threaded(sum_pairs, local_size(*z),
                 (Operands){.count = count, .factors = factors, .x = x, .y = y, .z = z});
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
        run_threaded(combine, local_size(z),
                     (Operands){.count = count, .factors = factors, .x = x, .z = &z});
    return 0;
}

static int scale_each(int count, double *factors, N_Vector *x, N_Vector *z)
{
    for (int k = 0; k < count; k++)
        if (factors[k] != 1 || x[k] != z[k])
            scale(factors[k], x[k], z[k]);
    return 0;
}

/* Reductions over all the ranks. Sums skip the ghosts; extrema and tests need not. */

static sunindextype global_length(N_Vector x)
{
    return content_of(x)->ownership->total;
}

static double total(Loop *loop, N_Vector x, N_Vector y, N_Vector z)
{
    Operands operands = {.x = &x, .y = &y, .z = &z, .owned_only = content_of(x)->ownership};
    return comm_sum(run_threaded(loop, local_size(x), operands));
}

static double dot(N_Vector x, N_Vector y)
{
    return total(sum_of_products, x, y, x);
}

static double one_norm(N_Vector x)
{
    return total(sum_of_magnitudes, x, x, x);
}

static double two_norm(N_Vector x, N_Vector weights)
{
    return sqrt(total(sum_of_squares, x, weights, x));
}

static double rms_norm(N_Vector x, N_Vector weights)
{
    WeightedNorm *norm = content_of(x)->ownership->norm;
    if (norm)
        return norm->evaluate(norm, entries_of(x), false);
    return sqrt(total(sum_of_squares, x, weights, x) / (double)global_length(x));
}

/* The mask holds ones and zeros, as that of IDA does. */
static double masked_rms_norm(N_Vector x, N_Vector weights, N_Vector mask)
{
    WeightedNorm *norm = content_of(x)->ownership->norm;
    if (norm)
        return norm->evaluate(norm, entries_of(x), true);
    return sqrt(total(sum_of_masked_squares, x, weights, mask) / (double)global_length(x));
}

static double max_norm(N_Vector x)
{
    return comm_max(max_size(local_size(x), entries_of(x)));
}

static double min_entry(N_Vector vector)
{
    const double *x = entries_of(vector);
    double min = SUN_BIG_REAL;
    for (int i = 0, size = local_size(vector); i < size; i++)
        min = x[i] < min ? x[i] : min;
    return -comm_max(-min);
}

/* Over the entries whose denominator is not zero. */
static double min_quotient(N_Vector numerators, N_Vector denominators)
{
    const double *x = entries_of(numerators), *y = entries_of(denominators);
    double min = SUN_BIG_REAL;
    for (int i = 0; i < local_size(numerators); i++)
        if (y[i] != 0)
            min = fmin(min, x[i] / y[i]);
    return -comm_max(-min);
}

/* Inverts the entries that are not zero, and returns whether that is all of them. */
static booleantype invert_if_possible(N_Vector vector, N_Vector inverse)
{
    const double *x = entries_of(vector);
    double *z = entries_of(inverse);
    bool has_zero = false;
    for (int i = 0; i < local_size(inverse); i++) {
        if (x[i] == 0)
            has_zero = true;
        else
            z[i] = 1 / x[i];
    }
    return !comm_any(has_zero);
}

/* A constraint of 1 asks for x >= 0 and one of 2 for x > 0. Their negatives ask the same of -x, and
 * 0 asks nothing. */
static bool violates(double constraint, double x)
{
    if (fabs(constraint) > 1.5)
        return constraint * x <= 0;
    return fabs(constraint) > 0.5 && constraint * x < 0;
}

/* Marks the violations with ones, and returns whether there are none. */
static booleantype constraint_mask(N_Vector constraints, N_Vector vector, N_Vector violations)
{
    const double *c = entries_of(constraints), *x = entries_of(vector);
    double *mask = entries_of(violations);
    bool any = false;
    for (int i = 0; i < local_size(violations); i++) {
        bool violated = violates(c[i], x[i]);
        mask[i] = violated;
        any |= violated;
    }
    return !comm_any(any);
}

/* Construction. SUNDIALS clones and destroys vectors itself, so these use no scope, and return NULL
 * when memory has run out. */

static N_Vector_ID custom_id(N_Vector vector)
{
    (void)vector;
    return SUNDIALS_NVEC_CUSTOM;
}

static void destroy(N_Vector vector)
{
    Content *content = content_of(vector);
    if (content->frees_entries)
        memory_release(content->entries);
    free(content);
    N_VFreeEmpty(vector);
}

static void set_entries(double *entries, N_Vector vector)
{
    Content *content = content_of(vector);
    if (content->frees_entries)
        memory_release(content->entries);
    content->entries = entries;
    content->frees_entries = false;
}

static N_Vector wrap(SUNContext context, const Ownership *ownership, double *entries);

static N_Vector clone_empty(N_Vector model)
{
    return wrap(model->sunctx, content_of(model)->ownership, NULL);
}

/* The entries are not cleared, so that those which SUNDIALS never writes take no memory. */
static N_Vector clone(N_Vector model)
{
    N_Vector vector = clone_empty(model);
    if (!vector)
        return NULL;
    Content *content = content_of(vector);
    content->entries = memory_aligned(sizeof(double) * (size_t)local_size(model));
    content->frees_entries = true;
    if (content->entries)
        return vector;
    destroy(vector);
    return NULL;
}

/* SUNDIALS builds the fused operations that are missing here from the others. */
static const struct _generic_N_Vector_Ops OPERATIONS = {
    .nvgetvectorid = custom_id,
    .nvclone = clone,
    .nvcloneempty = clone_empty,
    .nvdestroy = destroy,
    .nvgetarraypointer = vector_entries,
    .nvsetarraypointer = set_entries,
    .nvgetlength = global_length,

    .nvlinearsum = linear_sum,
    .nvconst = fill,
    .nvprod = multiply,
    .nvdiv = divide,
    .nvscale = scale,
    .nvabs = absolute,
    .nvinv = invert,
    .nvaddconst = add_constant,
    .nvcompare = compare,
    .nvlinearcombination = linear_combination,
    .nvlinearsumvectorarray = linear_sums,
    .nvscalevectorarray = scale_each,

    .nvdotprod = dot,
    .nvl1norm = one_norm,
    .nvwl2norm = two_norm,
    .nvwrmsnorm = rms_norm,
    .nvwrmsnormmask = masked_rms_norm,
    .nvmaxnorm = max_norm,
    .nvmin = min_entry,
    .nvminquotient = min_quotient,
    .nvinvtest = invert_if_possible,
    .nvconstrmask = constraint_mask,
};

static N_Vector wrap(SUNContext context, const Ownership *ownership, double *entries)
{
    N_Vector vector = N_VNewEmpty(context);
    if (!vector)
        return NULL;
    Content *content = malloc(sizeof *content);
    if (!content) {
        N_VFreeEmpty(vector);
        return NULL;
    }
    *content = (Content){.ownership = ownership, .entries = entries};
    vector->content = content;
    *vector->ops = OPERATIONS;
    return vector;
}

static void release(void *object)
{
    destroy(object);
}

N_Vector vector_over(Scope *scope, SUNContext context, const Ownership *ownership, double *entries)
{
    return scope_own(scope, wrap(context, ownership, entries), release);
}

N_Vector vector_new(Scope *scope, SUNContext context, const Ownership *ownership)
{
    return vector_over(scope, context, ownership, NEW(scope, double, ownership->size));
}
