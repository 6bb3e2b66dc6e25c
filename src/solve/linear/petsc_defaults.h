/* How PETSc solves a block unless the user says otherwise. */
#ifndef SOLVE_LINEAR_PETSC_DEFAULTS_H
#define SOLVE_LINEAR_PETSC_DEFAULTS_H

#include "fem/space/dofmap.h"

typedef LIST(const Space *) SpaceList;

/* MUMPS stands in for multigrid where that is not known to work, or would gain nothing. */
const char *petsc_defaults(Scope *scope, SpaceList spaces, bool multigrid);
/* As in "-fieldsplit_NAME_pc_type": its own, or its number if that will not do. */
const char *petsc_field_name(Scope *scope, SpaceList spaces, int number);

static inline bool has_rigid_modes(const Field *field)
{
    return field->rigid_modes && field->components > 1;
}

#endif
