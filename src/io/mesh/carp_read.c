#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "io/mesh/carp.h"

static const struct {
    const char *code;
    Shape shape;
} TYPES[] = {{"Tt", SHAPE_TET}, {"Hx", SHAPE_HEX},  {"Pr", SHAPE_WEDGE},
             {"Tr", SHAPE_TRI}, {"Qd", SHAPE_QUAD}, {"Ln", SHAPE_LINE}};

static void read_points(Draft *draft, Scanner *in)
{
    scan_row(in, "the number of nodes");
    int count = scan_count(in, "the number of nodes");
    scan_row_end(in);
    for (int node = 0; node < count; node++) {
        Point point;
        scan_row(in, "a node");
        for (int i = 0; i < 3; i++)
            point.at[i] = scan_finite(in, "a coordinate");
        scan_row_end(in);
        PUSH(draft->scope, draft->nodes, point);
    }
    scan_last_row(in, count);
}

static Shape scan_shape(Scanner *in)
{
    char code[WORD_SIZE];
    scan_word_into(in, "an element's type", code);
    for (int i = 0; i < COUNT(TYPES); i++)
        if (text_equal(code, TYPES[i].code))
            return TYPES[i].shape;
    reject(in->scope, in->place,
           "the element type '%.40s'%s is unsupported; use Ln, Tr, Qd, Tt, Pr or Hx", code,
           text_equal(code, "Py") ? " (a pyramid)" : "");
}

/* Returns its tag, or NaN. */
static double read_element(Draft *draft, Scanner *in, int number)
{
    scan_row(in, "an element");
    Shape shape = scan_shape(in);
    int nodes[MAX_NODES], count = shape_node_count(shape, 1);
    for (int a = 0; a < count; a++)
        nodes[a] = scan_node(in, draft, 0);
    draft_add_element(draft, shape, nodes, count, (ElementLabel){number, in->place.line});
    double tag = scanner_row_length(in) ? (double)scan_int(in, "a tag") : NAN;
    scan_row_end(in);
    return tag;
}

/* In openCARP the second base of a wedge or a hexahedron runs the other way round from the first.
 * Many scripts keep VTK's order instead, and then turning that base would cross two edges. */
static void align_bases(const Draft *draft, Shape shape)
{
    int half = shape_node_count(shape, 1) / 2, second = half + 1, last = 2 * half - 1;
    const Point *points = draft->nodes.items;
    double gain = 0;
    EACH (element, draft->elements) {
        const int *nodes = draft->connectivity.items + element->first;
        if (element->shape != shape)
            continue;
        for (int i = 0; i < 3; i++)
            gain += (points[nodes[1]].at[i] - points[nodes[half - 1]].at[i]) *
                    (points[nodes[last]].at[i] - points[nodes[second]].at[i]);
    }
    EACH (element, draft->elements) {
        int *nodes = draft->connectivity.items + element->first;
        if (element->shape != shape || !(gain > 0))
            continue;
        int held = nodes[second];
        nodes[second] = nodes[last];
        nodes[last] = held;
    }
}

/* Every element is tissue to openCARP, a Purkinje fibre too. */
static void warn_of_lower_elements(const Draft *draft)
{
    int dimension = draft_dimension(draft), count = 0;
    EACH (element, draft->elements)
        count += shape_dimension(element->shape) < dimension;
    if (count)
        tell(draft->scope, MC_WARNING,
             "%s: %d elements have fewer than %d dimensions; they only mark boundaries, and do not "
             "conduct",
             draft->source, count, dimension);
}

static void read_elements(Draft *draft, Scanner *in)
{
    RealList tags = {0};
    scan_row(in, "the number of elements");
    int count = scan_count(in, "the number of elements");
    scan_row_end(in);
    for (int number = 0; number < count; number++)
        PUSH(draft->scope, tags, read_element(draft, in, number));
    scan_last_row(in, count);
    align_bases(draft, SHAPE_WEDGE);
    align_bases(draft, SHAPE_HEX);
    draft_group_elements(draft, (DraftSet){.kind = "tag"}, 0, tags.items);
    if (tags.count && !isnan(tags.items[0]))
        draft_put_data(draft, "tag", DATA_IN_CELLS, 1, tags.items);
    warn_of_lower_elements(draft);
}

void carp_read(Draft *draft, const unsigned char *bytes, size_t size)
{
    Scanner in = scanner_start(draft->scope, draft->source, bytes, size);
    read_points(draft, &in);
    NamedFile elements = {path_beside(draft->scope, draft->source, ".elem"),
                          {.file = draft->source}};
    in = scanner_of(draft->scope, elements, "the elements", "keep them beside the nodes");
    draft->source = elements.path;
    read_elements(draft, &in);
}

/* One surface after another, each with its count and perhaps a name. */
static void read_surfaces(Draft *draft, Scanner *in, DraftSet *set)
{
    int dimension = draft_dimension(draft);
    do {
        int count = scan_count(in, "the number of faces");
        for (int number = 0; number < count; number++) {
            read_element(draft, in, number);
            int element = draft->elements.count - 1;
            if (shape_dimension(draft->elements.items[element].shape) != dimension - 1)
                reject(in->scope, (Place){in->place.file, in->place.line, 1},
                       "this is no face of a %d-D mesh; list elements of one dimension less",
                       dimension);
            PUSH(draft->scope, set->elements, element);
        }
    } while (scanner_next_row(in));
}

static void read_vertices(Draft *draft, Scanner *in, DraftSet *set)
{
    int count = scan_count(in, "the number of nodes");
    Scanner ahead = *in;
    if (scanner_next_row(&ahead) && isalpha(*ahead.at)) /* "intra" or "extra" */
        *in = ahead;
    for (int i = 0; i < count; i++) {
        scan_row(in, "a node's number");
        PUSH(draft->scope, set->nodes, scan_node(in, draft, 0));
    }
    scan_last_row(in, count);
}

void carp_read_boundary(Draft *draft, const char *name, NamedFile file)
{
    static const char advice[] = "name a .surf or .vtx file of openCARP";
    bool has_faces = path_ends_in(file.path, (const char *[]){".surf", NULL});
    if (!has_faces && !path_ends_in(file.path, (const char *[]){".vtx", NULL}))
        reject(draft->scope, file.wanted_at, "'%s' has an unknown ending; %s", file.path, advice);
    Scanner in = scanner_of(draft->scope, file, "the boundary", advice);
    DraftSet set = {.kind = "boundary", .name = name, .id = 1, .source = file.path};
    EACH (other, draft->sets) {
        if (other->name && text_equal(other->name, name))
            reject(draft->scope, file.wanted_at,
                   "the mesh already has a set '%s'; choose another name", name);
        set.id = other->id >= set.id && other->id < INT_MAX ? other->id + 1 : set.id;
    }
    scan_row(&in, "a count");
    (has_faces ? read_surfaces : read_vertices)(draft, &in, &set);
    if (!set.elements.count && !set.nodes.count)
        reject(draft->scope, file.wanted_at, "'%s' lists nothing; name a file that does",
               file.path);
    draft_add_set(draft, set);
}
