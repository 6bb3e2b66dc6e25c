/* Factors of the reduced Jacobian, whole or by blocks, that are kept until they are renewed.
 *
 * The shared unknowns are solved block by block, each seeing those before it. The scalars form a
 * border, which a dense Schur complement solves exactly and which adds nothing to the sparse
 * factors. On several ranks, and for multigrid, each block goes to PETSc. */
#ifndef SOLVE_LINEAR_PRECONDITIONER_H
#define SOLVE_LINEAR_PRECONDITIONER_H

#include "solve/linear/petsc_block.h"

typedef enum {
    SPLIT_BLOCKS,
    SPLIT_AS_NEEDED, /* multigrid for a block whose factors would be too large */
    SPLIT_FOR_MULTIGRID,
    WHOLE_UMFPACK,
    WHOLE_KLU
} PreconditionerKind;

typedef struct Preconditioner Preconditioner;

Preconditioner *preconditioner_new(Scope *scope, System *system, PreconditionerKind kind,
                                   PetscOptionsList options);

/* Factorises the latest linearisation: every block, or only those that depend on the shift. Sets
 * row_sizes[i] to the sum over j of |S_ij| scales[j]. False if the matrix is singular. */
bool preconditioner_update(Preconditioner *preconditioner, bool every_block, const double *scales,
                           double *row_sizes);
bool preconditioner_has_multigrid(const Preconditioner *preconditioner);
void preconditioner_apply(Preconditioner *preconditioner, const double *b, double *x);

/* Roughly how many Krylov iterations cost as much as one renewal. It counts operations, not
 * seconds, so that a run repeats to the last digit. */
double preconditioner_setup_cost(const Preconditioner *preconditioner);

#endif
