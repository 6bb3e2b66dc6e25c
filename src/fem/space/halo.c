#include "fem/space/halo.h"

#include <stdlib.h>

#include "base/comm.h"

struct Halo {
    IntList neighbours; /* rising */
    int *starts;        /* [neighbour] in the next three */
    IntList dofs;       /* in an order on which the two ranks agree */
    double *out, *in;
    IntList common; /* the same without repeats, */
    double *own;    /* and room for this rank's part of each */
    bool *is_ghost; /* [reduced] */
};

/* An unknown that another rank has too. All ranks know it by the three after the first. */
typedef struct {
    int rank, space, site, offset;
    int dof;
} Link;
typedef LIST(Link) LinkList;

static int compare_links(const void *first, const void *second)
{
    const Link *a = first, *b = second;
    return a->rank != b->rank     ? a->rank - b->rank
           : a->space != b->space ? a->space - b->space
           : a->site != b->site   ? a->site - b->site
                                  : a->offset - b->offset;
}

/* Every rank has the mesh and the partition, so it needs no word from the others. An unknown's
 * owner has the last cell of the last class around it, which also decides its initial value. */
static void link_space(Scope *scope, const DofMap *dofmap, const Space *space, Halo *halo,
                       LinkList *links)
{
    const Field *field = space->field;
    bool by_node = field->kind == FIELD_CONTINUOUS;
    int *last_class = NEW(scope, int, space->count), self = comm_rank();
    for (int cell = 0; cell < dofmap->problem->mesh->cells.count; cell += space->descendants) {
        int ranks[MAX_HOLDERS], holders = partition_holders(dofmap->partition, cell, ranks);
        int own = cell / space->descendants;
        int nodes = space_node_count(space, space->mesh->cells.items[own].shape);
        for (int node = 0; node < nodes && cells_have(field->cells, cell); node++) {
            int site = by_node ? mesh_cell_nodes(space->mesh, own)[node] : own;
            if (space->numbers[site] < 0 || space->numbers[site] >= space->count)
                continue; /* absent, or tied to a scalar */
            for (int component = 0; component < field->components; component++) {
                int dof = space_dof(dofmap, space, cell, node, component);
                if (dofmap->classes[cell] >= last_class[dof - space->first]) {
                    last_class[dof - space->first] = dofmap->classes[cell];
                    halo->is_ghost[dof] = ranks[0] != self;
                }
                for (int k = 0; k < holders; k++)
                    if (ranks[k] != self)
                        PUSH(scope, *links,
                             (Link){ranks[k], (int)(space - dofmap->spaces.items), site,
                                    (by_node ? 0 : node) * field->components + component, dof});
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
        if (space->field->kind < FIELD_SCALAR)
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

/* Every rank adds the parts in the order of the ranks, so the copies agree to the last bit. */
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
        vector[*dof] = halo->is_ghost[*dof] ? 0 : vector[*dof];
    for (int scalar = dofmap->global; scalar < dofmap->condensed; scalar++)
        vector[scalar] = halo->is_ghost[scalar] ? 0 : vector[scalar];
}

void halo_refresh(const DofMap *dofmap, double *vector)
{
    halo_zero_ghosts(dofmap, vector);
    halo_add(dofmap, vector);
}
