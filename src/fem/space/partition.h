/* Which rank owns each cell. Of two meshes, the coarse one is partitioned. */
#ifndef FEM_SPACE_PARTITION_H
#define FEM_SPACE_PARTITION_H

#include "fem/form/problem.h"

typedef struct {
    const Mesh *mesh;
    int descendants;      /* the cells of problem->mesh in each of its own */
    bool joins_cells;     /* whether there are terms over interior faces */
    bool from_both_sides; /* and whether one of them takes each face from both its cells */
    int *ranks;           /* [cell of that mesh] */
} Partition;

/* NULL on one rank, or if there are too few cells. */
const Partition *partition_new(Scope *scope, const Problem *problem);

/* Lists the ranks that need the global dofs of a cell of problem->mesh, and returns how many
 * they are. The first is its owner, and any others integrate over a face of it. */
enum { MAX_HOLDERS = 1 + MAX_SIDES };
int partition_holders(const Partition *partition, int cell, int ranks[MAX_HOLDERS]);

#endif
