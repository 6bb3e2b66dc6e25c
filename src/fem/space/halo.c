#include "fem/space/halo.h"

#include <stdlib.h>

#include "base/comm.h"

struct Halo {
    IntList neighbours; /* rising */
    int *starts;        /* [neighbour] in the next three */
    IntList unknowns;   /* in an order on which the two ranks agree */
    double *out, *in;
    IntList common; /* the same without repeats, */
    double *own;    /* and room for this rank's part of each */
    bool *is_copy;  /* [reduced] */
};

/* An unknown that another rank has too. All ranks know it by the three after the first. */
typedef struct {
    int rank, space, site, offset;
    int unknown;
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
static void link_space(Scope *scope, const Layout *layout, const Space *space, Halo *halo,
                       LinkList *links)
{
    const Field *field = space->field;
    bool by_node = field->kind == FIELD_CONTINUOUS;
    int *last_class = NEW(scope, int, space->count), self = ranks_index();
    for (int cell = 0; cell < layout->problem->mesh->cells.count; cell += space->descendants) {
        int ranks[MOST_HOLDERS], holders = partition_holders(layout->partition, cell, ranks);
        int own = cell / space->descendants;
        int nodes = space_node_count(space, space->mesh->cells.items[own].shape);
        for (int node = 0; node < nodes && cells_have(field->cells, cell); node++) {
            int site = by_node ? mesh_cell_nodes(space->mesh, own)[node] : own;
            if (space->numbers[site] < 0 || space->numbers[site] >= space->count)
                continue; /* absent, or tied to a scalar */
            for (int component = 0; component < field->components; component++) {
                int unknown = space_unknown(layout, space, cell, node, component);
                if (layout->classes[cell] >= last_class[unknown - space->first]) {
                    last_class[unknown - space->first] = layout->classes[cell];
                    halo->is_copy[unknown] = ranks[0] != self;
                }
                for (int k = 0; k < holders; k++)
                    if (ranks[k] != self)
                        PUSH(scope, *links,
                             (Link){ranks[k], (int)(space - layout->spaces.items), site,
                                    (by_node ? 0 : node) * field->components + component, unknown});
            }
        }
    }
}

Halo *halo_new(Scope *scope, const Layout *layout)
{
    Halo *halo = NEW(scope, Halo, 1);
    halo->is_copy = NEW(scope, bool, layout->reduced);
    for (int scalar = layout->shared; scalar < layout->reduced; scalar++)
        halo->is_copy[scalar] = !ranks_is_first();
    Scope *temporary = scope_child(scope);
    LinkList links = {0};
    EACH (space, layout->spaces)
        if (space->field->kind < FIELD_SCALAR)
            link_space(temporary, layout, space, halo, &links);
    if (links.count)
        qsort(links.items, (size_t)links.count, sizeof(Link), compare_links);
    bool *listed = NEW(temporary, bool, layout->shared);
    halo->starts = NEW(scope, int, ranks_count());
    EACH (link, links) {
        if (link > links.items && compare_links(link, link - 1) == 0)
            continue;
        if (link == links.items || link->rank != link[-1].rank)
            PUSH(scope, halo->neighbours, link->rank);
        PUSH(scope, halo->unknowns, link->unknown);
        halo->starts[halo->neighbours.count] = halo->unknowns.count;
        if (!listed[link->unknown])
            PUSH(scope, halo->common, link->unknown);
        listed[link->unknown] = true;
    }
    scope_free(temporary);
    halo->out = NEW(scope, double, halo->unknowns.count);
    halo->in = NEW(scope, double, halo->unknowns.count);
    halo->own = NEW(scope, double, halo->common.count);
    return halo;
}

bool halo_is_copy(const Layout *layout, int unknown)
{
    return layout->halo && unknown < layout->reduced && layout->halo->is_copy[unknown];
}

int halo_size(const Layout *layout)
{
    return layout->halo ? layout->halo->common.count : 0;
}

static void add_received(const Halo *halo, int first, int end, double *vector)
{
    for (int i = halo->starts[first]; i < halo->starts[end]; i++)
        vector[halo->unknowns.items[i]] += halo->in[i];
}

/* Every rank adds the parts in the order of the ranks, so the copies agree to the last bit. */
void halo_add(const Layout *layout, double *vector)
{
    const Halo *halo = layout->halo;
    if (!halo)
        return;
    for (int i = 0; i < halo->unknowns.count; i++)
        halo->out[i] = vector[halo->unknowns.items[i]];
    ranks_add(vector + layout->shared, (size_t)(layout->reduced - layout->shared));
    ranks_exchange(halo->neighbours, halo->starts, halo->out, halo->in);
    for (int i = 0; i < halo->common.count; i++) {
        halo->own[i] = vector[halo->common.items[i]];
        vector[halo->common.items[i]] = 0;
    }
    int before = 0;
    while (before < halo->neighbours.count && halo->neighbours.items[before] < ranks_index())
        before++;
    add_received(halo, 0, before, vector);
    for (int i = 0; i < halo->common.count; i++)
        vector[halo->common.items[i]] += halo->own[i];
    add_received(halo, before, halo->neighbours.count, vector);
}

void halo_drop_copies(const Layout *layout, double *vector)
{
    const Halo *halo = layout->halo;
    if (!halo)
        return;
    EACH (unknown, halo->common)
        vector[*unknown] = halo->is_copy[*unknown] ? 0 : vector[*unknown];
    for (int scalar = layout->shared; scalar < layout->reduced; scalar++)
        vector[scalar] = halo->is_copy[scalar] ? 0 : vector[scalar];
}

void halo_refresh(const Layout *layout, double *vector)
{
    halo_drop_copies(layout, vector);
    halo_add(layout, vector);
}
