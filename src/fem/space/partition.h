/* Which rank computes each cell. Of two meshes it is the coarse one that is divided. */
#ifndef FEM_SPACE_PARTITION_H
#define FEM_SPACE_PARTITION_H

#include "fem/form/problem.h"

typedef struct {
    const Mesh *mesh;
    int descendants;
    bool joins_cells; /* whether there are terms over interior faces */
    int *ranks;       /* [cell of that mesh] */
} Partition;

/* NULL on one rank, or if there are too few cells to divide. */
const Partition *partition_new(Scope *scope, const Problem *problem);

/* Lists the ranks that need the shared unknowns of one of the problem's cells, and returns how many
 * they are. The first is its owner, and any others integrate over a face of it. */
enum { MAX_HOLDERS = 1 + MAX_SIDES };
int partition_holders(const Partition *partition, int cell, int ranks[MAX_HOLDERS]);

#endif
