/* How a graph is stored. Private to this folder. */
#ifndef EXPR_STORE_H
#define EXPR_STORE_H

#include "expr/derive.h"

enum { NO_EXPR = -1 };

/* A table with an entry for each node. It is kept from one use to the next and never cleared as a
 * whole, so that a walk costs what it visits, however large the graph is. */
typedef struct {
    Scope *scope;
    int *entries;
    int size;
} NodeTable;

typedef enum { TABLE_MARKS, TABLE_IMAGES, TABLE_FLAGS, TABLE_COUNT } TableUse;

struct Graph {
    Scope *scope;
    LIST(ExprNode) nodes;
    Scope *index_scope;
    Expr *index; /* an open-addressed hash table of all nodes but the symbols */
    size_t index_size;
    ExprMap declared[AXIS_COUNT];
    NodeTable *tables; /* [use] */
};

/* The node with exactly this operation and these operands, or NO_EXPR. Unused operands are 0. */
Expr graph_find(const Graph *graph, Op op, Expr a, Expr b, Expr c);
/* The same, but made if it is missing. Nothing is simplified. */
Expr graph_intern(Graph *graph, Op op, Expr a, Expr b, Expr c);

/* An entry for each node that exists now. Those of the listed nodes are set to `fill`, and the rest
 * are undefined. It is valid until the next call for the same use. */
int *graph_table(const Graph *graph, TableUse use, ExprList nodes, int fill);
/* The node with each operand replaced by its image. */
Expr graph_rebuilt(Graph *graph, Expr expr, const Expr *image);

#endif
