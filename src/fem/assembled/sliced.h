/* Sparse matrices in slices of LANES rows, so that a product works on one row in each SIMD lane.
 *
 * A slice is a list of strips, each with at most one entry of every row. That is the SELL format of
 * Kreutzer et al. 2014. Where the columns of a strip are consecutive, as along a diagonal, the
 * strip is a run and one load fetches its part of the vector. The gaps hold zeros. */
#ifndef FEM_ASSEMBLED_SLICED_H
#define FEM_ASSEMBLED_SLICED_H

#include "base/simd.h"
#include "expr/kernel/kernel.h"

/* Compressed sparse rows, with ascending columns in each. */
typedef struct {
    int rows, columns;
    int *starts, *indices;
} RowPattern;

/* The index of an entry that is there. */
int row_pattern_find(const RowPattern *pattern, int row, int column);

typedef struct {
    int rows, slices, strips;
    int *starts;  /* slice s has the runs from [2 s] on, and the other strips from [2 s + 1] on */
    int *firsts;  /* [strip]: a run's first column; or where its columns stand in `indices` */
    int *indices; /* LANES for each strip that is no run */
} SlicedPattern;

/* Fills in where each entry goes among the values, as LANES * strip + lane. */
SlicedPattern sliced_pattern_new(Scope *scope, const RowPattern *pattern, int *positions);

static inline int sliced_column(const SlicedPattern *pattern, int slice, int strip, int lane)
{
    int first = pattern->firsts[strip];
    return strip < pattern->starts[2 * slice + 1] ? first + lane : pattern->indices[first + lane];
}

typedef struct {
    SlicedPattern pattern;
    Lanes *values;      /* [strip] */
    FloatLanes *floats; /* the same, times `scale`; NULL unless it is large */
    double scale;
} SlicedMatrix;

/* It leaves out the entries that are zero. */
SlicedMatrix sliced_matrix_new(Scope *scope, const RowPattern *pattern, const double *values);
/* sums[slice - first] += that slice times x, for the slices up to end - 1. If `roughly`, it may
 * read the matrix in single precision. */
void sliced_multiply(const SlicedMatrix *matrix, bool roughly, int first, int end, const double *x,
                     Lanes *sums);

#endif
