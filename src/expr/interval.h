/* Bounds on an expression of one symbol, for finding every switch and pulse in time. */
#ifndef EXPR_INTERVAL_H
#define EXPR_INTERVAL_H

#include "expr/graph.h"

typedef struct {
    double low, high;
} Interval;

typedef struct Bounds Bounds;

/* Any other symbol may take any value. */
Bounds *bounds_new(Scope *scope, const Graph *graph, Expr expr, Expr symbol);
/* Holds every value taken over the range, up to rounding. Over one point it is the value. */
Interval bounds_over(Bounds *bounds, Interval range);
/* The number of operations that the latest of those took. */
int bounds_cost(const Bounds *bounds);

#endif
