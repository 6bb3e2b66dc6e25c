#include <limits.h>
#include <math.h>

#include "base/text.h"
#include "io/mesh/tetgen.h"

enum { MAX_ATTRIBUTES = 100 };

typedef struct {
    Draft *draft;
    Scanner in;
    const char *yaml_path;
    int dimension, degree;
    int base; /* the number of the first node */
} Reader;

void scan_chaste_header_end(Scanner *in)
{
    if (scanner_row_length(in) && text_equal(scan_word(in, "BIN"), "BIN"))
        scanner_enter_binary(in);
}

/* A header may leave out its later numbers. */
static int scan_optional(Scanner *in, const char *what, int fallback, int max)
{
    Scanner ahead = *in;
    if (!scanner_row_length(in) || text_equal(scan_word(&ahead, what), "BIN"))
        return fallback;
    int value = scan_int(in, what);
    if (value < 0 || value > max)
        reject(in->scope, in->place, "%s is %d; it must be 0 to %d", what, value, max);
    return value;
}

/* Starts a row, and returns the number that it has, or would have in a binary file. */
static int scan_numbered_row(Scanner *in, const char *what, int position)
{
    scan_row(in, what);
    return in->binary ? position : scan_int(in, "the row's number");
}

static void scan_attributes(Scanner *in, int count, RealList *attributes)
{
    for (int i = 0; i < count; i++)
        PUSH(in->scope, *attributes, scan_real(in, "an attribute"));
}

/* 0 marks what lies on no boundary. */
static double as_tag(double marker)
{
    return marker == 0 ? NAN : marker;
}

/* Returns the markers, if there are any. */
static RealList read_nodes(Reader *reader)
{
    Draft *draft = reader->draft;
    Scanner *in = &reader->in;
    scan_row(in, "the number of nodes");
    int count = scan_count(in, "the number of nodes");
    reader->dimension = scan_optional(in, "the dimension", 3, 3);
    if (!reader->dimension)
        reject(in->scope, in->place, "the dimension is 0; it must be 1 to 3");
    int width = scan_optional(in, "the number of attributes", 0, MAX_ATTRIBUTES);
    bool marked = scan_optional(in, "the number of markers", 0, INT_MAX);
    scan_chaste_header_end(in);
    RealList attributes = {0}, markers = {0};
    for (int node = 0; node < count; node++) {
        int number = scan_numbered_row(in, "a node", node);
        reader->base = node ? reader->base : number == 1;
        if (number != reader->base + node)
            reject(in->scope, in->place,
                   "node %d stands where %d should; number the nodes in order, from 0 or 1", number,
                   reader->base + node);
        Point point = {{0}};
        for (int i = 0; i < reader->dimension; i++)
            point.at[i] = scan_finite(in, "a coordinate");
        PUSH(draft->scope, draft->nodes, point);
        scan_attributes(in, width, &attributes);
        if (marked && !in->binary) /* some programs promise markers, and give none */
            PUSH(draft->scope, markers,
                 as_tag(scanner_row_length(in) ? scan_real(in, "a marker") : 0));
    }
    scan_last_row(in, count);
    if (width)
        draft_put_data(draft, "node_attribute", DATA_AT_NODES, width, attributes.items);
    return markers;
}

/* Triangle and Chaste also write plane meshes with three coordinates. */
static Shape shape_with(Reader *reader, int node_count)
{
    static const Shape choices[4][3] = {
        [1] = {SHAPE_LINE}, [2] = {SHAPE_TRI, SHAPE_QUAD}, [3] = {SHAPE_TET, SHAPE_HEX, SHAPE_TRI}};
    for (int i = 0; i < COUNT(choices[0]) && choices[reader->dimension][i]; i++)
        for (reader->degree = 1; reader->degree <= 2; reader->degree++)
            if (shape_node_count(choices[reader->dimension][i], reader->degree) == node_count)
                return choices[reader->dimension][i];
    reject(
        reader->in.scope, reader->in.place,
        "no known element has %d nodes in %d-D; use tetrahedra of 4 or 10, or triangles of 3 or 6",
        node_count, reader->dimension);
}

static void scan_nodes(Reader *reader, int count, int *nodes)
{
    for (int a = 0; a < count; a++)
        nodes[a] = scan_node(&reader->in, reader->draft, reader->base);
}

static Shape read_elements(Reader *reader)
{
    Draft *draft = reader->draft;
    Scanner *in = &reader->in;
    scan_row(in, "the number of elements");
    int count = scan_count(in, "the number of elements"), nodes[MAX_NODES];
    int node_count =
        scan_optional(in, "the number of nodes in an element", reader->dimension + 1, INT_MAX);
    Shape shape = shape_with(reader, node_count);
    int width = scan_optional(in, "the number of attributes", 0, MAX_ATTRIBUTES);
    scan_chaste_header_end(in);
    RealList attributes = {0}, tags = {0};
    for (int element = 0; element < count; element++) {
        int number = scan_numbered_row(in, "an element", element);
        scan_nodes(reader, node_count, nodes);
        draft_add_element(draft, shape, nodes, node_count, (ElementLabel){number, in->place.line});
        scan_attributes(in, width, &attributes);
        PUSH(draft->scope, tags, width ? attributes.items[attributes.count - width] : NAN);
    }
    scan_last_row(in, count);
    draft_recognise_middles(draft, 0);
    draft_group_elements(draft, (DraftSet){.kind = "attribute"}, 0, tags.items);
    if (width)
        draft_put_data(draft, "attribute", DATA_IN_CELLS, width, attributes.items);
    return shape;
}

/* False if there is no such file. */
static bool open_beside(Reader *reader, const char *ending)
{
    Scope *scope = reader->draft->scope;
    NamedFile file = {.path = path_beside(scope, reader->yaml_path, ending)};
    if (!path_exists(file.path))
        return false;
    reader->in = scanner_of(scope, file, "the mesh's faces", "export it again, or remove it");
    scan_row(&reader->in, "the number of faces");
    return true;
}

static void add_face(Reader *reader, Shape shape, const int *vertices, int number, double marker,
                     RealList *tags)
{
    if (marker == 0)
        return;
    draft_add_element(reader->draft, shape, vertices, shape_node_count(shape, 1),
                      (ElementLabel){number, reader->in.place.line});
    PUSH(reader->in.scope, *tags, marker);
}

static void group_faces(Reader *reader, RealList tags, int declared)
{
    Draft *draft = reader->draft;
    scan_last_row(&reader->in, declared);
    draft_group_elements(draft, (DraftSet){.kind = "marker", .source = reader->in.place.file},
                         draft->elements.count - tags.count, tags.items);
}

/* A face of a quadratic mesh may list its vertices alone. Whatever follows the nodes is no marker
 * unless the header says so: it may be the number of an element. */
static void read_faces(Reader *reader, Shape shape)
{
    Scanner *in = &reader->in;
    int count = scan_count(in, "the number of faces"), nodes[MAX_NODES];
    bool marked = scan_optional(in, "the number of markers", 0, 1);
    scan_chaste_header_end(in);
    RealList tags = {0};
    for (int face = 0; face < count; face++) {
        int number = scan_numbered_row(in, "a face", face);
        int whole = shape_node_count(shape, reader->degree);
        bool is_whole = in->binary || scanner_row_length(in) >= whole + marked;
        scan_nodes(reader, is_whole ? whole : shape_node_count(shape, 1), nodes);
        add_face(reader, shape, nodes, number, marked ? scan_finite(in, "a marker") : 0, &tags);
    }
    group_faces(reader, tags, count);
}

typedef struct {
    int of[2];
} Ends;

/* For each node of the tetrahedra: the vertices at the ends of its edge, or itself twice. */
static Ends *find_ends(const Draft *draft)
{
    Ends *ends = NEW(draft->scope, Ends, draft->nodes.count);
    for (int node = 0; node < draft->nodes.count; node++)
        ends[node] = (Ends){{node, node}};
    EACH (element, draft->elements) {
        const int *nodes = draft->connectivity.items + element->first;
        if (element->node_count != 10)
            continue;
        for (int side = 0; side < 4; side++) {
            const int *local = shape_side_nodes(SHAPE_TET, side);
            for (int k = 0; k < 3; k++)
                ends[nodes[local[3 + k]]] = (Ends){{nodes[local[k]], nodes[local[(k + 1) % 3]]}};
        }
    }
    return ends;
}

/* Replaces a triangle by the face of which it is a part, unless it spans more than one. */
static void widen_to_face(const Ends *ends, int nodes[3])
{
    int vertices[6], count = 0;
    for (int i = 0; i < 6; i++) {
        int found = 0;
        vertices[count] = ends[nodes[i / 2]].of[i % 2];
        while (vertices[found] != vertices[count])
            found++;
        count += found == count;
    }
    if (count == 3)
        for (int a = 0; a < 3; a++)
            nodes[a] = vertices[a];
}

/* CardioMechanics cuts each quadratic face into four triangles. The last attribute names the
 * surface. */
static void read_surfaces(Reader *reader)
{
    Scanner *in = &reader->in;
    const Ends *ends = find_ends(reader->draft);
    int count = scan_count(in, "the number of faces"), nodes[MAX_SIDE_NODES];
    int node_count = scan_int(in, "the number of nodes in a face");
    if (node_count != 3 && node_count != 6)
        reject(in->scope, in->place, "a face has %d nodes; it must have 3 or 6", node_count);
    int width = scan_optional(in, "the number of attributes", 0, MAX_ATTRIBUTES);
    RealList tags = {0};
    for (int face = 0; face < count; face++) {
        int number = scan_numbered_row(in, "a face", face);
        double marker = 0;
        scan_nodes(reader, node_count, nodes);
        for (int i = 0; i < width; i++)
            marker = scan_finite(in, "an attribute");
        widen_to_face(ends, nodes);
        add_face(reader, SHAPE_TRI, nodes, number, marker, &tags);
    }
    group_faces(reader, tags, count);
}

void tetgen_read(Draft *draft, const unsigned char *bytes, size_t size)
{
    Scope *scope = draft->scope;
    Reader reader = {draft, scanner_start(scope, draft->source, bytes, size),
                     .yaml_path = draft->source};
    RealList markers = read_nodes(&reader);
    NamedFile elements = {path_beside(scope, reader.yaml_path, ".ele"), {.file = reader.yaml_path}};
    reader.in = scanner_of(scope, elements, "the elements", "keep them beside the nodes");
    draft->source = elements.path;
    Shape shape = read_elements(&reader);
    int dimension = draft_dimension(draft);
    if (dimension > 1 && open_beside(&reader, dimension == 3 ? ".face" : ".edge"))
        read_faces(&reader, shape_of_side(shape, 0));
    if (dimension == 3 && open_beside(&reader, ".sur"))
        read_surfaces(&reader);
    if (markers.count)
        draft_group_nodes(draft, (DraftSet){.kind = "nodeset"}, markers.items);
}
