/* Turns the sets of a draft into regions and boundaries, each with a name of its own. */
#include <ctype.h>
#include <stdlib.h>

#include "base/text.h"
#include "mesh/builder.h"

static int compare_ints(const void *a, const void *b)
{
    int x = *(const int *)a, y = *(const int *)b;
    return (x > y) - (x < y);
}

static int compare_faces(const void *a, const void *b)
{
    const Face *x = a, *y = b;
    return x->cell != y->cell ? x->cell - y->cell : x->side - y->side;
}

#define SORT_WITHOUT_REPEATS(list, compare)                                                        \
    do {                                                                                           \
        if ((list).count)                                                                          \
            qsort((list).items, (size_t)(list).count, sizeof *(list).items, compare);              \
        int kept = 0;                                                                              \
        EACH (item, list)                                                                          \
            if (!kept || compare(item, &(list).items[kept - 1]))                                   \
                (list).items[kept++] = *item;                                                      \
        (list).count = kept;                                                                       \
    } while (0)

static void sort_indices(IntList *list)
{
    SORT_WITHOUT_REPEATS(*list, compare_ints);
}

static bool holds_all(IntList sorted, const int *items, int count)
{
    for (int i = 0; i < count; i++)
        if (!sorted.count ||
            !bsearch(&items[i], sorted.items, (size_t)sorted.count, sizeof(int), compare_ints))
            return false;
    return true;
}

static void append(Scope *scope, IntList *list, const int *items, int count)
{
    for (int i = 0; i < count; i++)
        PUSH(scope, *list, items[i]);
}

static void add_face_nodes(Scope *scope, const Mesh *mesh, FaceList faces, int degree,
                           IntList *list)
{
    EACH (face, faces) {
        int nodes[MAX_SIDE_NODES];
        append(scope, list, nodes, mesh_face_nodes(mesh, *face, degree, nodes));
    }
    sort_indices(list);
}

void close_boundary(Scope *scope, const Mesh *mesh, Boundary *boundary)
{
    SORT_WITHOUT_REPEATS(boundary->faces, compare_faces);
    add_face_nodes(scope, mesh, boundary->faces, mesh->degree, &boundary->nodes);
}

IntList mesh_loose_nodes(Scope *scope, const Mesh *mesh, const Boundary *boundary)
{
    Scope *scratch = scope_child(scope);
    IntList on_faces = {0}, loose = {0};
    add_face_nodes(scratch, mesh, boundary->faces, mesh->degree, &on_faces);
    EACH (node, boundary->nodes)
        if (!holds_all(on_faces, node, 1))
            PUSH(scope, loose, *node);
    scope_free(scratch);
    return loose;
}

/* A region or a boundary that is being gathered. Its name is NULL until one is given or chosen. */
typedef struct {
    const char *kind, *name;
    long id;
    IntList cells, nodes;
    FaceList faces;
} Group;
typedef LIST(Group) GroupList;

typedef struct {
    Builder *builder;
    const Draft *draft;
    const int *cell_of;
    GroupList regions, boundaries;
} Gathering;

static Group *group_named(GroupList groups, const char *name)
{
    EACH (group, groups)
        if (name && group->name && text_equal(group->name, name))
            return group;
    return NULL;
}

/* NULL for no name. Control characters would break messages and files. */
static const char *printable_name(Scope *scope, const char *name)
{
    if (!name || !*name)
        return NULL;
    char *copy = text_format(scope, "%s", name);
    for (char *c = copy; *c; c++)
        if (iscntrl((unsigned char)*c))
            *c = '_';
    return copy;
}

/* Sets with one name make one group. */
static Group *group_for(const Builder *builder, GroupList *groups, const DraftSet *set)
{
    const char *name = printable_name(builder->scope, set->name);
    Group *group = group_named(*groups, name);
    if (group)
        return group;
    PUSH(builder->scratch, *groups, (Group){.kind = set->kind, .name = name, .id = set->id});
    return &groups->items[groups->count - 1];
}

static void add_lower_element(const Gathering *gathering, Group *group, const DraftSet *set,
                              const DraftElement *element)
{
    const Builder *builder = gathering->builder;
    const int *nodes = gathering->draft->connectivity.items + element->first;
    if (shape_dimension(element->shape) == builder->mesh->dimension - 1) {
        Face face = find_face(builder, nodes, shape_node_count(element->shape, 1));
        if (face.cell >= 0) {
            PUSH(builder->scope, group->faces, face);
            return;
        }
        const double *at = builder->mesh->nodes.items[nodes[0]].at;
        if (element->shape != SHAPE_POINT)
            reject(
                builder->scope,
                (Place){set->source ? set->source : builder->mesh->source, element->label.line, 1},
                "element %ld of %s %ld, at (%g, %g, %g), is not a face of any cell; save the "
                "cells behind it too, or leave it out",
                element->label.number, group->kind, group->id, at[0], at[1], at[2]);
    }
    append(builder->scope, &group->nodes, nodes, element->node_count);
}

static void add_side(const Gathering *gathering, Group *group, Face side)
{
    const Builder *builder = gathering->builder;
    const DraftElement *element = &gathering->draft->elements.items[side.cell];
    int cell = gathering->cell_of[side.cell];
    if (cell >= 0) {
        int number = builder->mirrored[cell] ? mirrored_side(element->shape, side.side) : side.side;
        PUSH(builder->scope, group->faces, (Face){cell, number});
        return;
    }
    const int *local = shape_side_nodes(element->shape, side.side);
    for (int a = 0; a < shape_node_count(shape_of_side(element->shape, side.side), 2); a++)
        if (local[a] < element->node_count)
            PUSH(builder->scope, group->nodes,
                 gathering->draft->connectivity.items[element->first + local[a]]);
}

/* Many writers repeat each side set as a node set with the same id and no name. */
static bool repeats_a_side_set(const Gathering *gathering, const DraftSet *set)
{
    if ((set->name && *set->name) || set->elements.count || set->sides.count)
        return false;
    const Mesh *mesh = gathering->builder->mesh;
    Scope *scratch = gathering->builder->scratch;
    EACH (group, gathering->boundaries) {
        if (group->id != set->id)
            continue;
        IntList given = {0}, vertices = {0}, nodes = {0};
        append(scratch, &given, set->nodes.items, set->nodes.count);
        sort_indices(&given);
        add_face_nodes(scratch, mesh, group->faces, 1, &vertices);
        add_face_nodes(scratch, mesh, group->faces, mesh->degree, &nodes);
        if (holds_all(given, vertices.items, vertices.count) &&
            holds_all(nodes, given.items, given.count))
            return true;
    }
    return false;
}

static void gather_set(Gathering *gathering, const DraftSet *set)
{
    const Builder *builder = gathering->builder;
    int cell_count = 0;
    EACH (element, set->elements)
        cell_count += gathering->cell_of[*element] >= 0;
    if (cell_count) {
        Group *region = group_for(builder, &gathering->regions, set);
        EACH (element, set->elements)
            if (gathering->cell_of[*element] >= 0)
                PUSH(builder->scope, region->cells, gathering->cell_of[*element]);
    }
    bool has_more = cell_count < set->elements.count || set->sides.count || set->nodes.count;
    if (!has_more || repeats_a_side_set(gathering, set))
        return;
    Group *boundary = group_for(builder, &gathering->boundaries, set);
    EACH (element, set->elements)
        if (gathering->cell_of[*element] < 0)
            add_lower_element(gathering, boundary, set,
                              &gathering->draft->elements.items[*element]);
    EACH (side, set->sides)
        add_side(gathering, boundary, *side);
    append(builder->scope, &boundary->nodes, set->nodes.items, set->nodes.count);
}

/* By its id, with its kind in front if that name is taken. */
static void choose_name(Scope *scope, GroupList groups, Group *group)
{
    const char *name = group->name ? group->name : text_format(scope, "%ld", group->id);
    while (!group->name && group_named(groups, name))
        name = text_format(scope, "%s_%s", group->kind, name);
    group->name = name;
}

FaceList mesh_outer_faces(Scope *scope, const Mesh *mesh)
{
    FaceList faces = {0};
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++)
            if (mesh->neighbours[cell][side].cell < 0)
                PUSH(scope, faces, (Face){cell, side});
    return faces;
}

static FaceList faces_among(Scope *scope, const Mesh *mesh, FaceList faces, IntList sorted_nodes)
{
    FaceList found = {0};
    EACH (face, faces) {
        int vertices[MAX_SIDE_NODES];
        if (holds_all(sorted_nodes, vertices, mesh_face_nodes(mesh, *face, 1, vertices)))
            PUSH(scope, found, *face);
    }
    return found;
}

void gather_sets(Builder *builder, const Draft *draft, const int *cell_of)
{
    Scope *scope = builder->scope;
    Mesh *mesh = builder->mesh;
    Gathering gathering = {.builder = builder, .draft = draft, .cell_of = cell_of};
    EACH (set, draft->sets)
        gather_set(&gathering, set);

    EACH (group, gathering.regions) {
        choose_name(scope, gathering.regions, group);
        sort_indices(&group->cells);
        PUSH(scope, mesh->regions, (Region){group->name, group->id, group->cells});
    }
    FaceList outside = mesh_outer_faces(builder->scratch, mesh);
    EACH (group, gathering.boundaries) {
        choose_name(scope, gathering.boundaries, group);
        sort_indices(&group->nodes);
        FaceList faces =
            group->faces.count ? group->faces : faces_among(scope, mesh, outside, group->nodes);
        PUSH(scope, mesh->boundaries, (Boundary){group->name, group->id, faces, group->nodes});
    }
}
