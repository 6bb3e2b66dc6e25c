/* A diagonal block of the preconditioner in PETSc's hands: multigrid, or MUMPS's factors. */
#ifndef SOLVE_LINEAR_PETSC_BLOCK_H
#define SOLVE_LINEAR_PETSC_BLOCK_H

#include "fem/operator/matrix.h"

/* The user's, for one block. */
typedef struct {
    const char *text;
    Place place;
} PetscOptions;

/* Those of Block, and then that of all the shared unknowns as one. */
enum { BLOCK_WHOLE = BLOCK_COUNT };
extern const char *const block_names[BLOCK_WHOLE + 1];

typedef struct PetscBlock PetscBlock;

/* Keeps the matrix, which is this rank's part of a sum, and has a symmetric pattern. The unknowns
 * are those of its columns. */
PetscBlock *petsc_block_new(Scope *scope, const DofMap *dofmap, int block, IntList dofs,
                            const SparseMatrix *matrix, bool multigrid, PetscOptions options);
/* Takes the matrix's present values. False if this rank finds it singular. */
bool petsc_block_update(PetscBlock *block);
/* From this rank's part of a sum to the solution. */
void petsc_block_solve(PetscBlock *block, double *x);

/* Roughly how many entries a triangular factor of a block would have. */
double block_fill(const DofMap *dofmap, int block);

#endif
