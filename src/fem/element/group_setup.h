/* The steps that complete an element group once it has its elements, shapes and rules. */
#ifndef FEM_ELEMENT_GROUP_SETUP_H
#define FEM_ELEMENT_GROUP_SETUP_H

#include "fem/element/element_group.h"

void group_set_up_transfers(Scope *scope, ElementGroup *group);
/* It needs the transfers. */
void group_set_up_restriction(Scope *scope, ElementGroup *group);
void group_set_up_geometry(Scope *scope, ElementGroup *group, GeometryLayout layout);

/* Setting up fewer batches than this is too little work to share among threads. */
enum { MIN_PARALLEL_SETUP_BATCHES = 65 };

/* Spare lanes repeat the last element, so that kernels see valid numbers in them. */
static inline Face group_element(const ElementGroup *group, int batch, int lane)
{
    int last = group_lanes(group, batch) - 1;
    return group->elements.items[batch * LANES + (lane < last ? lane : last)];
}

static inline bool variable_is_on_other_mesh(const DofMap *dofmap, PointSet point_set,
                                             Variable variable)
{
    const Field *field = variable_field(variable);
    return field->kind != FIELD_SCALAR &&
           field_is_coarse(dofmap->problem, field) != point_set.coarse;
}

/* The number of cells whose nodes make up a variable's dofs in an element. It is over 1 only for a
 * fine field in a coarse element. */
static inline int group_cells_spanned(const ElementGroup *group, Variable variable)
{
    if (!variable_is_on_other_mesh(group->dofmap, group->point_set, variable))
        return 1;
    return group->transfers[variable.side].descendants.count;
}

#endif
