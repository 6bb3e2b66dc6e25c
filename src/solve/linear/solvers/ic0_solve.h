/* The triangular solves with IC(0), in single precision and a slice of rows at a time. The triangle
 * within a slice is inverted, so that its rows need not wait for each other. */
#ifndef SOLVE_LINEAR_SOLVERS_IC0_SOLVE_H
#define SOLVE_LINEAR_SOLVERS_IC0_SOLVE_H

#include "fem/assembled/sliced.h"

enum { IC0_GAP = -1 };

/* A part for each thread, which couple only to a last part, the separator. Gaps fill each part up
 * to whole slices. */
typedef struct {
    int threads;
    IntList order;  /* the matrix's row for each of the factors', or IC0_GAP */
    IntList starts; /* of the parts, and then the end */
} Ic0Ordering;

typedef struct Ic0Slices Ic0Slices;

/* It keeps both arguments. */
Ic0Slices *ic0_slices_new(Scope *scope, const Ic0Ordering *ordering, const RowPattern *lower);
/* Takes the entries of L and of D. */
void ic0_slices_fill(Ic0Slices *slices, const float *values, const double *pivots);
void ic0_slices_solve(const Ic0Slices *slices, int size, double *x);

#endif
