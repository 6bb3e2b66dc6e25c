/* Removable singularities: forms that lose in floating point what the function itself has. */
#ifndef EXPR_REMOVABLE_H
#define EXPR_REMOVABLE_H

#include "expr/graph.h"

/* The same function, with three forms rewritten.
 * - The 0/0 of a (v - c) / (exp(b (v - c)) - 1) and of its inverse: exp(u) - 1 becomes u exprel(u),
 *   and the factor that vanishes is cancelled.
 * - The cancellation in 1 - 1 / (1 + exp(u)), which becomes 1 / (1 + exp(-u)).
 * - The overflow in exp(u) / (c + exp(v)), which becomes 1 / (c exp(-u) + exp(v - u)). */
Expr expr_without_singularities(Graph *graph, Expr expr);

#endif
