/* The sparse LU factors of a small matrix of expressions, with pivots on the diagonal. */
#ifndef FEM_OPERATOR_SYMBOLIC_LU_H
#define FEM_OPERATOR_SYMBOLIC_LU_H

#include "expr/graph.h"

typedef struct {
    int size;
    int *order;    /* of the pivots */
    Expr *entries; /* [row][column]: L below, U above, and the pivots' reciprocals */
} Elimination;

/* Takes over the matrix, given as [row][column]. */
Elimination elimination_new(Scope *scope, Graph *graph, int size, Expr *matrix);
/* In place: x becomes A^-1 x, or A x. */
void elimination_solve(const Elimination *lu, Graph *graph, Expr *x);
void elimination_multiply(const Elimination *lu, Graph *graph, Expr *x);

#endif
