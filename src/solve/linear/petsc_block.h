/* A diagonal block of the preconditioner in PETSc's hands: multigrid, or MUMPS's factors. */
#ifndef SOLVE_LINEAR_PETSC_BLOCK_H
#define SOLVE_LINEAR_PETSC_BLOCK_H

#include "fem/operator/matrix.h"

/* The user's, for the block of that name, or for "whole". */
typedef struct {
    const char *block, *text;
    Place place;
} PetscOptions;

typedef LIST(PetscOptions) PetscOptionsList;

/* In these functions, a NULL block is all the global dofs as one. */
typedef struct PetscBlock PetscBlock;

/* Keeps the matrix, which is this rank's part of a sum, and has a symmetric pattern. The unknowns
 * are those of its columns. */
PetscBlock *petsc_block_new(Scope *scope, const DofMap *dofmap, const Block *block, IntList dofs,
                            const SparseMatrix *matrix, bool multigrid, PetscOptionsList options);
/* Takes the matrix's present values. False if this rank finds it singular. */
bool petsc_block_update(PetscBlock *block);
/* From this rank's part of a sum to the solution. */
void petsc_block_solve(PetscBlock *block, double *x);

/* Roughly how many entries a triangular factor of a block would have. */
double block_fill(const DofMap *dofmap, const Block *block);

#endif
