/* One diagonal block of the preconditioner: its matrix, and what is known about it. The choice of a
 * solver reads this, and so does the solver. */
#ifndef SOLVE_LINEAR_DIAGONAL_BLOCK_H
#define SOLVE_LINEAR_DIAGONAL_BLOCK_H

#include "fem/operator/matrix.h"

typedef LIST(const Space *) SpaceList;

typedef struct {
    Scope *scope;
    const DofMap *dofmap;
    const char *name; /* under which a case gives PETSc's options for it */
    SpaceList spaces;
    IntList dofs;     /* this rank's, one for each column of the matrix */
    long total_dofs;  /* on all ranks */
    double fill;      /* an estimate of the entries in a complete triangular factor */
    bool distributed; /* over several ranks */
    bool definite;    /* physics has declared every field's own block definite */
    bool saddle;      /* it is an elastic field and a Lagrange multiplier */

    /* This rank's part of a sum over the ranks. Its pattern is symmetric, and never changes. */
    SparseMatrix matrix;
    /* Computed on demand. Whoever changes the matrix's values clears `is_current`. */
    struct {
        double *values;
        int *cursors;
        bool is_current, is_close;
    } symmetric;
} DiagonalBlock;

/* Describes a declared block, or with NULL all the assembled fields as one. The caller adds the
 * dofs and the matrix. */
DiagonalBlock diagonal_block_of(Scope *scope, const DofMap *dofmap, const Block *declared);

/* The same for one field of such a block. */
DiagonalBlock diagonal_block_part(const DiagonalBlock *block, const Space *space);

/* The values of (A + A^T) / 2, in the pattern of A. */
const double *block_symmetric_part(DiagonalBlock *block);
bool block_is_nearly_symmetric(DiagonalBlock *block);
/* Whether the mass so dominates the stiffness that IC(0) costs less than complete factors. */
bool block_is_mass_dominated(const DiagonalBlock *block);

static inline bool has_rigid_modes(const Field *field)
{
    return field->rigid_modes && field->components > 1;
}

#endif
