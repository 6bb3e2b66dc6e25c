#include "fem/checkpoint.h"

#include <math.h>
#include <string.h>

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
static const double *recalled(const Memory *memory, const char *name, int count)
{
    RealList values = checkpoint_find(memory->recalled, name);
    if (values.count && values.count != count)
        reject(memory->scope, memory->recalled->place,
               "'%s' has %d numbers here and %d in the case; use the case that saved it", name,
               values.count, count);
    return values.count ? values.items : NULL;
}

bool memory_numbers(Memory *memory, const char *name, double *values, int count)
{
    const double *from = memory->saved ? values : recalled(memory, name, count);
    double *to = memory->saved ? checkpoint_reserve(memory->saved, name, count) : values;
    if (from && count)
        memcpy(to, from, sizeof(double) * (size_t)count);
    return from || !count;
}

bool memory_list(Memory *memory, const char *name, Scope *scope, RealList *list)
{
    if (memory->saved)
        return memory_numbers(memory, name, list->items, list->count);
    RealList values = checkpoint_find(memory->recalled, name);
    if (values.count)
        list->count = 0;
    EACH (value, values)
        PUSH(scope, *list, *value);
    return values.count > 0;
}

/* Counted within the field. A continuous field has a place for each node of the mesh, with -1 where
 * it has no unknown of its own; any other goes through the cells that it lives in. */
static IntList unknowns_in_mesh_order(Scope *scope, const Layout *layout, const Space *space)
{
    const Field *field = space->field;
    const Mesh *mesh = layout->problem->mesh;
    IntList order = {0};
    if (field->kind == FIELD_SCALAR) {
        for (int i = 0; i < space->count; i++)
            PUSH(scope, order, i);
    } else if (field->kind == FIELD_CONTINUOUS) {
        for (int node = 0; node < mesh->nodes.count; node++) {
            int first = layout_node_unknown(layout, field, node) - space->first;
            for (int component = 0; component < field->components; component++)
                PUSH(scope, order, first >= 0 && first < space->count ? first + component : -1);
        }
    } else {
        for (int cell = 0; cell < mesh->cells.count; cell += space->descendants) {
            int nodes = space_node_count(space, mesh->cells.items[cell].shape);
            for (int node = 0; node < nodes && cells_have(field->cells, cell); node++)
                for (int component = 0; component < field->components; component++)
                    PUSH(scope, order,
                         space_unknown(layout, space, cell, node, component) - space->first);
        }
    }
    int found = 0;
    EACH (unknown, order)
        found += *unknown >= 0;
    if (found != space->count)
        fail(scope, MC_FAILED, "a checkpoint has places for %d of the %d unknowns of %s", found,
             space->count, field->name);
    return order;
}

/* A nodal field is kept like a continuous one. Where regions differ at a node, "NAME.apart" has a
 * cell, the node's number in it and the value there. */
static bool memory_nodal(Memory *memory, const char *name, const Space *space, double *values)
{
    Scope *scope = scope_child(memory->scope);
    const Layout *layout = memory->layout;
    const Mesh *mesh = space->mesh;
    double *at_nodes = NEW(scope, double, mesh->nodes.count);
    for (int node = 0; node < mesh->nodes.count; node++)
        at_nodes[node] = NAN;
    RealList apart = {0};
    bool known = memory->saved || memory_numbers(memory, name, at_nodes, mesh->nodes.count);
    for (int class = 0; class < layout->class_count; class ++)
        EACH (site, layout->owners[class]) {
            if (!cells_have(space->field->cells, site->cell))
                continue;
            double *own =
                &values[space_unknown(layout, space, site->cell, site->side, 0) - space->first];
            double *common = &at_nodes[mesh_cell_nodes(mesh, site->cell)[site->side]];
            if (!memory->saved)
                *own = isnan(*common) ? *own : *common;
            else if (isnan(*common))
                *common = *own;
            for (int i = 0; i < 3 && memory->saved && *common != *own; i++)
                PUSH(scope, apart, ((double[]){site->cell, site->side, *own})[i]);
        }
    if (memory->saved)
        memory_numbers(memory, name, at_nodes, mesh->nodes.count);
    memory_list(memory, text_format(scope, "%s.apart", name), scope, &apart);
    for (int i = 0; i + 2 < apart.count && !memory->saved; i += 3) {
        double cell = apart.items[i], node = apart.items[i + 1];
        if (cell >= 0 && cell < mesh->cells.count && cells_have(space->field->cells, (int)cell) &&
            node >= 0 && node < space_node_count(space, mesh->cells.items[(int)cell].shape))
            values[space_unknown(layout, space, (int)cell, (int)node, 0) - space->first] =
                apart.items[i + 2];
    }
    scope_free(scope);
    return known;
}

bool memory_field(Memory *memory, const char *name, const Space *space, double *values)
{
    if (space->field->kind == FIELD_NODAL)
        return memory_nodal(memory, name, space, values);
    Scope *scope = scope_child(memory->scope);
    IntList order = unknowns_in_mesh_order(scope, memory->layout, space);
    const double *from = memory->saved ? NULL : recalled(memory, name, order.count);
    double *to = memory->saved ? checkpoint_reserve(memory->saved, name, order.count) : NULL;
    for (int i = 0; i < order.count; i++) {
        int unknown = order.items[i];
        if (to)
            to[i] = unknown < 0 ? NAN : values[unknown];
        else if (from && unknown >= 0 && !isnan(from[i]))
            values[unknown] = from[i];
    }
    scope_free(scope);
    return to || from || !space->count;
}

const char *memory_name(const Memory *memory, const char *name, const Space *space)
{
    int namesakes = 0;
    for (const Space *other = memory->layout->spaces.items; other < space; other++)
        namesakes += strcmp(other->field->name, space->field->name) == 0;
    return text_format(memory->scope, namesakes ? "%s.%s %d" : "%s.%s", name, space->field->name,
                       namesakes + 1);
}

bool memory_state(Memory *memory, const char *name, double *y)
{
    EACH (space, memory->layout->spaces)
        if (memory->recalled && space->count && !space->field->unsaved &&
            !checkpoint_find(memory->recalled, memory_name(memory, name, space)).count)
            return false;
    EACH (space, memory->layout->spaces)
        if (!space->field->unsaved)
            memory_field(memory, memory_name(memory, name, space), space, y + space->first);
    return true;
}
