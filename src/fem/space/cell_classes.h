/* The classes of cells, and the sites of nodal fields: see DofMap. */
#ifndef FEM_SPACE_CELL_CLASSES_H
#define FEM_SPACE_CELL_CLASSES_H

#include "fem/space/dofmap.h"

/* Fills in those members of a map that has its problem and its partition. */
void dofmap_classify_cells(Scope *scope, DofMap *dofmap);

#endif
