#include "fem/space/cell_classes.h"

/* Splits each class into the cells inside a set and those outside. The new classes are numbered in
 * the order of their first cells. */
static void split_classes(Scope *scope, DofMap *dofmap, CellSet cells)
{
    int *numbers = NEW(scope, int, 2 * dofmap->class_count); /* [old class][inside]: 1 + the new */
    int count = 0;
    for (int cell = 0; cell < dofmap->problem->mesh->cells.count; cell++) {
        int *number = &numbers[2 * dofmap->classes[cell] + cells_have(cells, cell)];
        if (!*number)
            *number = ++count;
        dofmap->classes[cell] = *number - 1;
    }
    dofmap->class_count = count;
}

static void classify_cells(Scope *scope, DofMap *dofmap)
{
    const Problem *problem = dofmap->problem;
    dofmap->classes = NEW(scope, int, problem->mesh->cells.count);
    dofmap->class_count = SHAPE_COUNT;
    for (int cell = 0; cell < problem->mesh->cells.count; cell++)
        dofmap->classes[cell] = (int)problem->mesh->cells.items[cell].shape;
    EACH (field, problem->fields)
        split_classes(scope, dofmap, (*field)->cells);
    EACH (term, problem->terms)
        split_classes(scope, dofmap, term->domain.cells);
    EACH (requirement, problem->requirements)
        split_classes(scope, dofmap, requirement->cells);
    EACH (indicator, problem->indicators)
        split_classes(scope, dofmap, indicator->cells);
}

/* Where a node is only in other ranks' cells of a class. */
enum { NO_SITE = -1 };

typedef struct {
    int seen_by; /* 1 + the latest class that has it */
    Face first;  /* the first of this rank's cells of that class, or NO_SITE */
    int number;
} NodeSite;

static int host_nodes(const DofMap *dofmap, const Field *host, int cell_class, int cell)
{
    if (dofmap->classes[cell] != cell_class || !cells_have(host->cells, cell))
        return 0;
    return shape_node_count(dofmap->problem->mesh->cells.items[cell].shape, host->degree);
}

/* The sites are in the order of the host's dofs. */
static void find_class_sites(Scope *scope, DofMap *dofmap, const Field *host, int cell_class,
                             IntList order, NodeSite *nodes)
{
    const Mesh *mesh = dofmap->problem->mesh;
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int a = host_nodes(dofmap, host, cell_class, cell); a--;) {
            NodeSite *node = &nodes[mesh_cell_nodes(mesh, cell)[a]];
            if (node->seen_by != cell_class + 1) {
                *node = (NodeSite){cell_class + 1, {NO_SITE, 0}, NO_SITE};
                dofmap->site_totals[cell_class]++;
            }
            if (node->first.cell == NO_SITE && dofmap_owns(dofmap, cell))
                node->first = (Face){cell, a};
        }
    EACH (node, order)
        if (nodes[*node].seen_by == cell_class + 1 && nodes[*node].first.cell != NO_SITE) {
            nodes[*node].number = dofmap->class_sites[cell_class].count;
            PUSH(scope, dofmap->class_sites[cell_class], nodes[*node].first);
        }
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int a = host_nodes(dofmap, host, cell_class, cell); a--;)
            dofmap->sites[mesh->cells.items[cell].first + a] =
                nodes[mesh_cell_nodes(mesh, cell)[a]].number;
}

/* A node has a site for each class around it, so that two regions can have different equations, and
 * different values, at the nodes between them. */
static void find_sites(Scope *scope, DofMap *dofmap, const Field *host)
{
    const Mesh *mesh = dofmap->problem->mesh;
    Scope *temporary = scope_child(scope);
    IntList order = mesh_node_order(temporary, mesh);
    NodeSite *nodes = NEW(temporary, NodeSite, mesh->nodes.count);
    dofmap->sites = NEW(scope, int, mesh->connectivity.count);
    dofmap->class_sites = NEW(scope, FaceList, dofmap->class_count);
    dofmap->site_totals = NEW(scope, long, dofmap->class_count);
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++)
        find_class_sites(scope, dofmap, host, cell_class, order, nodes);
    scope_free(temporary);
}

void dofmap_classify_cells(Scope *scope, DofMap *dofmap)
{
    classify_cells(scope, dofmap);
    EACH (field, dofmap->problem->fields)
        if ((*field)->host) {
            find_sites(scope, dofmap, (*field)->host);
            return;
        }
}
