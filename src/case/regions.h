/* The sets of cells that a case names, as under `in`. */
#ifndef CASE_REGIONS_H
#define CASE_REGIONS_H

#include "case/setup.h"

/* A region's name or id, or a list of them; every cell if the input is NULL. A formula selects the
 * cells by their centres. */
CellSet select_cells(const Setup *setup, const Input *input);

/* Those of them that lie in the body, which must be some. */
CellSet select_cells_within(const Setup *setup, const Input *input, CellSet body);

/* The cells of one entry in a list, such as one of several materials. */
typedef struct {
    CellSet cells;
    const Input *node;
} RegionEntry;
typedef LIST(RegionEntry) RegionEntries;

/* Rejects parts that overlap, or that leave a cell of the whole without such a thing. */
void require_partition(const Setup *setup, RegionEntries parts, CellSet whole, const Input *section,
                       const char *thing);

/* A region like that of select_cells, as 1 inside and 0 outside; but a formula is tested at each
 * quadrature point. */
Expr select_inside(const Setup *setup, const Input *input, CellSet within);
/* The source within such a region, and 0 outside. The input may also name a boundary, whose nodes
 * then carry the source, and their basis functions spread it. */
Expr restrict_source(const Setup *setup, Expr source, const Input *input, CellSet within);

/* What regions and boundaries have in common: whether the text is that id, and whether it has a
 * comparison or a call in it, or is the name of a parameter. */
bool names_id(const Setup *setup, const Input *input, long id);
bool could_be_formula(const Setup *setup, const Input *input);

#endif
