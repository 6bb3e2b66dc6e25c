/* Scalar functions that are built from the graph's operations. */
#ifndef EXPR_SPECIAL_H
#define EXPR_SPECIAL_H

#include "expr/graph.h"

/* Anything but 0 is true. The results are 1 or 0. */
Expr expr_not(Graph *graph, Expr a);
Expr expr_and(Graph *graph, Expr a, Expr b);
Expr expr_or(Graph *graph, Expr a, Expr b);

Expr expr_sign(Graph *graph, Expr a);
Expr expr_ceil(Graph *graph, Expr a);
/* a - b floor(a / b), which has the sign of b. */
Expr expr_mod(Graph *graph, Expr a, Expr b);
Expr expr_log10(Graph *graph, Expr a);
/* (exp(x) - 1) / x, with an accurate value and derivatives at and near 0. */
Expr expr_exprel(Graph *graph, Expr x);

#endif
