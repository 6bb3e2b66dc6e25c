#include "solve/linear/solvers/ic0_solve.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef FloatLanes LooseFloats __attribute__((aligned(sizeof(float)), may_alias));

/* I + L or its transpose. */
typedef struct {
    SlicedPattern pattern; /* of the entries outside the diagonal blocks */
    FloatLanes *values;    /* [strip] */
    int *positions;        /* [entry of L]: among those values, if it is outside */
    FloatLanes *inverses;  /* [slice][column] of the diagonal blocks */
} Triangle;

struct Ic0Slices {
    const Ic0Ordering *ordering;
    const RowPattern *lower;
    Triangle forward, backward;
    FloatLanes *reciprocals; /* of D, times `scale` */
    double scale;
    float *x;
};

static Triangle triangle_new(Scope *scope, const RowPattern *lower, bool transposed)
{
    Scope *temporary = scope_child(scope);
    int size = lower->rows, entries = lower->starts[size];
    RowPattern outside = {size, size, NEW(temporary, int, size + 2), NEW(temporary, int, entries)};
    Triangle triangle = {.positions = NEW(scope, int, entries),
                         .inverses = NEW(scope, FloatLanes, size)};
    for (int row = 0; row < size; row++)
        for (int k = lower->starts[row]; k < lower->starts[row + 1]; k++)
            outside.starts[(transposed ? lower->indices[k] : row) + 2] +=
                lower->indices[k] / LANES < row / LANES;
    for (int row = 0; row < size; row++)
        outside.starts[row + 2] += outside.starts[row + 1];
    for (int row = 0; row < size; row++)
        for (int k = lower->starts[row]; k < lower->starts[row + 1]; k++) {
            int column = lower->indices[k];
            if (column / LANES == row / LANES)
                continue;
            triangle.positions[k] = outside.starts[(transposed ? column : row) + 1]++;
            outside.indices[triangle.positions[k]] = transposed ? row : column;
        }
    int *placed = NEW(temporary, int, entries);
    triangle.pattern = sliced_pattern_new(scope, &outside, placed);
    triangle.values = NEW(scope, FloatLanes, triangle.pattern.strips);
    for (int k = 0; k < entries; k++)
        triangle.positions[k] = placed[triangle.positions[k]];
    scope_free(temporary);
    return triangle;
}

Ic0Slices *ic0_slices_new(Scope *scope, const Ic0Ordering *ordering, const RowPattern *lower)
{
    Ic0Slices *slices = NEW(scope, Ic0Slices, 1);
    *slices = (Ic0Slices){ordering,
                          lower,
                          triangle_new(scope, lower, false),
                          triangle_new(scope, lower, true),
                          NEW(scope, FloatLanes, lower->rows / LANES),
                          .x = NEW(scope, float, lower->rows)};
    return slices;
}

/* The rows of the block's inverse are the columns of its transpose's. */
static void fill_slice(const Ic0Slices *slices, int first, const float *values)
{
    const RowPattern *lower = slices->lower;
    FloatLanes *rows = slices->backward.inverses + first;
    for (int lane = 0; lane < LANES; lane++) {
        rows[lane] = (FloatLanes){0};
        rows[lane][lane] = 1;
        for (int k = lower->starts[first + lane]; k < lower->starts[first + lane + 1]; k++)
            if (lower->indices[k] >= first) {
                rows[lane] -= values[k] * rows[lower->indices[k] - first];
            } else {
                ((float *)slices->forward.values)[slices->forward.positions[k]] = values[k];
                ((float *)slices->backward.values)[slices->backward.positions[k]] = values[k];
            }
        for (int column = 0; column < LANES; column++)
            slices->forward.inverses[first + column][lane] = rows[lane][column];
    }
}

void ic0_slices_fill(Ic0Slices *slices, const float *values, const double *pivots)
{
    int size = slices->lower->rows, threads = slices->ordering->threads;
    slices->scale = max_size(size, pivots);
#pragma omp parallel for if (threads > 1) num_threads(threads) schedule(static)
    for (int first = 0; first < size; first += LANES) {
        fill_slice(slices, first, values);
        for (int lane = 0; lane < LANES; lane++)
            slices->reciprocals[first / LANES][lane] =
                (float)(slices->scale / pivots[first + lane]);
    }
}

enum { PREFETCH_SLICES = 6 };

/* A backward solve reads each slice forwards, which defeats the processor's own prefetching. */
static inline void prefetch_slice(const Triangle *triangle, int slice)
{
    const SlicedPattern *pattern = &triangle->pattern;
    if (slice < 0 || slice >= pattern->slices)
        return;
    const int *starts = pattern->starts + 2 * slice;
    for (int strip = starts[0]; strip < starts[2]; strip += 2)
        __builtin_prefetch(triangle->values + strip);
    for (int strip = starts[1]; strip < starts[2]; strip += 2)
        __builtin_prefetch(pattern->indices + pattern->firsts[strip]);
    for (int column = 0; column < LANES; column += 2)
        __builtin_prefetch(triangle->inverses + LANES * slice + column);
}

/* Solves for the slices from `first` on, in steps of 1 or -1. The right-hand side is x, times the
 * factors unless they are NULL. */
FOR_EACH_PROCESSOR
static void substitute(const Triangle *triangle, int first, int count, int step,
                       const FloatLanes *factors, float *x)
{
    const int *starts = triangle->pattern.starts, *firsts = triangle->pattern.firsts;
    for (int slice = first; count--; slice += step) {
        FloatLanes rest = ((LooseFloats *)x)[slice], scattered = {0};
        if (factors)
            rest *= factors[slice];
        int strip = starts[2 * slice];
        prefetch_slice(triangle, slice + PREFETCH_SLICES * step);
        for (; strip < starts[2 * slice + 1]; strip++)
            rest -= triangle->values[strip] * *(const LooseFloats *)(x + firsts[strip]);
        for (; strip < starts[2 * slice + 2]; strip++) {
            const int *at = triangle->pattern.indices + firsts[strip];
            scattered +=
                triangle->values[strip] * (FloatLanes){x[at[0]], x[at[1]], x[at[2]], x[at[3]],
                                                       x[at[4]], x[at[5]], x[at[6]], x[at[7]]};
        }
        rest -= scattered;
        const FloatLanes *inverse = triangle->inverses + LANES * slice;
        ((LooseFloats *)x)[slice] = ((inverse[0] * rest[0] + inverse[1] * rest[1]) +
                                     (inverse[2] * rest[2] + inverse[3] * rest[3])) +
                                    ((inverse[4] * rest[4] + inverse[5] * rest[5]) +
                                     (inverse[6] * rest[6] + inverse[7] * rest[7]));
    }
}

static void solve_lower(const Ic0Slices *slices, int part, double factor, const double *b)
{
    const int *order = slices->ordering->order.items, *starts = slices->ordering->starts.items;
    for (int row = starts[part]; row < starts[part + 1]; row++)
        slices->x[row] = order[row] == IC0_GAP ? 0 : (float)(factor * b[order[row]]);
    substitute(&slices->forward, starts[part] / LANES, (starts[part + 1] - starts[part]) / LANES, 1,
               NULL, slices->x);
}

static void solve_upper(const Ic0Slices *slices, int part, double factor, double *x)
{
    const int *order = slices->ordering->order.items, *starts = slices->ordering->starts.items;
    substitute(&slices->backward, starts[part + 1] / LANES - 1,
               (starts[part + 1] - starts[part]) / LANES, -1, slices->reciprocals, slices->x);
    for (int row = starts[part]; row < starts[part + 1]; row++)
        if (order[row] != IC0_GAP)
            x[order[row]] = factor * slices->x[row];
}

/* The right-hand side is scaled into the range of single precision. The gaps of a run read entries
 * of x that are not yet solved for, so none may be left infinite. */
void ic0_slices_solve(const Ic0Slices *slices, int size, double *x)
{
    int threads = slices->ordering->threads;
    double largest = max_size(size, x), unscale = largest / slices->scale;
    if (largest < DBL_MIN) /* as for a column of the border that does not touch this block */
        return;
    memset(slices->x, 0, sizeof(float) * (size_t)slices->lower->rows);
#pragma omp parallel if (threads > 1) num_threads(threads)
    {
        unsigned mode = flush_subnormals();
#pragma omp for schedule(static)
        for (int part = 0; part < threads; part++)
            solve_lower(slices, part, 1 / largest, x);
#pragma omp single
        {
            solve_lower(slices, threads, 1 / largest, x);
            solve_upper(slices, threads, unscale, x);
        }
#pragma omp for schedule(static) nowait
        for (int part = 0; part < threads; part++)
            solve_upper(slices, part, unscale, x);
        restore_subnormals(mode);
    }
}
