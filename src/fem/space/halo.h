/* The unknowns that several ranks have: those on the borders of their cells, and the scalars. One
 * rank owns each, and the others keep equal copies. A layout that is not divided has none. */
#ifndef FEM_SPACE_HALO_H
#define FEM_SPACE_HALO_H

#include "fem/space/dofmap.h"

Halo *halo_new(Scope *scope, const DofMap *dofmap);

bool halo_is_ghost(const DofMap *dofmap, int dof);
/* How many of its shared unknowns this rank has in common with others. */
int halo_size(const DofMap *dofmap);

/* Each acts on the first layout->reduced entries of a vector. Adding turns the ranks' parts of a
 * sum into the sum, dropping the copies does the opposite, and refreshing does both. */
void halo_add(const DofMap *dofmap, double *vector);
void halo_zero_ghosts(const DofMap *dofmap, double *vector);
void halo_refresh(const DofMap *dofmap, double *vector);

#endif
