/* The choice of linear solver. All of it is made here, from the user's method, the number of ranks
 * and the blocks that physics declares. Its thresholds are in solve/tuning.h. */
#ifndef SOLVE_LINEAR_CHOICE_H
#define SOLVE_LINEAR_CHOICE_H

#include "solve/linear/block_solver.h"

/* The values of solver.linear. */
typedef enum { LINEAR_AUTO, LINEAR_KLU, LINEAR_UMFPACK, LINEAR_FGMRES, LINEAR_PETSC } LinearMethod;

typedef struct {
    LinearMethod method;
    bool may_take_multigrid; /* for a large block, because the user asked for LINEAR_AUTO */
    PetscOptionsList options;
    double affordable_bytes; /* for factors; choose_method fills this in */
} LinearChoice;

typedef enum {
    SOLVER_KLU,
    SOLVER_UMFPACK,
    SOLVER_IC0,
    SOLVER_LDLT,
    SOLVER_MUMPS,
    SOLVER_MULTIGRID,
    SOLVER_KINDS
} SolverKind;

/* The solvers to try for a block, in order, until one finds it regular. */
typedef struct {
    SolverKind kinds[3];
    int count;
    /* Multigrid is wanted, even if MUMPS stands in for it: the user's options may yet select it. */
    bool wants_multigrid;
} Candidates;

/* Replaces LINEAR_AUTO by the method for so many global dofs. */
LinearChoice choose_method(LinearChoice choice, long global_dofs);
/* A direct method factorises the whole matrix as one block, at every Newton iteration. The others
 * keep a block triangular preconditioner. */
bool choice_is_direct(LinearChoice choice);
/* Whether each field of a block is to be a block of its own. */
bool choice_splits(LinearChoice choice, const DiagonalBlock *block);
/* For the block's present values: its mass may dominate at one length of step and not another. */
Candidates choose_solvers(LinearChoice choice, DiagonalBlock *block);
BlockSolver *block_solver_new(SolverKind kind, DiagonalBlock *block, PetscOptionsList options);

/* When the block preconditioner fails, LU factors of the whole matrix replace it, if they fit. */
bool choice_has_fallback(Scope *scope, LinearChoice choice, const DofMap *dofmap,
                         bool has_multigrid);
LinearChoice choose_fallback(LinearChoice choice);

#endif
