/* How PETSc solves a block unless the user says otherwise. */
#ifndef SOLVE_LINEAR_SOLVERS_PETSC_DEFAULTS_H
#define SOLVE_LINEAR_SOLVERS_PETSC_DEFAULTS_H

#include "solve/linear/diagonal_block.h"

/* The options for multigrid, or for MUMPS. */
const char *petsc_defaults(const DiagonalBlock *block, bool multigrid);
/* As in "-fieldsplit_NAME_pc_type": its own name, or its number if PETSc cannot take that. */
const char *petsc_field_name(Scope *scope, SpaceList spaces, int number);

#endif
