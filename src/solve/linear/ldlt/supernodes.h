/* The pattern of L in P A P^T = L S L^T, as CHOLMOD finds it, in dense groups of columns. */
#ifndef SOLVE_LINEAR_LDLT_SUPERNODES_H
#define SOLVE_LINEAR_LDLT_SUPERNODES_H

#include "fem/operator/matrix.h"

enum { WIDEST_SUPERNODE = 96 };

typedef struct {
    int first, columns;
    int height;
    const int *rows; /* rising, from its own columns on */
    int parent;      /* the one that holds its first row below those, or -1 */
} Supernode;

typedef struct {
    int size, count;
    Supernode *items;     /* children before parents */
    int *order, *numbers; /* A's column for each of L's, and the inverse */
    int *holders;         /* [column]: its supernode */
    double entries, operations;
} Supernodes;

/* As SuiteSparse takes them. */
long *widened(Scope *scope, const int *indices, int count);
_Noreturn void factors_run_out(Scope *scope, const SparseMatrix *matrix);

/* The matrix's pattern must be symmetric. */
Supernodes supernodes_new(Scope *scope, const SparseMatrix *matrix);

/* Deals whole subtrees out to threads, so that the longest share and the rest take least time.
 * Gives each supernode its thread, or `threads` if it is above them. */
const int *supernodes_deal(Scope *scope, const Supernodes *all, int threads);

#endif
