/* What makes a valid mesh another body than its author meant. */
#ifndef MESH_DEFECTS_H
#define MESH_DEFECTS_H

#include "mesh/draft.h"

/* Makes one node of those that coincide, with the data of the first. The rest keep their order. */
void draft_merge_nodes(Draft *draft);

/* Warns of cells that touch but do not meet in whole faces. Unless the cuts are meant, it also
 * warns of nodes that coincide, or else of separate pieces. */
void mesh_warn_of_cuts(Scope *scope, const Mesh *mesh, bool cuts_are_meant);

/* Warns of the draft's elements of a lower dimension that lie on none of the mesh's cells. */
void mesh_warn_of_dropped_elements(Scope *scope, const Mesh *mesh, const Draft *draft);

#endif
