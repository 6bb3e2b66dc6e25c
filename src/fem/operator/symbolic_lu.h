/* Gaussian elimination on a small sparse matrix of expressions: P A P^T = L U, where L has a unit
 * diagonal. The factors are expressions too, so a solve becomes straight-line code in which the
 * zeros of A cost nothing.
 *
 * The pivots are on the diagonal, and are chosen from the pattern alone, as no values are known.
 * That suits the equations of states, s' - h(s) = 0, whose Jacobian shift I - dh/ds is diagonally
 * dominant for short steps. A pivot that vanishes at run time gives a result that is not finite. */
#ifndef FEM_OPERATOR_SYMBOLIC_LU_H
#define FEM_OPERATOR_SYMBOLIC_LU_H

#include "expr/graph.h"

typedef struct {
    int size;
    int *order;    /* of the pivots */
    Expr *entries; /* [row][column]: L and U, unpermuted, with 1 / U_ii on the diagonal */
} SymbolicLu;

/* Factorises the matrix, given as [row][column], in place. */
SymbolicLu symbolic_lu_new(Scope *scope, Graph *graph, int size, Expr *matrix);
/* In place: x becomes A^-1 x, or A x. */
void symbolic_lu_solve(const SymbolicLu *lu, Graph *graph, Expr *x);
void symbolic_lu_multiply(const SymbolicLu *lu, Graph *graph, Expr *x);

#endif
