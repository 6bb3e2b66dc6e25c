#include "solve/sundials/ownership.h"

#include "base/comm.h"
#include "fem/space/halo.h"

/* The halo leaves out the nodal fields, because each rank solves for its own copies of them. Such a
 * dof belongs to the rank of the first cell of its class that has the node. */
static void mark_nodal_ghosts(Scope *scope, const DofMap *dofmap, const Space *space, bool *ghost)
{
    const Mesh *mesh = space->mesh;
    int *first_cell = NEW(scope, int, mesh->nodes.count);
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++) {
        for (int node = 0; node < mesh->nodes.count; node++)
            first_cell[node] = -1;
        for (int cell = 0; cell < mesh->cells.count; cell++) {
            if (dofmap->classes[cell] != cell_class || !cells_have(space->field->cells, cell))
                continue;
            for (int a = 0; a < space_node_count(space, mesh->cells.items[cell].shape); a++) {
                int node = mesh_cell_nodes(mesh, cell)[a];
                if (first_cell[node] < 0)
                    first_cell[node] = cell;
                if (!dofmap_owns(dofmap, cell) || dofmap_owns(dofmap, first_cell[node]))
                    continue;
                for (int component = 0; component < space->field->components; component++)
                    ghost[space_dof(dofmap, space, cell, a, component)] = true;
            }
        }
    }
}

static void add_owned_ranges(Scope *scope, const DofMap *dofmap, Ownership *ownership)
{
    Scope *temporary = scope_child(scope);
    bool *ghost = NEW(temporary, bool, dofmap->size);
    for (int dof = 0; dof < dofmap->condensed; dof++)
        ghost[dof] = halo_is_ghost(dofmap, dof);
    EACH (space, dofmap->spaces)
        if (space->field->kind == FIELD_NODAL && space->first < ownership->size)
            mark_nodal_ghosts(temporary, dofmap, space, ghost);

    int first = 0;
    for (int dof = 0; dof <= ownership->size; dof++) {
        if (dof < ownership->size && !ghost[dof])
            continue;
        if (first < dof)
            PUSH(scope, ownership->owned, (DofRange){first, dof});
        first = dof + 1;
    }
    scope_free(temporary);
}

Ownership *ownership_new(Scope *scope, const DofMap *dofmap, int size)
{
    Ownership *ownership = NEW(scope, Ownership, 1);
    ownership->size = size;
    /* Without a partition every rank has all the dofs, and the first rank owns them. */
    if (dofmap->partition)
        add_owned_ranges(scope, dofmap, ownership);
    else if (comm_is_root())
        PUSH(scope, ownership->owned, (DofRange){0, size});

    double count = 0;
    EACH (range, ownership->owned)
        count += range->end - range->first;
    ownership->total = (long)comm_sum(count);
    return ownership;
}
