/* The sparse part of the preconditioner: one forward sweep of block Gauss-Seidel over the assembled
 * fields, in the order in which physics declared its blocks. A direct method has a single block. */
#ifndef SOLVE_LINEAR_BLOCKS_H
#define SOLVE_LINEAR_BLOCKS_H

#include "solve/linear/choice.h"

typedef struct Blocks Blocks;

/* A spring on one dof, which makes regular a block whose field is free up to a constant. */
typedef struct {
    int dof;          /* on one rank, and -1 on the others */
    double stiffness; /* that was added to the diagonal when its block was last factorised */
} Pin;
typedef LIST(Pin) PinList;

Blocks *blocks_new(Scope *scope, const System *system, LinearChoice choice);
/* For each assembled dof, the number of its block. */
const int *blocks_of_dofs(const Blocks *blocks);

typedef struct {
    const SparseMatrix *matrix; /* the assembled Jacobian */
    bool every_block;           /* or else only those with a time derivative are factorised */
    PinList pins;
    const double *scales, *row_sizes; /* a pin's stiffness is their ratio */
} BlocksUpdate;

/* False if a block is singular. */
bool blocks_update(Blocks *blocks, const BlocksUpdate *update);
/* Replaces the assembled dofs of x by their solution, and subtracts its effect from the scalars'
 * rows that follow them. On entry, x is this rank's part of a sum. */
void blocks_sweep(const Blocks *blocks, double *x);

bool blocks_have_multigrid(const Blocks *blocks);
bool blocks_are_mass_dominated(const Blocks *blocks);
/* See linear_is_definite. */
bool blocks_are_definite(const Blocks *blocks, const Field *field);
SolverCost blocks_cost(const Blocks *blocks);

#endif
