#include "fem/assembled/sliced.h"

#include <limits.h>
#include <math.h>

/* A run with fewer entries than this would cost more in zeros than it saves in loads. */
enum { MIN_RUN = LANES / 2 };
/* Single precision saves time only in a matrix that is too large for a core's cache. */
enum { MIN_SINGLE_PRECISION_STRIPS = 1 << 13 };

int row_pattern_find(const RowPattern *pattern, int row, int column)
{
    int first = pattern->starts[row];
    for (int count = pattern->starts[row + 1] - first; count > 1; count -= count / 2)
        first += pattern->indices[first + count / 2] <= column ? count / 2 : 0;
    return first;
}

typedef struct {
    Scope *scope;
    const RowPattern *rows;
    int *positions;
    IntList firsts, indices;
    int next[LANES], end[LANES]; /* the entries of each row of the slice in hand */
} Slicer;

enum { UNPLACED = -1 };

static void open_slice(Slicer *slicer, int slice)
{
    for (int lane = 0; lane < LANES; lane++) {
        int row = slice * LANES + lane;
        slicer->next[lane] = row < slicer->rows->rows ? slicer->rows->starts[row] : 0;
        slicer->end[lane] = row < slicer->rows->rows ? slicer->rows->starts[row + 1] : 0;
    }
}

/* The first column of the diagonal on which a row's next entry lies. */
static int next_diagonal(const Slicer *slicer, int lane)
{
    int next = slicer->next[lane];
    return next < slicer->end[lane] ? slicer->rows->indices[next] - lane : INT_MAX;
}

/* Merges the rows by diagonals. */
static void add_runs(Slicer *slicer)
{
    for (;;) {
        int first = INT_MAX, count = 0;
        for (int lane = 0; lane < LANES; lane++) {
            int own = next_diagonal(slicer, lane);
            count = own < first ? 1 : count + (own == first);
            first = own < first ? own : first;
        }
        if (first == INT_MAX)
            return;
        bool is_run = count >= MIN_RUN && first >= 0 && first + LANES <= slicer->rows->columns;
        for (int lane = 0; lane < LANES; lane++)
            if (next_diagonal(slicer, lane) == first)
                slicer->positions[slicer->next[lane]++] =
                    is_run ? slicer->firsts.count * LANES + lane : UNPLACED;
        if (is_run)
            PUSH(slicer->scope, slicer->firsts, first);
    }
}

/* A gap repeats a column of its strip, so that it reads nothing that the strip does not need. */
static void add_other_strips(Slicer *slicer)
{
    for (;;) {
        int some_column = UNPLACED;
        for (int lane = 0; lane < LANES; lane++) {
            int *next = &slicer->next[lane];
            while (*next < slicer->end[lane] && slicer->positions[*next] != UNPLACED)
                ++*next;
            if (*next < slicer->end[lane])
                some_column = slicer->rows->indices[*next];
        }
        if (some_column == UNPLACED)
            return;
        for (int lane = 0; lane < LANES; lane++) {
            int next = slicer->next[lane];
            bool has_entry = next < slicer->end[lane];
            if (has_entry)
                slicer->positions[next] = slicer->firsts.count * LANES + lane;
            PUSH(slicer->scope, slicer->indices,
                 has_entry ? slicer->rows->indices[next] : some_column);
        }
        PUSH(slicer->scope, slicer->firsts, slicer->indices.count - LANES);
    }
}

SlicedPattern sliced_pattern_new(Scope *scope, const RowPattern *pattern, int *positions)
{
    Slicer slicer = {scope_child(scope), pattern, .positions = positions};
    int slices = (pattern->rows + LANES - 1) / LANES, *starts = NEW(scope, int, 2 * slices + 1);
    for (int slice = 0; slice < slices; slice++) {
        open_slice(&slicer, slice);
        add_runs(&slicer);
        starts[2 * slice + 1] = slicer.firsts.count;
        open_slice(&slicer, slice);
        add_other_strips(&slicer);
        starts[2 * slice + 2] = slicer.firsts.count;
        if (slicer.firsts.count > INT_MAX / (2 * LANES))
            fail(scope, MC_BAD_INPUT, "a matrix has too many entries; use a coarser mesh");
    }
    SlicedPattern sliced = {
        pattern->rows,
        slices,
        slicer.firsts.count,
        starts,
        scope_copy(scope, slicer.firsts.items, (size_t)slicer.firsts.count, sizeof(int)),
        scope_copy(scope, slicer.indices.items, (size_t)slicer.indices.count, sizeof(int))};
    scope_free(slicer.scope);
    return sliced;
}

static void add_floats(Scope *scope, SlicedMatrix *matrix)
{
    int count = LANES * matrix->pattern.strips;
    const double *values = (const double *)matrix->values;
    double largest = max_size(count, values);
    if (!all_finite(values, (size_t)count))
        return;
    matrix->scale = ldexp(1, -ilogb(largest));
    matrix->floats = NEW(scope, FloatLanes, matrix->pattern.strips);
    for (int i = 0; i < count; i++) {
        float value = (float)(matrix->scale * values[i]);
        ((float *)matrix->floats)[i] = isnormal(value) ? value : 0;
    }
}

SlicedMatrix sliced_matrix_new(Scope *scope, const RowPattern *pattern, const double *values)
{
    Scope *temporary = scope_child(scope);
    int entries = pattern->starts[pattern->rows], kept = 0;
    RowPattern nonzero = {pattern->rows, pattern->columns, NEW(temporary, int, pattern->rows + 1),
                          NEW(temporary, int, entries)};
    for (int row = 0; row < pattern->rows; row++) {
        for (int k = pattern->starts[row]; k < pattern->starts[row + 1]; k++)
            if (values[k] != 0)
                nonzero.indices[kept++] = pattern->indices[k];
        nonzero.starts[row + 1] = kept;
    }
    int *position = NEW(temporary, int, kept);
    SlicedMatrix matrix = {.pattern = sliced_pattern_new(scope, &nonzero, position)};
    matrix.values = NEW(scope, Lanes, matrix.pattern.strips);
    for (int k = 0; k < entries; k++)
        if (values[k] != 0)
            ((double *)matrix.values)[*position++] = values[k];
    scope_free(temporary);
    if (matrix.pattern.strips >= MIN_SINGLE_PRECISION_STRIPS)
        add_floats(scope, &matrix);
    return matrix;
}

/* A gap times a NaN would be a NaN, and a message would blame the wrong row. */
static void multiply_without_gaps(const SlicedMatrix *matrix, int slice, const double *x,
                                  Lanes *sums)
{
    const SlicedPattern *pattern = &matrix->pattern;
    for (int strip = pattern->starts[2 * slice]; strip < pattern->starts[2 * slice + 2]; strip++)
        for (int lane = 0; lane < LANES; lane++)
            if (matrix->values[strip][lane] != 0)
                (*sums)[lane] +=
                    matrix->values[strip][lane] * x[sliced_column(pattern, slice, strip, lane)];
}

/* A strip's values, and half of them. */
#define STRIP(strip) (roughly ? (void *)&matrix->floats[strip] : (void *)&matrix->values[strip])
#define HALF(strip, half)                                                                          \
    (roughly ? WIDENED(floats + LANES * (size_t)(strip) + 4 * (half))                              \
             : ((const Four *)&matrix->values[strip])[half])
#define WIDENED(at) ((Four){(at)[0], (at)[1], (at)[2], (at)[3]})

__attribute__((always_inline)) static inline void
multiply(const SlicedMatrix *matrix, bool roughly, int first, int end, const double *x, Lanes *sums)
{
    const int *starts = matrix->pattern.starts, *firsts = matrix->pattern.firsts;
    const float *floats = (const float *)matrix->floats;
    double factor = roughly ? 1 / matrix->scale : 1;
    for (int slice = first; slice < end; slice++, sums++) {
        Four low = {0}, high = {0};
        int strip = starts[2 * slice];
        for (; strip < starts[2 * slice + 1]; strip++) {
            prefetch_after(STRIP(strip));
            low += HALF(strip, 0) * *(const LooseFour *)(x + firsts[strip]);
            high += HALF(strip, 1) * *(const LooseFour *)(x + firsts[strip] + 4);
        }
        for (; strip < starts[2 * slice + 2]; strip++) {
            const int *at = matrix->pattern.indices + firsts[strip];
            prefetch_after(STRIP(strip));
            prefetch_after(at);
            low += HALF(strip, 0) * (Four){x[at[0]], x[at[1]], x[at[2]], x[at[3]]};
            high += HALF(strip, 1) * (Four){x[at[4]], x[at[5]], x[at[6]], x[at[7]]};
        }
        Four both = low + high;
        if (isnan((both[0] + both[1]) + (both[2] + both[3]))) {
            multiply_without_gaps(matrix, slice, x, sums);
            continue;
        }
        ((Four *)sums)[0] += factor * low;
        ((Four *)sums)[1] += factor * high;
    }
}

FOR_EACH_PROCESSOR
void sliced_multiply(const SlicedMatrix *matrix, bool roughly, int first, int end, const double *x,
                     Lanes *sums)
{
    if (roughly && matrix->floats)
        multiply(matrix, true, first, end, x, sums);
    else
        multiply(matrix, false, first, end, x, sums);
}
