/* The dofs that several ranks have: those on the interfaces between their cells, and the scalars.
 * One rank owns each, and on the others it is a ghost with the same value. A map that is not
 * partitioned has no halo, and these functions then do nothing. */
#ifndef FEM_SPACE_HALO_H
#define FEM_SPACE_HALO_H

#include "fem/space/dofmap.h"

Halo *halo_new(Scope *scope, const DofMap *dofmap);

bool halo_is_ghost(const DofMap *dofmap, int dof);
/* The number of dofs, other than scalars, that this rank has in common with others. */
int halo_size(const DofMap *dofmap);

/* These act on the first dofmap->condensed entries of a vector. */

/* Turns the ranks' parts of a sum into the sum, on every rank that has the dof. */
void halo_add(const DofMap *dofmap, double *vector);
/* Turns a vector into parts that sum to it. */
void halo_zero_ghosts(const DofMap *dofmap, double *vector);
/* Gives each ghost its owner's value. */
void halo_refresh(const DofMap *dofmap, double *vector);

#endif
