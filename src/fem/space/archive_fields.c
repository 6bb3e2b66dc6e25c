/* Fields in checkpoints, in an order that depends on neither the dof numbering nor the partition.
 * An entry for which the field has no dof is NaN. */
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/text.h"
#include "fem/space/checkpoint.h"

/* Every node of the mesh has entries, even if the field does not live there. */
static IntList dofs_by_node(Scope *scope, const DofMap *dofmap, const Space *space)
{
    IntList order = {0};
    for (int node = 0; node < dofmap->problem->mesh->nodes.count; node++) {
        int first = dofmap_node_dof(dofmap, space->field, node) - space->first;
        bool here = first >= 0 && first < space->count;
        for (int component = 0; component < space->field->components; component++)
            PUSH(scope, order, here ? first + component : -1);
    }
    return order;
}

/* Only the cells in which the field lives have entries. */
static IntList dofs_by_cell(Scope *scope, const DofMap *dofmap, const Space *space)
{
    const Mesh *mesh = dofmap->problem->mesh;
    IntList order = {0};
    for (int cell = 0; cell < mesh->cells.count; cell += space->descendants) {
        if (!cells_have(space->field->cells, cell))
            continue;
        int nodes = space_node_count(space, mesh->cells.items[cell].shape);
        bool here = space->numbers[cell / space->descendants] >= 0;
        for (int node = 0; node < nodes; node++)
            for (int component = 0; component < space->field->components; component++)
                PUSH(scope, order,
                     here ? space_dof(dofmap, space, cell, node, component) - space->first : -1);
    }
    return order;
}

/* For each entry in the checkpoint, its dof within the space, or -1 if this rank has none. */
static IntList dofs_in_mesh_order(Scope *scope, const DofMap *dofmap, const Space *space)
{
    const Field *field = space->field;
    IntList order = {0};
    if (field->kind == FIELD_SCALAR) {
        for (int i = 0; i < space->count; i++)
            PUSH(scope, order, i);
    } else if (field->kind == FIELD_CONTINUOUS) {
        order = dofs_by_node(scope, dofmap, space);
    } else {
        order = dofs_by_cell(scope, dofmap, space);
    }
    int found = 0;
    EACH (dof, order)
        found += *dof >= 0;
    if (found != space->count)
        fail(scope, MC_FAILED, "a checkpoint has places for %d of the %d unknowns of %s", found,
             space->count, field->name);
    return order;
}

/* An entry full of NaN, or NULL on a rank that has no use for it. */
static double *reserve_missing(const Archive *archive, const char *name, int count)
{
    if (archive->saved->is_for_file && !comm_is_root())
        return NULL;
    double *values = checkpoint_reserve(archive->saved, name, count);
    for (int i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

/* A nodal field is saved like a continuous one, with the value of each node's first site. For each
 * site that differs from that, "NAME.apart" has a cell, the node's number in it and the value. */
enum { CELL, NODE, VALUE, TRIPLE };

static void save_nodal(Scope *scope, Archive *archive, const char *name, const Space *space,
                       const double *values)
{
    const DofMap *dofmap = archive->dofmap;
    RealList sites = {0}, apart = {0};
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++)
        EACH (site, dofmap->class_sites[cell_class])
            if (cells_have(space->field->cells, site->cell)) {
                int dof = space_dof(dofmap, space, site->cell, site->side, 0);
                PUSH(scope, sites, site->cell);
                PUSH(scope, sites, site->side);
                PUSH(scope, sites, values[dof - space->first]);
            }
    sites = dofmap_gather(scope, dofmap, sites);
    double *at_nodes = reserve_missing(archive, name, space->mesh->nodes.count);
    if (!at_nodes)
        sites.count = 0;
    for (int i = 0; i < sites.count; i += TRIPLE) {
        const double *site = sites.items + i;
        double *common = &at_nodes[mesh_cell_nodes(space->mesh, (int)site[CELL])[(int)site[NODE]]];
        if (isnan(*common))
            *common = site[VALUE];
        if (*common != site[VALUE])
            for (int k = 0; k < TRIPLE; k++)
                PUSH(scope, apart, site[k]);
    }
    archive_list(archive, text_format(scope, "%s.apart", name), scope, &apart);
}

/* Overwrites the values at the nodes with those that one class has apart. The file is not trusted.
 */
static void restore_apart(const DofMap *dofmap, const Space *space, RealList apart, int cell_class,
                          double *at_nodes)
{
    const Mesh *mesh = space->mesh;
    for (int i = 0; i + VALUE < apart.count; i += TRIPLE) {
        double cell = apart.items[i + CELL], node = apart.items[i + NODE];
        bool in_class =
            cell >= 0 && cell < mesh->cells.count && dofmap->classes[(int)cell] == cell_class;
        if (in_class && node >= 0 &&
            node < space_node_count(space, mesh->cells.items[(int)cell].shape))
            at_nodes[mesh_cell_nodes(mesh, (int)cell)[(int)node]] = apart.items[i + VALUE];
    }
}

static bool restore_nodal(Scope *scope, Archive *archive, const char *name, const Space *space,
                          double *values)
{
    const DofMap *dofmap = archive->dofmap;
    const Mesh *mesh = space->mesh;
    RealList apart = checkpoint_find(archive->restored, text_format(scope, "%s.apart", name));
    double *at_nodes = NEW(scope, double, mesh->nodes.count);
    for (int cell_class = 0; cell_class < dofmap->class_count; cell_class++) {
        if (!archive_numbers(archive, name, at_nodes, mesh->nodes.count))
            return false;
        restore_apart(dofmap, space, apart, cell_class, at_nodes);
        EACH (site, dofmap->class_sites[cell_class]) {
            double value = at_nodes[mesh_cell_nodes(mesh, site->cell)[site->side]];
            if (cells_have(space->field->cells, site->cell) && !isnan(value))
                values[space_dof(dofmap, space, site->cell, site->side, 0) - space->first] = value;
        }
    }
    return true;
}

static void save_in_order(Scope *scope, Archive *archive, const char *name, const Space *space,
                          const double *values)
{
    IntList order = dofs_in_mesh_order(scope, archive->dofmap, space);
    RealList pairs = VIEW(RealList, NEW(scope, double, 2 * (size_t)space->count), 0);
    for (int index = 0; index < order.count; index++)
        if (order.items[index] >= 0) {
            pairs.items[pairs.count++] = index;
            pairs.items[pairs.count++] = values[order.items[index]];
        }
    pairs = dofmap_gather(scope, archive->dofmap, pairs);
    double *to = reserve_missing(archive, name, order.count);
    if (!to)
        return;
    for (int i = 0; i < pairs.count; i += 2)
        to[(int)pairs.items[i]] = pairs.items[i + 1];
}

static bool restore_in_order(Scope *scope, Archive *archive, const char *name, const Space *space,
                             double *values)
{
    IntList order = dofs_in_mesh_order(scope, archive->dofmap, space);
    const double *from = archive_find(archive, name, order.count);
    if (!from)
        return !space->total;
    for (int index = 0; index < order.count; index++)
        if (order.items[index] >= 0 && !isnan(from[index]))
            values[order.items[index]] = from[index];
    return true;
}

bool archive_field(Archive *archive, const char *name, const Space *space, double *values)
{
    Scope *scope = scope_child(archive->scope);
    bool nodal = space->field->kind == FIELD_NODAL, known = true;
    if (archive->saved && nodal)
        save_nodal(scope, archive, name, space, values);
    else if (archive->saved)
        save_in_order(scope, archive, name, space, values);
    else if (archive->restored && nodal)
        known = restore_nodal(scope, archive, name, space, values);
    else if (archive->restored)
        known = restore_in_order(scope, archive, name, space, values);
    scope_free(scope);
    return known;
}

const char *archive_name(const Archive *archive, const char *name, const Space *space)
{
    int namesakes = 0;
    for (const Space *other = archive->dofmap->spaces.items; other < space; other++)
        namesakes += strcmp(other->field->name, space->field->name) == 0;
    return text_format(archive->scope, namesakes ? "%s.%s %d" : "%s.%s", name, space->field->name,
                       namesakes + 1);
}

bool archive_state(Archive *archive, const char *name, double *y)
{
    EACH (space, archive->dofmap->spaces)
        if (archive->restored && space->total && !space->field->unsaved &&
            !space->field->optional &&
            !checkpoint_find(archive->restored, archive_name(archive, name, space)).count)
            return false;
    EACH (space, archive->dofmap->spaces)
        if (!space->field->unsaved)
            archive_field(archive, archive_name(archive, name, space), space, y + space->first);
    return true;
}
