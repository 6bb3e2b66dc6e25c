#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/mesh/gmsh.h"
#include "io/mesh/scanner.h"
#include "mesh/data.h"
#include "mesh/key_table.h"

static const char *const GROUP_KINDS[] = {"point", "curve", "surface", "volume"};

typedef struct {
    Scope *scope;
    Draft *draft;
    Scanner in;
    int version; /* 2 or 4 */
    bool binary;
    KeyTable *nodes;                 /* by tag */
    KeyTable *listings;              /* the elements, by tag */
    KeyTable *groups;                /* the draft's sets, by dimension and tag */
    KeyTable *entities;              /* version 4: by dimension and tag */
    LIST(IntList) entity_groups;     /* their physical tags */
    KeyTable *elements[SHAPE_COUNT]; /* version 2: by their first two and last two vertices */
    IntList first_groups;            /* the physical tag with which each was first listed */
} Reader;

static TableKey tag_key(int dimension, long tag)
{
    return (TableKey){{dimension, (int)(tag >> 32), (int)(tag & 0xffffffff)}};
}

static void start_data(Reader *reader)
{
    if (reader->binary)
        scanner_enter_binary(&reader->in);
}

static int scan_dimension(Reader *reader)
{
    int dimension = scan_int(&reader->in, "a dimension");
    if (dimension < 0 || dimension > 3)
        reject(reader->scope, reader->in.place, "the dimension is %d; it must be 0 to 3",
               dimension);
    return dimension;
}

static void read_format(Reader *reader)
{
    Scanner *in = &reader->in;
    const char *version = scan_word(in, "the version");
    if (text_equal(version, "4.1"))
        reader->version = 4;
    else if (version[0] == '2' && (!version[1] || version[1] == '.'))
        reader->version = 2;
    else
        reject(reader->scope, in->place,
               "MSH version %s is not supported; save as 4.1 or 2.2 (gmsh -format msh41)", version);
    reader->binary = scan_int(in, "0 for text or 1 for binary") != 0;
    int width = scan_int(in, "the size of a number");
    if (reader->binary) {
        if (width != 8 && (width != 4 || reader->version == 2))
            reject(reader->scope, in->place, "numbers have %d bytes; they should have 8", width);
        in->size_width = reader->version == 4 ? width : 4;
        scanner_enter_binary(in);
        int one = scan_int(in, "a binary 1");
        in->swapped = one != 1;
        if (one != 1 && one != 1 << 24)
            reject(reader->scope, in->place,
                   "the binary data is damaged; copy the file without changing its line ends");
    }
}

static DraftSet *physical_group(Reader *reader, int dimension, int tag)
{
    Draft *draft = reader->draft;
    int index = key_table_offer(reader->groups, tag_key(dimension, tag), draft->sets.count);
    if (index == draft->sets.count)
        return draft_add_set(draft, (DraftSet){.kind = GROUP_KINDS[dimension], .id = tag});
    return &draft->sets.items[index];
}

/* A negative tag only asks for the other orientation. */
static void join_group(Reader *reader, int element, int tag)
{
    int dimension = shape_dimension(reader->draft->elements.items[element].shape);
    DraftSet *group = physical_group(reader, dimension, abs(tag));
    PUSH(reader->scope, group->elements, element);
}

static void read_names(Reader *reader)
{
    for (int count = scan_count(&reader->in, "the number of names"); count > 0; count--) {
        int dimension = scan_dimension(reader), tag = scan_int(&reader->in, "a physical tag");
        const char *name = scan_name(&reader->in);
        physical_group(reader, dimension, abs(tag))->name = name;
    }
}

static IntList scan_tags(Reader *reader)
{
    IntList tags = {0};
    for (int count = scan_count(&reader->in, "the number of tags"); count > 0; count--)
        PUSH(reader->scope, tags, scan_int(&reader->in, "a tag"));
    return tags;
}

static void read_entities(Reader *reader)
{
    Scanner *in = &reader->in;
    start_data(reader);
    int counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = scan_count(in, "the number of entities");
    for (int dimension = 0; dimension < 4; dimension++)
        for (int i = 0; i < counts[dimension]; i++) {
            int tag = scan_int(in, "an entity's tag");
            for (int k = dimension ? 6 : 3; k > 0; k--)
                scan_real(in, "a coordinate");
            key_table_offer(reader->entities, tag_key(dimension, tag), reader->entity_groups.count);
            PUSH(reader->scope, reader->entity_groups, scan_tags(reader));
            if (dimension)
                scan_tags(reader); /* of the entities that bound it */
        }
}

static void scan_node_tag(Reader *reader, int node)
{
    long tag = scan_size(&reader->in, "a node's tag");
    if (key_table_offer(reader->nodes, tag_key(0, tag), node) != node)
        reject(reader->scope, reader->in.place,
               "node %ld is defined twice; give each node its own tag", tag);
}

static void scan_position(Reader *reader)
{
    Point point;
    for (int i = 0; i < 3; i++)
        point.at[i] = scan_real(&reader->in, "a coordinate");
    PUSH(reader->scope, reader->draft->nodes, point);
}

static void read_nodes_2(Reader *reader)
{
    int count = scan_count(&reader->in, "the number of nodes");
    start_data(reader);
    for (; count > 0; count--) {
        scan_node_tag(reader, reader->draft->nodes.count);
        scan_position(reader);
    }
}

/* In version 4, nodes and elements come in blocks, one for each entity. */
static void read_blocks(Reader *reader, const char *things, int (*read_block)(Reader *))
{
    Scanner *in = &reader->in;
    start_data(reader);
    int block_count = scan_count(in, "the number of blocks");
    long declared = scan_size(in, "a total"), found = 0;
    Place place = in->place;
    scan_size(in, "the least tag");
    scan_size(in, "the greatest tag");
    for (; block_count > 0; block_count--)
        found += read_block(reader);
    if (found != declared)
        reject(reader->scope, place, "the section declares %ld %s; its blocks have %ld", declared,
               things, found);
}

static int read_node_block(Reader *reader)
{
    Scanner *in = &reader->in;
    int dimension = scan_dimension(reader);
    scan_int(in, "an entity's tag");
    int parameter_count = scan_int(in, "1 for parametric nodes or 0") ? dimension : 0;
    int count = scan_count(in, "the number of nodes");
    for (int i = 0; i < count; i++)
        scan_node_tag(reader, reader->draft->nodes.count + i);
    for (int i = 0; i < count; i++) {
        scan_position(reader);
        for (int k = 0; k < parameter_count; k++)
            scan_real(in, "a parametric coordinate");
    }
    return count;
}

static const GmshType *scan_type(Reader *reader)
{
    int number = scan_int(&reader->in, "an element type");
    const GmshType *type = gmsh_type_numbered(number);
    if (!type)
        reject(reader->scope, reader->in.place,
               "element type %d (%s) is unsupported; " SUPPORTED_ELEMENTS, number,
               gmsh_type_description(number));
    return type;
}

static ElementLabel scan_label(Reader *reader)
{
    long number = scan_size(&reader->in, "an element's tag");
    return (ElementLabel){number, reader->in.place.line};
}

/* Reads an element's nodes, and puts them into our order. */
static void scan_element_nodes(Reader *reader, const GmshType *type, ElementLabel label, int *nodes)
{
    int given[MAX_NODES] = {0};
    for (int a = 0; a < type->node_count; a++) {
        long tag = scan_size(&reader->in, "a node's tag");
        given[a] = key_table_find(reader->nodes, tag_key(0, tag));
        if (given[a] < 0)
            reject(reader->scope, reader->in.place,
                   "element %ld names node %ld, which does not exist; use a tag from $Nodes",
                   label.number, tag);
    }
    for (int a = 0; a < type->node_count; a++)
        nodes[a] = given[gmsh_node_position(type->shape, a)];
}

static int read_element_block(Reader *reader)
{
    int dimension = scan_dimension(reader), tag = scan_int(&reader->in, "an entity's tag");
    int entity = key_table_find(reader->entities, tag_key(dimension, tag));
    if (entity < 0 && reader->entity_groups.count)
        reject(reader->scope, reader->in.place,
               "there is no entity %d of dimension %d; use one from $Entities", tag, dimension);
    IntList groups = entity < 0 ? (IntList){0} : reader->entity_groups.items[entity];
    const GmshType *type = scan_type(reader);
    int count = scan_count(&reader->in, "the number of elements"), nodes[MAX_NODES];
    for (int i = 0; i < count; i++) {
        ElementLabel label = scan_label(reader);
        scan_element_nodes(reader, type, label, nodes);
        int element = draft_add_element(reader->draft, type->shape, nodes, type->node_count, label);
        key_table_offer(reader->listings, tag_key(0, label.number), element);
        EACH (group, groups)
            join_group(reader, element, *group);
    }
    return count;
}

/* Version 2 lists an element again for each further physical group. Returns the element that this
 * listing repeats, or -1. */
static int repeated_element(Reader *reader, const GmshType *type, const int *nodes, int group)
{
    const Draft *draft = reader->draft;
    int last = shape_node_count(type->shape, 1) - 1, step = last > 0;
    TableKey key = {{nodes[0], nodes[step], nodes[last - step], nodes[last]}};
    int index = key_table_offer(reader->elements[type->shape], key, draft->elements.count);
    if (index == draft->elements.count || reader->first_groups.items[index] == group)
        return -1;
    const DraftElement *earlier = &draft->elements.items[index];
    bool same = earlier->node_count == type->node_count &&
                memcmp(draft->connectivity.items + earlier->first, nodes,
                       (size_t)type->node_count * sizeof *nodes) == 0;
    return same ? index : -1;
}

static void read_element_2(Reader *reader, ElementLabel label, const GmshType *type, int tag_count)
{
    int group = tag_count ? scan_int(&reader->in, "a physical tag") : 0, nodes[MAX_NODES];
    for (int i = 1; i < tag_count; i++)
        scan_int(&reader->in, "a tag");
    scan_element_nodes(reader, type, label, nodes);
    int element = repeated_element(reader, type, nodes, group);
    if (element < 0) {
        element = draft_add_element(reader->draft, type->shape, nodes, type->node_count, label);
        PUSH(reader->scope, reader->first_groups, group);
    }
    key_table_offer(reader->listings, tag_key(0, label.number), element);
    if (group)
        join_group(reader, element, group);
}

/* As text each element has its own type and number of tags; in binary a run of them shares both. */
static void read_elements_2(Reader *reader)
{
    Scanner *in = &reader->in;
    int left = scan_count(in, "the number of elements");
    start_data(reader);
    while (left > 0) {
        ElementLabel label = reader->binary ? (ElementLabel){0} : scan_label(reader);
        const GmshType *type = scan_type(reader);
        int run = reader->binary ? scan_count(in, "the number of elements") : 1;
        int tag_count = scan_count(in, "the number of tags");
        if (run > left)
            reject(reader->scope, in->place,
                   "there are more elements than the section declares; export the file again");
        for (left -= run; run > 0; run--)
            read_element_2(reader, reader->binary ? scan_label(reader) : label, type, tag_count);
    }
}

/* A further section of the same name is a later time, or another part of the mesh. */
static MeshData *data_named(Reader *reader, const char *name, DataSites sites, int components)
{
    Draft *draft = reader->draft;
    int count = sites == DATA_AT_NODES ? draft->nodes.count : draft->elements.count;
    EACH (data, draft->data)
        if (text_equal(data->name, name) && data->sites == sites &&
            data->components == components && data->given == count)
            return data;
    return draft_add_data(draft, name, sites, components);
}

static void read_data(Reader *reader, DataSites sites)
{
    Scanner *in = &reader->in;
    const char *name = "data";
    for (int i = 0, count = scan_count(in, "the number of names"); i < count; i++) {
        const char *text =
            scanner_at_end(in) || *in->at != '"' ? scan_word(in, "a name") : scan_name(in);
        name = i ? name : text;
    }
    for (int count = scan_count(in, "the number of real tags"); count > 0; count--)
        scan_real(in, "a time");
    IntList tags = scan_tags(reader);
    if (tags.count < 3 || tags.items[1] < 1 || tags.items[1] > MAX_NODES || tags.items[2] < 0)
        reject(reader->scope, in->place,
               "the data's tags are wrong; give its time step, its number of components, and its "
               "number of rows");
    const MeshData *data = data_named(reader, name, sites, tags.items[1]);
    start_data(reader);
    for (int count = tags.items[2]; count > 0; count--) {
        int tag = scan_int(in, "a tag");
        int site = key_table_find(sites == DATA_AT_NODES ? reader->nodes : reader->listings,
                                  tag_key(0, tag));
        for (int i = 0; i < data->components; i++) {
            double value = scan_real(in, "a value");
            if (site >= 0) /* Gmsh also writes values for what it left out of the mesh */
                data_at_site(data, site)[i] = value;
        }
    }
}

/* False for a section that does not matter here. */
static bool read_section(Reader *reader, const char *name)
{
    if (text_equal(name, "MeshFormat") && !reader->version)
        read_format(reader);
    else if (text_equal(name, "PhysicalNames"))
        read_names(reader);
    else if (text_equal(name, "Entities") && reader->version == 4)
        read_entities(reader);
    else if (text_equal(name, "Nodes") && reader->version == 4)
        read_blocks(reader, "nodes", read_node_block);
    else if (text_equal(name, "Nodes"))
        read_nodes_2(reader);
    else if (text_equal(name, "Elements") && reader->version == 4)
        read_blocks(reader, "elements", read_element_block);
    else if (text_equal(name, "Elements"))
        read_elements_2(reader);
    else if (text_equal(name, "NodeData"))
        read_data(reader, DATA_AT_NODES);
    else if (text_equal(name, "ElementData"))
        read_data(reader, DATA_IN_CELLS);
    else if (text_equal(name, "PartitionedEntities") || text_equal(name, "ParametricNodes"))
        reject(reader->scope, reader->in.place,
               "the section $%s is not supported; save the mesh whole, as version 4.1", name);
    else
        return false;
    return true;
}

static int group_dimension(const DraftSet *group)
{
    int dimension = 0;
    while (dimension < 3 && group->kind != GROUP_KINDS[dimension])
        dimension++;
    return dimension;
}

/* Higher dimensions first, so that a surface and not a curve is named by a tag that both have. */
static int compare_groups(const void *a, const void *b)
{
    const DraftSet *x = a, *y = b;
    int by_dimension = group_dimension(y) - group_dimension(x);
    return by_dimension ? by_dimension : (x->id > y->id) - (x->id < y->id);
}

bool gmsh_recognised(const unsigned char *bytes, size_t size)
{
    Scanner in = scanner_start(NULL, NULL, bytes, size);
    return !scanner_at_end(&in) && in.end - in.at > 1 && in.at[0] == '$' && isupper(in.at[1]);
}

void gmsh_read(Draft *draft, const unsigned char *bytes, size_t size)
{
    Scope *scope = draft->scope, *tables = scope_child(scope);
    Reader reader = {.scope = scope,
                     .draft = draft,
                     .in = scanner_start(scope, draft->source, bytes, size),
                     .nodes = key_table_create(tables, 0),
                     .listings = key_table_create(tables, 0),
                     .groups = key_table_create(tables, 0),
                     .entities = key_table_create(tables, 0)};
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        reader.elements[shape] = key_table_create(tables, 0);
    Scanner *in = &reader.in;
    for (bool has_elements = false; !has_elements || !scanner_at_end(in);) {
        const char *word = scan_word(in, "$Elements"), *name = word + 1;
        if (word[0] != '$' ||
            (!reader.version && !text_equal(name, "MeshFormat") && !text_equal(name, "Comments")))
            reject(scope, in->place, "found '%.40s'; %s should stand here", word,
                   reader.version ? "a section such as $Nodes"
                                  : "$MeshFormat, of version 4.1 or 2.2,");
        const char *end = text_format(scope, "$End%s", name);
        if (read_section(&reader, name))
            scan_expect(in, end);
        else
            scan_past(in, end);
        has_elements |= text_equal(name, "Elements");
    }
    if (draft->sets.count)
        qsort(draft->sets.items, (size_t)draft->sets.count, sizeof(DraftSet), compare_groups);
    scope_free(tables);
}
