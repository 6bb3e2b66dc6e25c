/* Scalar expressions as one graph. Equal expressions are the same node, constants are folded and
 * zeros vanish, so an exact derivative that is structurally zero is EXPR_ZERO. In this folder a
 * node is always a node of this graph. Its operands have lower numbers than it has. */
#ifndef EXPR_GRAPH_H
#define EXPR_GRAPH_H

#include "base/scope.h"

typedef struct Graph Graph;
typedef int Expr;
typedef IntList ExprList;

enum { EXPR_ZERO, EXPR_ONE };

typedef enum {
    OP_CONSTANT,
    OP_SYMBOL,
    /* one operand */
    OP_NEGATE,
    OP_ABS,
    OP_FLOOR,
    OP_SQRT,
    OP_EXP,
    OP_EXPM1,
    OP_LOG,
    OP_LOG1P,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ERF,
    /* two operands; a comparison is 1 or 0 */
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_ATAN2,
    OP_MIN,
    OP_MAX,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_CHAIN, /* a product in which zero wins over infinity and NaN, for the chain rule */
    /* three: the second if the first is not 0, else the third; the one not taken may be NaN */
    OP_SELECT,
    OP_COUNT
} Op;

typedef struct {
    Op op;
    Expr operands[3];
    double value; /* of a constant */
    bool uniform; /* the same at every point: it depends on constants and uniform symbols alone */
} ExprNode;

Graph *graph_new(Scope *scope);
Scope *graph_scope(const Graph *graph);
/* Expressions are numbered from 0 to graph_size - 1. */
int graph_size(const Graph *graph);
ExprNode expr_node(const Graph *graph, Expr expr);
int op_arity(Op op);
/* The meaning of each operation. Operands beyond its arity are ignored. */
double op_apply(Op op, double a, double b, double c);
/* Whether it is a constant; if so, and `value` is not NULL, stores it there. */
bool expr_is_constant(const Graph *graph, Expr expr, double *value);

Expr expr_constant(Graph *graph, double value);
/* A new input. */
Expr expr_symbol(Graph *graph, bool uniform);
Expr expr_unary(Graph *graph, Op op, Expr a);
Expr expr_binary(Graph *graph, Op op, Expr a, Expr b);
Expr expr_select(Graph *graph, Expr test, Expr yes, Expr no);
Expr expr_add(Graph *graph, Expr a, Expr b);
Expr expr_subtract(Graph *graph, Expr a, Expr b);
Expr expr_multiply(Graph *graph, Expr a, Expr b);
Expr expr_divide(Graph *graph, Expr a, Expr b);
Expr expr_negate(Graph *graph, Expr a);
Expr expr_scale(Graph *graph, double factor, Expr a);

/* Every node that the roots depend on, and the roots, in ascending order, so operands come first.
 */
ExprList expr_reachable(const Graph *graph, Scope *scope, const Expr *roots, int count);
bool expr_depends(const Graph *graph, Expr expr, Expr on);
/* Sorts a list in ascending order, and drops its repeats. */
void expr_sort_unique(ExprList *list);

/* Pairs of expressions. */
typedef struct {
    Expr from, to;
} ExprPair;
typedef LIST(ExprPair) ExprMap;

/* Replaces each `from`, which may be any node, by its `to`, all at once and in place. */
void expr_substitute(Graph *graph, Expr *exprs, int count, ExprMap map);

#endif
