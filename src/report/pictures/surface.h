/* What can be seen of some cells: their outside in 3-D, and all of them in 1-D and 2-D. */
#ifndef REPORT_PICTURES_SURFACE_H
#define REPORT_PICTURES_SURFACE_H

#include "fem/form/cells.h"

typedef struct {
    int corners[3]; /* among the vertices; in 1-D the third repeats the second */
    int edges;      /* bit i says that the side facing corner i lies on an edge of a cell */
} Facet;

typedef struct {
    IntList nodes; /* of the mesh, one for each vertex */
    LIST(Facet) facets;
    int whole_count; /* of the vertices that it would have with no limit */
} Surface;

/* Beyond the limit, the nodes in each box of a grid merge into one of them (Rossignac and Borrel's
 * vertex clustering). So a vertex is always a true node, with its true values. */
Surface surface_of(Scope *scope, const Mesh *mesh, CellSet cells, int max_vertices);

#endif
