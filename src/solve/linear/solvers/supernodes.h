/* The pattern of L in P A P^T = L S L^T, as CHOLMOD finds it, in supernodes: runs of columns that
 * have the same rows, and so can be stored as a dense matrix. */
#ifndef SOLVE_LINEAR_SOLVERS_SUPERNODES_H
#define SOLVE_LINEAR_SOLVERS_SUPERNODES_H

#include "fem/operator/matrix.h"

enum { MAX_SUPERNODE_COLUMNS = 96 };

typedef struct {
    int first, columns;
    int height;
    const int *rows; /* sorted, starting with its own columns */
    int parent;      /* the one that holds its first row below those, or -1 */
} Supernode;

typedef struct {
    int size, count;
    Supernode *items;     /* children before parents */
    int *order, *numbers; /* A's column for each of L's, and the inverse */
    int *supernode_of;    /* [column]: its supernode */
    double entries, operations;
} Supernodes;

/* The matrix's pattern must be symmetric. */
Supernodes supernodes_new(Scope *scope, const SparseMatrix *matrix);

/* Assigns whole subtrees to threads, so as to minimise the largest load plus the serial work above
 * the subtrees. Gives each supernode its thread, or `threads` if it is above them. */
const int *supernodes_assign(Scope *scope, const Supernodes *all, int threads);

#endif
