/* An exact or approximate solver for one diagonal block. Each is a file in solvers/, and choice.c
 * decides which a block gets. */
#ifndef SOLVE_LINEAR_BLOCK_SOLVER_H
#define SOLVE_LINEAR_BLOCK_SOLVER_H

#include "solve/linear/diagonal_block.h"
#include "solve/tuning.h"

/* In the units of the COST_ weights of solve/tuning.h. */
typedef struct {
    double setup, solve;
} SolverCost;

/* The first member of each solver's own struct. */
typedef struct BlockSolver BlockSolver;
struct BlockSolver {
    /* Takes the block's present values. False if this rank finds that it cannot solve with them. */
    bool (*update)(BlockSolver *solver);
    /* Replaces this rank's part of the right-hand side by the solution. */
    void (*solve)(BlockSolver *solver, double *x);
    /* Of the latest update, and of a solve after it. */
    SolverCost (*cost)(const BlockSolver *solver);
    /* The negative eigenvalues of the symmetric part. NULL if the solver cannot count them. */
    long (*negative_pivots)(const BlockSolver *solver);
};

/* The user's options for the block of that name. */
typedef struct {
    const char *block, *text;
    Place place;
} PetscOptions;
typedef LIST(PetscOptions) PetscOptionsList;

/* Each keeps the block, and belongs to its scope. Only PETSc takes a distributed block. */
BlockSolver *klu_solver(DiagonalBlock *block);
BlockSolver *umfpack_solver(DiagonalBlock *block);
BlockSolver *ic0_solver(DiagonalBlock *block);
BlockSolver *ldlt_solver(DiagonalBlock *block);
/* Multigrid or MUMPS, unless the options say otherwise. */
BlockSolver *petsc_solver(DiagonalBlock *block, bool multigrid, PetscOptionsList options);

/* For factors that take so many operations to compute, and of which a solve reads those entries. */
static inline SolverCost cost_of_factors(double operations, double entries)
{
    return (SolverCost){.setup =
                            COST_FACTOR_OPERATION * operations + COST_FACTOR_ENTRY_SETUP * entries,
                        .solve = COST_FACTOR_ENTRY_SOLVE * entries};
}

#endif
