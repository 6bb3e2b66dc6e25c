/* Sets of cells. */
#ifndef FEM_FORM_CELLS_H
#define FEM_FORM_CELLS_H

#include "mesh/measures.h"

/* Whether each cell belongs. NULL is every cell. */
typedef const bool *CellSet;
typedef LIST(CellSet) CellSetList;

static inline bool cells_have(CellSet cells, int cell)
{
    return !cells || cells[cell];
}

IntList cells_listed(Scope *scope, const Mesh *mesh, CellSet cells);
/* Whether each node of the mesh is one of the cells' nodes of that degree. */
const bool *cells_nodes(Scope *scope, const Mesh *mesh, CellSet cells, int degree);
/* -1 if there is none. */
int cells_first(const Mesh *mesh, CellSet cells);
bool cells_are_equal(const Mesh *mesh, CellSet a, CellSet b);
CellSet cells_in_both(Scope *scope, const Mesh *mesh, CellSet a, CellSet b);
CellSet cells_in_either(Scope *scope, const Mesh *mesh, CellSet a, CellSet b);
bool cells_cover(const Mesh *mesh, CellSet whole, CellSet part);
/* The faces with a cell of the set on one side only. */
FaceList cells_surface(Scope *scope, const Mesh *mesh, CellSet cells);

typedef enum { JOINED_BY_NODES, JOINED_BY_FACES } Joining;

/* The connected pieces of a set. */
CellSetList cells_pieces(Scope *scope, const Mesh *mesh, CellSet cells, Joining joining);

#endif
