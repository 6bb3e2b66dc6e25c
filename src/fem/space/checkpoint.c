#include "fem/space/checkpoint.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/text.h"

Checkpoint *checkpoint_new(Scope *scope)
{
    return scope_copy(scope, &(Checkpoint){.scope = scope}, 1, sizeof(Checkpoint));
}

static CheckpointEntry *entry_named(const Checkpoint *checkpoint, const char *name)
{
    EACH (entry, checkpoint->entries)
        if (strcmp(entry->name, name) == 0)
            return entry;
    return NULL;
}

RealList checkpoint_find(const Checkpoint *checkpoint, const char *name)
{
    const CheckpointEntry *entry = entry_named(checkpoint, name);
    return entry ? entry->values : (RealList){0};
}

double *checkpoint_reserve(Checkpoint *checkpoint, const char *name, int count)
{
    Scope *scope = checkpoint->scope;
    CheckpointEntry *entry = entry_named(checkpoint, name);
    if (!entry) {
        PUSH(scope, checkpoint->entries, (CheckpointEntry){.name = text_format(scope, "%s", name)});
        entry = &checkpoint->entries.items[checkpoint->entries.count - 1];
    }
    if (!entry->values.items || count > entry->values.capacity)
        entry->values = (RealList){NEW(scope, double, count), .capacity = count};
    entry->values.count = count;
    return entry->values.items;
}

/* NULL if it was never saved. */
static const double *restored(const Archive *archive, const char *name, int count)
{
    RealList values = checkpoint_find(archive->restored, name);
    if (values.count && values.count != count)
        reject(archive->scope, archive->restored->place,
               "'%s' has %d numbers here and %d in the case; use the case that saved it", name,
               values.count, count);
    return values.count ? values.items : NULL;
}

bool archive_numbers(Archive *archive, const char *name, double *values, int count)
{
    const double *from = archive->saved ? values : restored(archive, name, count);
    double *to = archive->saved ? checkpoint_reserve(archive->saved, name, count) : values;
    if (from && count)
        memcpy(to, from, sizeof(double) * (size_t)count);
    return from || !count;
}

bool archive_list(Archive *archive, const char *name, Scope *scope, RealList *list)
{
    if (archive->saved)
        return archive_numbers(archive, name, list->items, list->count);
    RealList values = checkpoint_find(archive->restored, name);
    if (values.count)
        list->count = 0;
    EACH (value, values)
        PUSH(scope, *list, *value);
    return values.count > 0;
}

/* Counted within the field. A continuous field has a place for each node of the mesh, and any other
 * goes through the cells that it lives in. A place has -1 if no unknown of this rank is there. */
static IntList dofs_in_mesh_order(Scope *scope, const DofMap *dofmap, const Space *space)
{
    const Field *field = space->field;
    const Mesh *mesh = dofmap->problem->mesh;
    IntList order = {0};
    if (field->kind == FIELD_SCALAR) {
        for (int i = 0; i < space->count; i++)
            PUSH(scope, order, i);
    } else if (field->kind == FIELD_CONTINUOUS) {
        for (int node = 0; node < mesh->nodes.count; node++) {
            int first = dofmap_node_dof(dofmap, field, node) - space->first;
            for (int component = 0; component < field->components; component++)
                PUSH(scope, order, first >= 0 && first < space->count ? first + component : -1);
        }
    } else {
        for (int cell = 0; cell < mesh->cells.count; cell += space->descendants) {
            int nodes = space_node_count(space, mesh->cells.items[cell].shape);
            bool here = space->numbers[cell / space->descendants] >= 0;
            for (int node = 0; node < nodes && cells_have(field->cells, cell); node++)
                for (int component = 0; component < field->components; component++)
                    PUSH(scope, order,
                         here ? space_dof(dofmap, space, cell, node, component) - space->first
                              : -1);
        }
    }
    int found = 0;
    EACH (dof, order)
        found += *dof >= 0;
    if (found != space->count)
        fail(scope, MC_FAILED, "a checkpoint has places for %d of the %d unknowns of %s", found,
             space->count, field->name);
    return order;
}

/* NULL on a rank that has no use for it. */
static double *reserve_missing(const Archive *archive, const char *name, int count)
{
    if (archive->saved->is_for_file && !comm_is_root())
        return NULL;
    double *values = checkpoint_reserve(archive->saved, name, count);
    for (int i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

/* A nodal field is kept like a continuous one. Where regions differ at a node, "NAME.apart" has a
 * cell, the node's number in it and the value there. */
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
    for (int i = 0; at_nodes && i < sites.count; i += TRIPLE) {
        const double *site = sites.items + i;
        double *common = &at_nodes[mesh_cell_nodes(space->mesh, (int)site[CELL])[(int)site[NODE]]];
        *common = isnan(*common) ? site[VALUE] : *common;
        for (int k = 0; k < TRIPLE && *common != site[VALUE]; k++)
            PUSH(scope, apart, site[k]);
    }
    archive_list(archive, text_format(scope, "%s.apart", name), scope, &apart);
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
        for (int i = 0; i + VALUE < apart.count; i += TRIPLE) {
            double cell = apart.items[i + CELL], node = apart.items[i + NODE];
            if (cell >= 0 && cell < mesh->cells.count && dofmap->classes[(int)cell] == cell_class &&
                node >= 0 && node < space_node_count(space, mesh->cells.items[(int)cell].shape))
                at_nodes[mesh_cell_nodes(mesh, (int)cell)[(int)node]] = apart.items[i + VALUE];
        }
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
    RealList pairs = {NEW(scope, double, 2 * (size_t)space->count), 0, 0};
    for (int place = 0; place < order.count; place++)
        if (order.items[place] >= 0) {
            pairs.items[pairs.count++] = place;
            pairs.items[pairs.count++] = values[order.items[place]];
        }
    pairs = dofmap_gather(scope, archive->dofmap, pairs);
    double *to = reserve_missing(archive, name, order.count);
    for (int i = 0; to && i < pairs.count; i += 2)
        to[(int)pairs.items[i]] = pairs.items[i + 1];
}

static bool restore_in_order(Scope *scope, Archive *archive, const char *name, const Space *space,
                             double *values)
{
    IntList order = dofs_in_mesh_order(scope, archive->dofmap, space);
    const double *from = restored(archive, name, order.count);
    for (int place = 0; from && place < order.count; place++)
        if (order.items[place] >= 0 && !isnan(from[place]))
            values[order.items[place]] = from[place];
    return from || !space->total;
}

bool archive_field(Archive *archive, const char *name, const Space *space, double *values)
{
    Scope *scope = scope_child(archive->scope);
    bool nodal = space->field->kind == FIELD_NODAL, known = true;
    if (archive->saved)
        (nodal ? save_nodal : save_in_order)(scope, archive, name, space, values);
    else if (archive->restored)
        known = (nodal ? restore_nodal : restore_in_order)(scope, archive, name, space, values);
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
            !checkpoint_find(archive->restored, archive_name(archive, name, space)).count)
            return false;
    EACH (space, archive->dofmap->spaces)
        if (!space->field->unsaved)
            archive_field(archive, archive_name(archive, name, space), space, y + space->first);
    return true;
}
