/* The value of an expression for given values of its symbols. For many points, use a kernel. */
#ifndef EXPR_EVALUATE_H
#define EXPR_EVALUATE_H

#include "expr/graph.h"

typedef enum {
    NAN_COMPARES_FALSE, /* as in a kernel: a comparison with NaN gives 0 */
    NAN_IS_MISSING      /* whatever needs a NaN is NaN; only a branch not taken is spared */
} NanRule;

/* There is one value for each symbol, and any other symbol is NaN. Nothing stays allocated. */
double expr_evaluate(const Graph *graph, Expr expr, ExprList symbols, const double *values,
                     NanRule rule);

/* Whether an infinite constant or a division by zero reaches the result, and is not hidden on the
 * way by a function that levels off, a comparison or a branch. */
bool expr_is_infinite(const Graph *graph, Expr expr);

#endif
