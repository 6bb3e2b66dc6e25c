/* Removable singularities. */
#ifndef EXPR_REMOVABLE_H
#define EXPR_REMOVABLE_H

#include "expr/graph.h"

/* The same function without the 0/0 of quotients such as a (v - c) / (exp(b (v - c)) - 1) and
 * their inverses: exp(u) - 1 becomes u exprel(u), and the factor that vanishes is cancelled. */
Expr expr_without_singularities(Graph *graph, Expr expr);

#endif
