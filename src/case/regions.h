/* The regions and boundaries that a case names. */
#ifndef CASE_REGIONS_H
#define CASE_REGIONS_H

#include "case/setup.h"

/* A region's name or id, or a list of them; every cell if the node is NULL. A formula picks the
 * cells by their centres. */
CellSet select_cells(const Setup *setup, const Input *node);

/* Those of them that lie in the solid, which must be some. */
CellSet select_cells_within(const Setup *setup, const Input *node, CellSet solid);

typedef struct {
    CellSet cells;
    const Input *node;
} RegionEntry;
typedef LIST(RegionEntry) RegionEntries;

/* Rejects shares that overlap, or that leave a cell of the whole without such a thing. */
void require_partition(const Setup *setup, RegionEntries shares, CellSet whole, const Input *node,
                       const char *thing);

/* A place like that of select_cells, as 1 inside and 0 outside; but a formula is tested at each
 * integration point. */
Expr select_inside(const Setup *setup, const Input *node, CellSet within);

typedef struct {
    FaceList faces; /* each once, seen from a cell of the set */
    IntList nodes;
    const Input *node;
} Surface;

/* The part of a boundary, of a list of them, or of `all`, that touches the cells. A formula
 * picks the faces round the cells by their centres. */
Surface select_surface(const Setup *setup, const Input *node, CellSet cells);
/* Rejects a surface that has only nodes. */
Domain over_surface(const Setup *setup, Surface surface, CellSet cells);
/* Adds a flux along the outward normal, such as a traction, to a field's equation. */
void add_surface_flux(const Setup *setup, Field *field, Domain domain, Value flux, Place place);

#endif
