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

/* A node has a site for each class around it, so that two regions can have different equations, and
 * different values, at the nodes between them. */
static void find_sites(Scope *scope, DofMap *dofmap, const Field *host)
{
    const Mesh *mesh = dofmap->problem->mesh;
    Scope *temporary = scope_child(scope);
    int *seen_by = NEW(temporary, int, mesh->nodes.count); /* 1 + the latest class that has it */
    int *site = NEW(temporary, int, mesh->nodes.count);    /* in that class */
    dofmap->sites = NEW(scope, int, mesh->connectivity.count);
    dofmap->class_sites = NEW(scope, FaceList, dofmap->class_count);
    dofmap->site_totals = NEW(scope, long, dofmap->class_count);
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++)
        for (int cell = 0; cell < mesh->cells.count; cell++) {
            if (dofmap->classes[cell] != cell_class || !cells_have(host->cells, cell))
                continue;
            int nodes = shape_node_count(mesh->cells.items[cell].shape, host->degree);
            for (int a = 0; a < nodes; a++) {
                int node = mesh_cell_nodes(mesh, cell)[a];
                if (seen_by[node] != cell_class + 1) {
                    seen_by[node] = cell_class + 1;
                    site[node] = NO_SITE;
                    dofmap->site_totals[cell_class]++;
                }
                if (site[node] == NO_SITE && dofmap_owns(dofmap, cell)) {
                    site[node] = dofmap->class_sites[cell_class].count;
                    PUSH(scope, dofmap->class_sites[cell_class], (Face){cell, a});
                }
                dofmap->sites[mesh->cells.items[cell].first + a] = site[node];
            }
        }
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
