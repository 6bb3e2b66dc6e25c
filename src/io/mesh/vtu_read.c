#include <limits.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/mesh/scanner.h"
#include "io/mesh/vtu.h"

/* Our node a is VTK's order[a]. */
static const int GRID_ORDER[] = {0, 1, 3, 2, 4, 5, 7, 6};
static const int LINEAR_WEDGE_ORDER[] = {0, 2, 1, 3, 5, 4};
static const int WEDGE_ORDER[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 13, 14, 9, 10, 11, 15, 16, 17};
static const int HEX_ORDER[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 16, 17,
                                18, 19, 12, 13, 14, 15, 26, 24, 25, 20, 21, 22, 23};

typedef struct {
    int number, lagrange_number; /* in a file; the latter stands for any degree */
    Shape shape;
    int node_count;
    const int *order; /* NULL if it is ours */
} CellType;

static const CellType TYPES[] = {
    {1, 1, SHAPE_POINT, 1, NULL},          {3, 68, SHAPE_LINE, 2, NULL},
    {21, 68, SHAPE_LINE, 3, NULL},         {5, 69, SHAPE_TRI, 3, NULL},
    {22, 69, SHAPE_TRI, 6, NULL},          {9, 70, SHAPE_QUAD, 4, NULL},
    {8, 8, SHAPE_QUAD, 4, GRID_ORDER},     {23, 23, SHAPE_QUAD, 8, NULL},
    {28, 70, SHAPE_QUAD, 9, NULL},         {10, 71, SHAPE_TET, 4, NULL},
    {24, 71, SHAPE_TET, 10, NULL},         {12, 72, SHAPE_HEX, 8, NULL},
    {11, 11, SHAPE_HEX, 8, GRID_ORDER},    {25, 25, SHAPE_HEX, 20, HEX_ORDER},
    {29, 72, SHAPE_HEX, 27, HEX_ORDER},    {13, 13, SHAPE_WEDGE, 6, LINEAR_WEDGE_ORDER},
    {73, 73, SHAPE_WEDGE, 6, NULL},        {26, 26, SHAPE_WEDGE, 15, WEDGE_ORDER},
    {32, 73, SHAPE_WEDGE, 18, WEDGE_ORDER}};

/* What programs call the data that labels cells, in any letter case. The earliest here counts. */
static const char *const LABELS[] = {"gmsh:physical", "region",     "regions",       "elemTag",
                                     "elemTags",      "tag",        "tags",          "cell_tags",
                                     "material",      "MaterialID", "CellEntityIds", "label",
                                     "medit:ref",     "tetgen:ref", "Attribute"};

bool vtu_recognised(const unsigned char *bytes, size_t size)
{
    Scanner in = scanner_start(NULL, NULL, bytes, size);
    return !scanner_at_end(&in) && *in.at == '<' &&
           memmem(bytes, size < 4096 ? size : 4096, "<VTKFile", strlen("<VTKFile"));
}

static const Element *required(const VtuFile *file, const Element *parent, const char *name)
{
    const Element *child = xml_child(parent, name, NULL);
    if (!child)
        reject(file->scope, parent->place, "<%s> lacks <%s>; export the file again", parent->name,
               name);
    return child;
}

/* Pieces have nodes of their own, so the mesh would be cracked between them. */
static const Element *only_piece(const VtuFile *file)
{
    const char *type = xml_require(file->scope, file->root, "type");
    if (!text_equal(type, "UnstructuredGrid"))
        reject(file->scope, file->root->place,
               "this is VTK's %.40s; save one unstructured grid, as .vtu", type);
    const Element *grid = required(file, file->root, type), *piece = required(file, grid, "Piece");
    EACH (other, grid->children)
        if (*other != piece && xml_is(grid, *other, "Piece"))
            reject(file->scope, (*other)->place,
                   "the grid has several pieces; join them, as with ParaView's Clean to Grid");
    return piece;
}

static int component_count(const VtuFile *file, const Element *array)
{
    long count = vtu_number(file, array, "NumberOfComponents", 1, INT_MAX);
    return count ? (int)count : 1;
}

static void read_points(VtuFile *file, Scope *scope, Draft *draft, const Element *piece)
{
    size_t count = (size_t)vtu_number(file, piece, "NumberOfPoints", -1, MAX_LISTED);
    const Element *array = required(file, required(file, piece, "Points"), "DataArray");
    size_t width = (size_t)vtu_number(file, array, "NumberOfComponents", 3, 3);
    if (!width)
        reject(scope, array->place, "the points have no coordinates; give each three");
    const double *values = vtu_values(file, scope, array, count * width);
    for (size_t node = 0; node < count; node++) {
        Point point = {{0}};
        memcpy(point.at, values + node * width, width * sizeof *values);
        PUSH(draft->scope, draft->nodes, point);
    }
}

static const Element *array_called(const VtuFile *file, const Element *parent, const char *name)
{
    EACH (child, parent->children) {
        const char *own = xml_attribute(*child, "Name");
        if (own && text_equal(own, name))
            return *child;
    }
    reject(file->scope, parent->place, "<%s> lacks the array '%s'; export the file again",
           parent->name, name);
}

static const CellType *find_type(Scope *scope, Place place, int cell, double number,
                                 double node_count)
{
    for (int i = 0; i < COUNT(TYPES); i++)
        if ((number == TYPES[i].number || number == TYPES[i].lagrange_number) &&
            node_count == TYPES[i].node_count)
            return &TYPES[i];
    reject(scope, place,
           "cell %d has the unsupported VTK type %g%s, with %g nodes; " SUPPORTED_ELEMENTS, cell,
           number, number == 14 || number == 27 ? " (a pyramid)" : "", node_count);
}

static void read_cells(VtuFile *file, Scope *scope, Draft *draft, const Element *piece)
{
    int count = (int)vtu_number(file, piece, "NumberOfCells", -1, 2L * MAX_CELLS);
    if (!count)
        return;
    const Element *cells = required(file, piece, "Cells");
    const double *types =
        vtu_values(file, scope, array_called(file, cells, "types"), (size_t)count);
    const double *ends =
        vtu_values(file, scope, array_called(file, cells, "offsets"), (size_t)count);
    for (int cell = 0; cell < count; cell++)
        find_type(scope, cells->place, cell, types[cell], ends[cell] - (cell ? ends[cell - 1] : 0));
    const Element *array = array_called(file, cells, "connectivity");
    const double *numbers = vtu_values(file, scope, array, (size_t)ends[count - 1]);
    const CellType *previous = find_type(scope, cells->place, 0, types[0], ends[0]);
    int alike_from = 0;
    for (int cell = 0; cell < count; cell++) {
        const CellType *type = find_type(scope, cells->place, cell, types[cell],
                                         ends[cell] - (cell ? ends[cell - 1] : 0));
        if (type != previous) {
            draft_recognise_middles(draft, alike_from);
            alike_from = cell;
        }
        int nodes[MAX_NODES];
        for (int a = 0; a < type->node_count; a++) {
            double number = numbers[type->order ? type->order[a] : a];
            if (!(number >= 0 && number < draft->nodes.count && number == floor(number)))
                reject(scope, array->place, "cell %d names node %g; the mesh has nodes 0 to %d",
                       cell, number, draft->nodes.count - 1);
            nodes[a] = (int)number;
        }
        draft_add_element(draft, type->shape, nodes, type->node_count,
                          (ElementLabel){.number = cell});
        numbers += type->node_count;
        previous = type;
    }
    draft_recognise_middles(draft, alike_from);
}

static void read_data(VtuFile *file, Draft *draft, const Element *section, DataSites sites)
{
    size_t count = (size_t)(sites == DATA_AT_NODES ? draft->nodes.count : draft->elements.count);
    if (!section || !count)
        return;
    for (int i = 0; i < section->children.count; i++) {
        const Element *array = section->children.items[i];
        if (!vtu_is_numeric(array))
            continue;
        Scope *scratch = scope_child(file->scope);
        const char *name = xml_attribute(array, "Name");
        int components = component_count(file, array);
        draft_put_data(draft, name ? name : "data", sites, components,
                       vtu_values(file, scratch, array, count * (size_t)components));
        scope_free(scratch);
    }
}

static void group_by_label(Draft *draft)
{
    for (int i = 0; i < COUNT(LABELS); i++)
        EACH (data, draft->data)
            if (data->sites == DATA_IN_CELLS && data->components == 1 &&
                strcasecmp(data->name, LABELS[i]) == 0) {
                draft_group_elements(draft, (DraftSet){.kind = "label"}, 0, data->values);
                return;
            }
}

void vtu_read(Draft *draft, const unsigned char *bytes, size_t size)
{
    Scope *scope = scope_child(draft->scope);
    VtuFile file = vtu_open(scope, draft->source, bytes, size);
    const Element *piece = only_piece(&file);
    read_points(&file, scope, draft, piece);
    read_cells(&file, scope, draft, piece);
    read_data(&file, draft, xml_child(piece, "PointData", NULL), DATA_AT_NODES);
    read_data(&file, draft, xml_child(piece, "CellData", NULL), DATA_IN_CELLS);
    group_by_label(draft);
    scope_free(scope);
}
