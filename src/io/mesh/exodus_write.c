#include <errno.h>
#include <exodusII.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/mesh/exodus.h"

/* By degree, in the spellings that both meshio and VTK accept. */
static const char *const ELEMENT_NAMES[SHAPE_COUNT][3] = {
    [SHAPE_LINE] = {NULL, "BAR2", "BEAM3"},  [SHAPE_TRI] = {NULL, "TRI3", "TRI6"},
    [SHAPE_QUAD] = {NULL, "QUAD4", "QUAD9"}, [SHAPE_TET] = {NULL, "TETRA", "TETRA10"},
    [SHAPE_HEX] = {NULL, "HEX8", "HEX27"},   [SHAPE_WEDGE] = {NULL, "WEDGE", "WEDGE"},
};

/* A block or a set as it goes into the file. */
typedef struct {
    char *name;
    int id;
    IntList members; /* cells or nodes */
    FaceList faces;
} Entity;
typedef LIST(Entity) EntityList;

typedef struct {
    Scope *scope;
    const ExodusOutput *output;
    const Mesh *mesh;
    EntityList blocks, element_sets, side_sets, node_sets;
    int *element_of; /* each cell's number in the file, counted from 1 through the blocks */
    int element_count;
    int coordinate_count;
} Writer;

void exodus_check(const ExodusOutput *output, int status)
{
    if (status != 0)
        pending_file_fail(output->file, errno);
}

char *exodus_name(const ExodusOutput *output, const char *name)
{
    const PendingFile *file = output->file;
    if (strlen(name) > EXODUS_MAX_NAME_LENGTH)
        tell(file->scope, MC_WARNING, "%s: the name '%s' is cut to %d bytes", file->path, name,
             EXODUS_MAX_NAME_LENGTH);
    return text_format(file->scope, "%.*s", EXODUS_MAX_NAME_LENGTH, name);
}

/* A name that only repeats the id is left out. */
static Entity entity_for(const Writer *writer, IdPool *ids, const char *name, long wanted)
{
    int id = id_pool_claim(ids, wanted, name);
    bool implied = text_equal(name, text_format(writer->scope, "%d", id));
    return (Entity){.name = exodus_name(writer->output, implied ? "" : name), .id = id};
}

static bool fits_a_block(const Writer *writer, IntList cells)
{
    const Cell *all = writer->mesh->cells.items;
    EACH (cell, cells)
        if (writer->element_of[*cell] || all[*cell].shape != all[cells.items[0]].shape)
            return false;
    return true;
}

static void add_block(Writer *writer, Entity block)
{
    EACH (cell, block.members)
        writer->element_of[*cell] = ++writer->element_count;
    PUSH(writer->scope, writer->blocks, block);
}

/* Blocks have one shape each and cannot overlap; other regions become element sets. */
static void plan_regions(Writer *writer)
{
    const Mesh *mesh = writer->mesh;
    IdPool ids = {.file = writer->output->file, .mesh = mesh};
    writer->element_of = NEW(writer->scope, int, mesh->cells.count);
    EACH (region, mesh->regions) {
        if (!region->cells.count)
            continue;
        Entity entity = entity_for(writer, &ids, region->name, region->id);
        entity.members = region->cells;
        if (fits_a_block(writer, region->cells))
            add_block(writer, entity);
        else
            PUSH(writer->scope, writer->element_sets, entity);
    }
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++) {
        Entity filler = {
            .name = text_format(writer->scope, EXODUS_FILLER_PREFIX "%s", shape_name(shape))};
        for (int cell = 0; cell < mesh->cells.count; cell++)
            if (!writer->element_of[cell] && mesh->cells.items[cell].shape == shape)
                PUSH(writer->scope, filler.members, cell);
        if (filler.members.count) {
            filler.id = id_pool_fresh(&ids);
            add_block(writer, filler);
        }
    }
}

/* A boundary that is more than its faces is also a node set, with the same name as the side set. */
static void plan_boundaries(Writer *writer)
{
    IdPool side_ids = {.file = writer->output->file, .mesh = writer->mesh}, node_ids = side_ids;
    EACH (boundary, writer->mesh->boundaries) {
        bool loose = mesh_loose_nodes(writer->scope, writer->mesh, boundary).count > 0;
        char *tie =
            loose && boundary->faces.count ? exodus_name(writer->output, boundary->name) : NULL;
        if (boundary->faces.count) {
            Entity set = entity_for(writer, &side_ids, boundary->name, boundary->id);
            PUSH(writer->scope, writer->side_sets,
                 (Entity){tie ? tie : set.name, set.id, .faces = boundary->faces});
        }
        if (loose) {
            Entity set = entity_for(writer, &node_ids, boundary->name, boundary->id);
            PUSH(writer->scope, writer->node_sets,
                 (Entity){tie ? tie : set.name, set.id, .members = boundary->nodes});
        }
    }
}

/* Three if a flat mesh lies away from the origin, and never one: VTK would leave y undefined. */
static int coordinate_count(const Mesh *mesh)
{
    EACH (node, mesh->nodes)
        for (int i = mesh->dimension; i < 3; i++)
            if (node->at[i] != 0)
                return 3;
    return mesh->dimension > 1 ? mesh->dimension : 2;
}

static void put_header(const Writer *writer)
{
    const Mesh *mesh = writer->mesh;
    ex_init_params sizes = {.title = "monocor",
                            .num_dim = writer->coordinate_count,
                            .num_nodes = mesh->nodes.count,
                            .num_elem = mesh->cells.count,
                            .num_elem_blk = writer->blocks.count,
                            .num_elem_sets = writer->element_sets.count,
                            .num_side_sets = writer->side_sets.count,
                            .num_node_sets = writer->node_sets.count};
    const ExodusOutput *output = writer->output;
    exodus_check(output, ex_put_init_ext(output->id, &sizes));
    /* VisIt needs this record. It has no date, so that the same run gives the same bytes. */
    exodus_check(output, ex_put_qa(output->id, 1, (char *[][4]){{"monocor", MC_VERSION, "", ""}}));
    EACH (block, writer->blocks) {
        Shape shape = mesh->cells.items[block->members.items[0]].shape;
        exodus_check(output, ex_put_block(output->id, EX_ELEM_BLOCK, block->id,
                                          ELEMENT_NAMES[shape][mesh->degree], block->members.count,
                                          shape_node_count(shape, mesh->degree), 0, 0, 0));
    }
}

static void put_coordinates(const Writer *writer)
{
    const Mesh *mesh = writer->mesh;
    double *axes[3];
    for (int i = 0; i < 3; i++) {
        axes[i] = NEW(writer->scope, double, mesh->nodes.count);
        for (int node = 0; node < mesh->nodes.count; node++)
            axes[i][node] = mesh->nodes.items[node].at[i];
    }
    const ExodusOutput *output = writer->output;
    exodus_check(output, ex_put_coord(output->id, axes[0], axes[1], axes[2]));
    exodus_check(output, ex_put_coord_names(output->id, (char *[]){"x", "y", "z"}));
}

static void put_connectivity(const Writer *writer, const Entity *block)
{
    const Mesh *mesh = writer->mesh;
    int count = shape_node_count(mesh->cells.items[block->members.items[0]].shape, mesh->degree);
    int *numbers = NEW(writer->scope, int, (size_t)count *(size_t)block->members.count),
        *next = numbers;
    EACH (cell, block->members)
        for (int a = 0; a < count; a++)
            *next++ = mesh_cell_nodes(mesh, *cell)[a] + 1;
    exodus_check(writer->output,
                 ex_put_conn(writer->output->id, EX_ELEM_BLOCK, block->id, numbers, NULL, NULL));
}

typedef LIST(ex_set) SetList;

static void describe_sets(const Writer *writer, ex_entity_type type, EntityList entities,
                          SetList *sets)
{
    EACH (entity, entities) {
        IntList numbers = {0}, sides = {0};
        EACH (member, entity->members)
            PUSH(writer->scope, numbers,
                 type == EX_NODE_SET ? *member + 1 : writer->element_of[*member]);
        EACH (face, entity->faces) {
            PUSH(writer->scope, numbers, writer->element_of[face->cell]);
            bool is_shell = writer->coordinate_count == 3 &&
                            writer->mesh->cells.items[face->cell].shape == SHAPE_TRI;
            PUSH(writer->scope, sides, face->side + (is_shell ? 3 : 1)); /* after its two faces */
        }
        PUSH(writer->scope, *sets,
             (ex_set){.id = entity->id,
                      .type = type,
                      .num_entry = numbers.count,
                      .entry_list = numbers.items,
                      .extra_list = sides.items});
    }
}

/* All in one call, because the library moves the file's data whenever the header grows. */
static void put_sets(const Writer *writer)
{
    SetList sets = {0};
    describe_sets(writer, EX_ELEM_SET, writer->element_sets, &sets);
    describe_sets(writer, EX_SIDE_SET, writer->side_sets, &sets);
    describe_sets(writer, EX_NODE_SET, writer->node_sets, &sets);
    if (sets.count)
        exodus_check(writer->output,
                     ex_put_sets(writer->output->id, (size_t)sets.count, sets.items));
}

static bool clashes(EntityList entities, const Entity *entity, const char *name)
{
    for (const Entity *other = entities.items; other < entity; other++)
        if (*name && text_alike(other->name, name))
            return true;
    return false;
}

/* ParaView refuses a file with two names of one kind that differ only in letter case. */
static void part_names(const Writer *writer, EntityList entities)
{
    EACH (entity, entities) {
        const char *given = entity->name;
        while (clashes(entities, entity, entity->name))
            entity->name = text_format(writer->scope, "%s_%d", entity->name, entity->id);
        if (entity->name != given)
            tell(writer->scope, MC_NOTE,
                 "%s: '%s' is written as '%s', since readers ignore letter case",
                 writer->output->file->path, given, entity->name);
    }
}

static void put_names(const Writer *writer, ex_entity_type type, EntityList entities)
{
    part_names(writer, entities);
    char **names = NEW(writer->scope, char *, entities.count);
    for (int i = 0; i < entities.count; i++)
        names[i] = entities.items[i].name;
    if (entities.count)
        exodus_check(writer->output, ex_put_names(writer->output->id, type, names));
}

static void close_quietly(void *object)
{
    const ExodusOutput *output = object;
    if (output->id >= 0)
        ex_close(output->id);
}

/* These variables would make the library write a format that a resumed run cannot cut short. It has
 * no flag to ignore them, so they are hidden while it looks. */
static int create_classic(Scope *scope, const char *path)
{
    static const char *const variables[] = {"EXODUS_NETCDF4", "EXODUS_NETCDF5"};
    const char *values[COUNT(variables)] = {0};
    for (int i = 0; i < COUNT(variables); i++)
        if (getenv(variables[i])) {
            values[i] = text_format(scope, "%s", getenv(variables[i]));
            unsetenv(variables[i]);
        }
    int word_in_memory = sizeof(double), word_in_file = sizeof(double);
    int id =
        ex_create(path, EX_CLOBBER | EX_LARGE_MODEL | EX_NOSHARE, &word_in_memory, &word_in_file);
    for (int i = 0; i < COUNT(variables); i++)
        if (values[i])
            setenv(variables[i], values[i], 1);
    return id;
}

static ExodusOutput *open_output(Scope *scope, const char *path)
{
    ExodusOutput *output = NEW(scope, ExodusOutput, 1);
    output->file = pending_file_create(scope, path);
    ex_opts(EX_DEFAULT); /* neither print nor exit */
    output->id = create_classic(scope, output->file->temporary);
    if (output->id < 0)
        pending_file_fail(output->file, errno);
    scope_own(scope, output, close_quietly);
    exodus_check(output, ex_set_max_name_length(output->id, EXODUS_MAX_NAME_LENGTH));
    return output;
}

ExodusOutput *exodus_create(Scope *scope, const char *path, const Mesh *mesh)
{
    ExodusOutput *output = open_output(scope, path);
    Writer writer = {.scope = scope_child(scope),
                     .output = output,
                     .mesh = mesh,
                     .coordinate_count = coordinate_count(mesh)};
    plan_regions(&writer);
    plan_boundaries(&writer);
    put_header(&writer);
    put_sets(&writer);
    put_names(&writer, EX_ELEM_BLOCK, writer.blocks);
    put_names(&writer, EX_ELEM_SET, writer.element_sets);
    put_names(&writer, EX_SIDE_SET, writer.side_sets);
    put_names(&writer, EX_NODE_SET, writer.node_sets);
    put_coordinates(&writer);
    EACH (block, writer.blocks) {
        put_connectivity(&writer, block);
        int count = block->members.count;
        int *cells = scope_copy(scope, block->members.items, (size_t)count, sizeof *cells);
        PUSH(scope, output->blocks, (ExodusBlock){block->id, {cells, count, count}});
    }
    scope_free(writer.scope);
    return output;
}

void exodus_close(ExodusOutput *output)
{
    int status = ex_close(output->id);
    output->id = -1;
    exodus_check(output, status);
}

void exodus_write(Scope *scope, const Mesh *mesh, const char *path)
{
    ExodusOutput *output = exodus_create(scope, path, mesh);
    exodus_write_data(output, mesh);
    exodus_close(output);
    pending_file_commit(output->file);
}
