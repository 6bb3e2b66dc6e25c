/* How a graph is stored. Private to this folder. */
#ifndef EXPR_STORE_H
#define EXPR_STORE_H

#include "expr/derive.h"

enum { NO_EXPR = -1 };

struct Graph {
    Scope *scope;
    LIST(ExprNode) nodes;
    Scope *index_scope;
    Expr *index; /* an open-addressed hash table of all nodes but the symbols */
    size_t index_size;
    ExprMap declared[AXIS_COUNT];
};

/* The node with exactly this operation and these operands, or NO_EXPR. Unused operands are 0. */
Expr graph_find(const Graph *graph, Op op, Expr a, Expr b, Expr c);
/* The same, but made if it is missing. Nothing is simplified. */
Expr graph_intern(Graph *graph, Op op, Expr a, Expr b, Expr c);

/* An entry for each node that exists now, each set to `fill`. */
Expr *graph_table(const Graph *graph, Scope *scope, Expr fill);
/* The node with each operand replaced by its image. */
Expr graph_rebuilt(Graph *graph, Expr expr, const Expr *image);

#endif
