/* Which entries of a vector this rank owns. Every dof has exactly one owner among the ranks that
 * hold it, so a sum over the owned entries of all ranks counts each dof once. */
#ifndef SOLVE_SUNDIALS_OWNERSHIP_H
#define SOLVE_SUNDIALS_OWNERSHIP_H

#include "fem/space/dofmap.h"

/* The entries from first to end - 1. */
typedef struct {
    int first, end;
} DofRange;

/* Takes the place of SUNDIALS' weighted root-mean-square norm, plain or masked. It has its own
 * weights. */
typedef struct WeightedNorm WeightedNorm;
struct WeightedNorm {
    double (*evaluate)(WeightedNorm *norm, const double *x, bool masked);
};

typedef struct {
    int size;             /* of the vector on this rank, with its ghosts */
    long total;           /* the owned entries of all ranks */
    LIST(DofRange) owned; /* in rising order */
    WeightedNorm *norm;   /* of its vectors; NULL for the usual one */
} Ownership;

/* Of the first `size` dofs of the map. All ranks must call it. */
Ownership *ownership_new(Scope *scope, const DofMap *dofmap, int size);

#endif
