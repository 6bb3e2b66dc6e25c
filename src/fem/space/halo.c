#include "fem/space/halo.h"

#include <stdlib.h>

#include "base/comm.h"

struct Halo {
    IntList neighbours; /* ranks, in ascending order */
    int *starts;        /* [neighbour]: where its part of the next three begins */
    IntList dofs;       /* in an order on which the two ranks agree */
    double *out, *in;
    IntList common; /* the same dofs without repeats, */
    double *own;    /* and room for this rank's part of each */
    bool *is_ghost; /* [dof of the condensed system] */
};

/* A dof that another rank has too. The space, the entity and the offset identify it on any rank. */
typedef struct {
    int rank;
    int space;
    int entity; /* a node of the mesh for a continuous field, and otherwise a cell */
    int offset; /* among the entity's dofs */
    int dof;
} Link;
typedef LIST(Link) LinkList;

static int compare_links(const void *first, const void *second)
{
    const Link *a = first, *b = second;
    if (a->rank != b->rank)
        return a->rank - b->rank;
    if (a->space != b->space)
        return a->space - b->space;
    if (a->entity != b->entity)
        return a->entity - b->entity;
    return a->offset - b->offset;
}

/* Every rank has the mesh and the partition, so this needs no communication. A dof belongs to the
 * owner of the last cell of the last class around it, which also decides its initial value. */
static void link_space(Scope *scope, const DofMap *dofmap, const Space *space, Halo *halo,
                       LinkList *links)
{
    const Field *field = space->field;
    bool by_node = field->kind == FIELD_CONTINUOUS;
    int *last_class = NEW(scope, int, space->count), self = comm_rank();
    for (int cell = 0; cell < dofmap->problem->mesh->cells.count; cell += space->descendants) {
        if (!cells_have(field->cells, cell))
            continue;
        int ranks[MAX_HOLDERS], holders = partition_holders(dofmap->partition, cell, ranks);
        int own_cell = cell / space->descendants;
        int nodes = space_node_count(space, space->mesh->cells.items[own_cell].shape);
        for (int node = 0; node < nodes; node++) {
            int entity = by_node ? mesh_cell_nodes(space->mesh, own_cell)[node] : own_cell;
            if (space->numbers[entity] < 0 || space->numbers[entity] >= space->count)
                continue; /* this rank lacks it, or it is the dof of a scalar */
            for (int component = 0; component < field->components; component++) {
                int dof = space_dof(dofmap, space, cell, node, component);
                if (dofmap->classes[cell] >= last_class[dof - space->first]) {
                    last_class[dof - space->first] = dofmap->classes[cell];
                    halo->is_ghost[dof] = ranks[0] != self;
                }
                for (int k = 0; k < holders; k++)
                    if (ranks[k] != self)
                        PUSH(scope, *links,
                             (Link){.rank = ranks[k],
                                    .space = (int)(space - dofmap->spaces.items),
                                    .entity = entity,
                                    .offset = (by_node ? 0 : node) * field->components + component,
                                    .dof = dof});
            }
        }
    }
}

Halo *halo_new(Scope *scope, const DofMap *dofmap)
{
    Halo *halo = NEW(scope, Halo, 1);
    halo->is_ghost = NEW(scope, bool, dofmap->condensed);
    for (int scalar = dofmap->global; scalar < dofmap->condensed; scalar++)
        halo->is_ghost[scalar] = !comm_is_root();
    Scope *temporary = scope_child(scope);
    LinkList links = {0};
    EACH (space, dofmap->spaces)
        if (field_is_assembled(space->field))
            link_space(temporary, dofmap, space, halo, &links);
    if (links.count)
        qsort(links.items, (size_t)links.count, sizeof(Link), compare_links);
    bool *listed = NEW(temporary, bool, dofmap->global);
    halo->starts = NEW(scope, int, comm_size());
    EACH (link, links) {
        if (link > links.items && compare_links(link, link - 1) == 0)
            continue;
        if (link == links.items || link->rank != link[-1].rank)
            PUSH(scope, halo->neighbours, link->rank);
        PUSH(scope, halo->dofs, link->dof);
        halo->starts[halo->neighbours.count] = halo->dofs.count;
        if (!listed[link->dof])
            PUSH(scope, halo->common, link->dof);
        listed[link->dof] = true;
    }
    scope_free(temporary);
    halo->out = NEW(scope, double, halo->dofs.count);
    halo->in = NEW(scope, double, halo->dofs.count);
    halo->own = NEW(scope, double, halo->common.count);
    return halo;
}

bool halo_is_ghost(const DofMap *dofmap, int dof)
{
    return dofmap->halo && dof < dofmap->condensed && dofmap->halo->is_ghost[dof];
}

int halo_size(const DofMap *dofmap)
{
    return dofmap->halo ? dofmap->halo->common.count : 0;
}

static void add_received(const Halo *halo, int first, int end, double *vector)
{
    for (int i = halo->starts[first]; i < halo->starts[end]; i++)
        vector[halo->dofs.items[i]] += halo->in[i];
}

/* Every rank adds the parts in the order of the ranks, so the ghosts agree to the last bit. */
void halo_add(const DofMap *dofmap, double *vector)
{
    const Halo *halo = dofmap->halo;
    if (!halo)
        return;
    for (int i = 0; i < halo->dofs.count; i++)
        halo->out[i] = vector[halo->dofs.items[i]];
    comm_sum_array(vector + dofmap->global, (size_t)(dofmap->condensed - dofmap->global));
    comm_exchange(halo->neighbours, halo->starts, halo->out, halo->in);
    for (int i = 0; i < halo->common.count; i++) {
        halo->own[i] = vector[halo->common.items[i]];
        vector[halo->common.items[i]] = 0;
    }
    int before = 0;
    while (before < halo->neighbours.count && halo->neighbours.items[before] < comm_rank())
        before++;
    add_received(halo, 0, before, vector);
    for (int i = 0; i < halo->common.count; i++)
        vector[halo->common.items[i]] += halo->own[i];
    add_received(halo, before, halo->neighbours.count, vector);
}

void halo_zero_ghosts(const DofMap *dofmap, double *vector)
{
    const Halo *halo = dofmap->halo;
    if (!halo)
        return;
    EACH (dof, halo->common)
        if (halo->is_ghost[*dof])
            vector[*dof] = 0;
    for (int scalar = dofmap->global; scalar < dofmap->condensed; scalar++)
        if (halo->is_ghost[scalar])
            vector[scalar] = 0;
}

void halo_refresh(const DofMap *dofmap, double *vector)
{
    halo_zero_ghosts(dofmap, vector);
    halo_add(dofmap, vector);
}
