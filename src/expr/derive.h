/* Exact derivatives. */
#ifndef EXPR_DERIVE_H
#define EXPR_DERIVE_H

#include "expr/graph.h"

/* Forward mode: the derivatives of many expressions along one direction, in which each symbol
 * `from` changes at the rate `to` and all others stay. */
void expr_derive(Graph *graph, const Expr *exprs, int count, ExprMap direction, Expr *derivatives);

/* Reverse mode: the derivatives of one expression by many symbols. */
void expr_gradient(Graph *graph, Expr expr, const Expr *symbols, int count, Expr *derivatives);

typedef enum { AXIS_X, AXIS_Y, AXIS_Z, AXIS_TIME, AXIS_COUNT } Axis;

/* States how a symbol changes along an axis. Nothing is assumed of one that is not declared. */
void expr_declare(Graph *graph, Expr symbol, Axis axis, Expr derivative);

/* The total derivative along an axis. False if it needs one that was not declared. */
bool expr_total(Graph *graph, Expr expr, Axis axis, Expr *derivative);

#endif
