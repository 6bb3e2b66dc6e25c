#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/mesh/exodus.h"
#include "io/mesh/netcdf_input.h"
#include "mesh/key_table.h"

/* An element's type is known by the start of its name, and its degree by its number of nodes. */
typedef struct {
    const char *prefix;
    Shape shape;
    int node_counts[3];
    bool shell; /* sides 1 and 2 are its two faces, and its edges follow */
} ElementType;

static const ElementType ELEMENT_TYPES[] = {
    {"HEX", SHAPE_HEX, {8, 20, 27}, false},     {"TET", SHAPE_TET, {4, 10}, false},
    {"QUADSHELL", SHAPE_QUAD, {4, 8, 9}, true}, {"QUAD", SHAPE_QUAD, {4, 8, 9}, false},
    {"TRISHELL", SHAPE_TRI, {3, 6}, true},      {"TRI", SHAPE_TRI, {3, 6}, false},
    {"SHELL", SHAPE_QUAD, {4, 8, 9}, true},     {"SHELL", SHAPE_TRI, {3, 6}, true},
    {"SHELL", SHAPE_LINE, {2}, false},          {"BAR", SHAPE_LINE, {2, 3}, false},
    {"BEAM", SHAPE_LINE, {2, 3}, false},        {"TRUSS", SHAPE_LINE, {2, 3}, false},
    {"EDGE", SHAPE_LINE, {2, 3}, false},        {"LINE", SHAPE_LINE, {2, 3}, false},
    {"ROD", SHAPE_LINE, {2, 3}, false},         {"SPHERE", SHAPE_POINT, {1}, false},
    {"CIRCLE", SHAPE_POINT, {1}, false},        {"WEDGE", SHAPE_WEDGE, {6, 15, 18}, false},
};

typedef struct {
    Scope *scope;
    const Netcdf *file;
    Draft *draft;
    Place place;
    int coordinate_count, element_count;
    const long long *element_numbers; /* as the user knows them; NULL if they count from 1 */
    bool *shells;                     /* by element */
    IntList block_sizes;
} Reader;

/* The blocks or the sets of one kind. */
typedef struct {
    const char *kind;
    int count;
    const long long *ids;
    TextList names;
} Catalogue;

static Catalogue read_catalogue(const Reader *reader, const char *kind, const char *dimension,
                                const char *prefix)
{
    Catalogue catalogue = {.kind = kind, .count = netcdf_dimension(reader->file, dimension)};
    check_set_count(reader->draft, catalogue.count);
    if (catalogue.count)
        catalogue.ids = netcdf_integers(
            reader->file, text_format(reader->scope, "%s_prop1", prefix), (size_t)catalogue.count);
    catalogue.names =
        netcdf_names(reader->file, text_format(reader->scope, "%s_names", prefix), catalogue.count);
    return catalogue;
}

static DraftSet start_set(const Reader *reader, const Catalogue *catalogue, int index)
{
    return (DraftSet){.kind = catalogue->kind,
                      .name = text_format(reader->scope, "%s", catalogue->names.items[index]),
                      .id = (long)catalogue->ids[index]};
}

/* The variables and dimensions of each block or set end in its position, counted from 1. */
static const char *numbered(const Reader *reader, const char *stem, int index)
{
    return text_format(reader->scope, "%s%d", stem, index + 1);
}

static int checked_index(const Reader *reader, const DraftSet *set, const char *what,
                         long long number, int count)
{
    if (number < 1 || number > count)
        reject(reader->scope, reader->place, "%s %ld names %s %lld; there are %ss 1 to %d",
               set->kind, set->id, what, number, what, count);
    return (int)number - 1;
}

static void read_nodes(Reader *reader)
{
    const Netcdf *file = reader->file;
    int axis_count = reader->coordinate_count = netcdf_dimension(file, "num_dim");
    size_t count = (size_t)netcdf_dimension(file, "num_nodes");
    if (!count || axis_count < 1 || axis_count > 3)
        reject(reader->scope, reader->place,
               "the netCDF file has %zu nodes of %d coordinates; an Exodus II mesh has nodes of 1 "
               "to 3",
               count, axis_count);
    const char *const names[] = {"coordx", "coordy", "coordz"};
    const double *joined =
        netcdf_has(file, "coord") ? netcdf_reals(file, "coord", (size_t)axis_count * count) : NULL;
    const double *axes[3];
    for (int i = 0; i < axis_count; i++)
        axes[i] = joined ? joined + (size_t)i * count : netcdf_reals(file, names[i], count);
    for (size_t node = 0; node < count; node++) {
        Point point = {{0}};
        for (int i = 0; i < axis_count; i++)
            point.at[i] = axes[i][node];
        PUSH(reader->scope, reader->draft->nodes, point);
    }
}

static const ElementType *find_element_type(const Reader *reader, const DraftSet *block,
                                            const char *name, int node_count)
{
    for (int i = 0; i < COUNT(ELEMENT_TYPES); i++) {
        const ElementType *type = &ELEMENT_TYPES[i];
        for (int k = 0; k < COUNT(type->node_counts) && type->node_counts[k]; k++)
            if (node_count == type->node_counts[k] &&
                strncasecmp(name, type->prefix, strlen(type->prefix)) == 0)
                return type;
    }
    char *shown = text_format(reader->scope, "%.32s", name);
    for (char *c = shown; *c; c++)
        *c = isprint((unsigned char)*c) ? *c : '?';
    reject(reader->scope, reader->place,
           "block %ld has the unsupported element '%s', with %d nodes; " SUPPORTED_ELEMENTS,
           block->id, shown, node_count);
}

static void read_block(Reader *reader, DraftSet *block, int index)
{
    const Netcdf *file = reader->file;
    Draft *draft = reader->draft;
    int count = netcdf_dimension(file, numbered(reader, "num_el_in_blk", index));
    if (!count)
        return;
    if (count > reader->element_count - draft->elements.count)
        reject(reader->scope, reader->place,
               "the blocks have more elements than the %d that the file declares; export it again",
               reader->element_count);
    const char *variable = numbered(reader, "connect", index);
    int width = netcdf_dimension(file, numbered(reader, "num_nod_per_el", index));
    const ElementType *type =
        find_element_type(reader, block, netcdf_attribute(file, variable, "elem_type"), width);
    const long long *numbers = netcdf_integers(file, variable, (size_t)count * (size_t)width);
    for (int e = 0; e < count; e++) {
        int nodes[MAX_NODES], position = draft->elements.count;
        for (int a = 0; a < width; a++)
            nodes[a] = checked_index(reader, block, "node", *numbers++, draft->nodes.count);
        long number =
            reader->element_numbers ? (long)reader->element_numbers[position] : position + 1;
        draft_add_element(draft, type->shape, nodes, width, (ElementLabel){.number = number});
        PUSH(reader->scope, block->elements, position);
        reader->shells[position] = type->shell;
    }
    draft_recognise_middles(draft, draft->elements.count - count); /* meshio keeps VTK's order */
}

static void read_blocks(Reader *reader)
{
    const Netcdf *file = reader->file;
    reader->element_count = netcdf_dimension(file, "num_elem");
    reader->shells = NEW(reader->scope, bool, reader->element_count);
    if (netcdf_has(file, "elem_num_map"))
        reader->element_numbers =
            netcdf_integers(file, "elem_num_map", (size_t)reader->element_count);
    Catalogue blocks = read_catalogue(reader, "block", "num_el_blk", "eb");
    for (int i = 0; i < blocks.count; i++) {
        DraftSet block = start_set(reader, &blocks, i);
        read_block(reader, &block, i);
        PUSH(reader->scope, reader->block_sizes, block.elements.count);
        if (strncmp(block.name, EXODUS_FILLER_PREFIX, strlen(EXODUS_FILLER_PREFIX)) != 0)
            draft_add_set(reader->draft, block);
    }
    if (reader->draft->elements.count != reader->element_count)
        reject(reader->scope, reader->place,
               "the blocks have %d of the %d elements that the file declares; export it again",
               reader->draft->elements.count, reader->element_count);
}

/* The members of one set, as indices below `limit`. */
static IntList read_members(const Reader *reader, const DraftSet *set, int index,
                            const char *dimension, const char *variable, const char *what,
                            int limit)
{
    IntList members = {0};
    int count = netcdf_dimension(reader->file, numbered(reader, dimension, index));
    variable = numbered(reader, variable, index);
    if (!count && !netcdf_has(reader->file, variable))
        return members;
    const long long *numbers = netcdf_integers(reader->file, variable, (size_t)count);
    for (int i = 0; i < count; i++)
        PUSH(reader->scope, members, checked_index(reader, set, what, numbers[i], limit));
    return members;
}

static void read_element_sets(const Reader *reader)
{
    Catalogue sets = read_catalogue(reader, "elemset", "num_elem_sets", "els");
    for (int i = 0; i < sets.count; i++) {
        DraftSet *set = draft_add_set(reader->draft, start_set(reader, &sets, i));
        set->elements = read_members(reader, set, i, "num_ele_els", "elem_els", "element",
                                     reader->element_count);
    }
}

static void read_node_sets(const Reader *reader)
{
    Catalogue sets = read_catalogue(reader, "nodeset", "num_node_sets", "ns");
    for (int i = 0; i < sets.count; i++) {
        DraftSet *set = draft_add_set(reader->draft, start_set(reader, &sets, i));
        set->nodes = read_members(reader, set, i, "num_nod_ns", "node_ns", "node",
                                  reader->draft->nodes.count);
    }
}

static TableKey edge_key(const Draft *draft, int element, int side)
{
    const int *nodes = draft->connectivity.items + draft->elements.items[element].first;
    const int *local = shape_side_nodes(draft->elements.items[element].shape, side);
    return key_of_vertices((int[]){nodes[local[0]], nodes[local[1]]}, 2);
}

/* How many of the triangles have a neighbour across this side. */
static int count_inner_sides(const Reader *reader, IntList triangles, int side)
{
    const Draft *draft = reader->draft;
    KeyTable *edges = key_table_create(reader->scope, (size_t)triangles.count);
    EACH (triangle, triangles)
        key_table_offer(edges, edge_key(draft, *triangle, side), *triangle);
    int count = 0;
    for (int element = 0; element < draft->elements.count; element++) {
        Shape shape = draft->elements.items[element].shape;
        for (int own = 0; shape_dimension(shape) == 2 && own < shape_side_count(shape); own++) {
            int triangle = key_table_find(edges, edge_key(draft, element, own));
            count += triangle >= 0 && triangle != element;
        }
    }
    return count;
}

/* With three coordinates, the format numbers a triangle's edges 3 to 5, as a shell's. Some writers
 * number them 1 to 3, as ours did before it wrote a QA record. If all the sides are 3, the edges
 * that lie on the outside decide. */
static bool triangles_are_shells(const Reader *reader)
{
    const Draft *draft = reader->draft;
    if (reader->coordinate_count != 3)
        return false;
    IntList third = {0};
    bool has_lower = false;
    EACH (set, draft->sets)
        EACH (side, set->sides) {
            if (draft->elements.items[side->cell].shape != SHAPE_TRI || reader->shells[side->cell])
                continue;
            if (side->side > 2)
                return true;
            has_lower |= side->side < 2;
            PUSH(reader->scope, third, side->cell);
        }
    if (has_lower || !third.count)
        return false;
    if (text_equal(netcdf_attribute(reader->file, NULL, "title"), "monocor"))
        return netcdf_has(reader->file, "qa_records");
    return count_inner_sides(reader, third, 0) <= count_inner_sides(reader, third, 2);
}

/* A face of a shell, or a side of a line in a mesh of higher dimension, is the element itself. */
static void interpret_sides(const Reader *reader)
{
    Draft *draft = reader->draft;
    bool shell_triangles = triangles_are_shells(reader);
    int dimension = draft_dimension(draft);
    EACH (set, draft->sets) {
        FaceList given = set->sides;
        set->sides = (FaceList){0};
        EACH (side, given) {
            Shape shape = draft->elements.items[side->cell].shape;
            bool shell = reader->shells[side->cell] || (shape == SHAPE_TRI && shell_triangles) ||
                         (shape == SHAPE_LINE && dimension > 1);
            int faces = shell ? 2 : 0;
            checked_index(reader, set, "side", side->side + 1, faces + shape_side_count(shape));
            if (side->side < faces)
                PUSH(reader->scope, set->elements, side->cell);
            else
                PUSH(reader->scope, set->sides, (Face){side->cell, side->side - faces});
        }
    }
}

static void read_side_sets(const Reader *reader)
{
    Catalogue sets = read_catalogue(reader, "sideset", "num_side_sets", "ss");
    for (int i = 0; i < sets.count; i++) {
        DraftSet *set = draft_add_set(reader->draft, start_set(reader, &sets, i));
        IntList elements = read_members(reader, set, i, "num_side_ss", "elem_ss", "element",
                                        reader->element_count);
        IntList sides = read_members(reader, set, i, "num_side_ss", "side_ss", "side", MAX_SIDES);
        for (int k = 0; k < elements.count && k < sides.count; k++)
            PUSH(reader->scope, set->sides, (Face){elements.items[k], sides.items[k]});
    }
    interpret_sides(reader);
}

static void read_mesh(const Netcdf *file, void *argument)
{
    Draft *draft = argument;
    Reader reader = {draft->scope, file, draft, .place.file = draft->source};
    read_nodes(&reader);
    read_blocks(&reader);
    read_element_sets(&reader);
    read_side_sets(&reader);
    read_node_sets(&reader);
    exodus_read_data(draft, file, reader.block_sizes);
}

void exodus_read(Draft *draft, const unsigned char *bytes, size_t size)
{
    netcdf_read(draft->scope, draft->source, bytes, size, read_mesh, draft);
}
