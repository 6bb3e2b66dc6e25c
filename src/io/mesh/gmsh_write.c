#include <errno.h>
#include <stdio.h>

#include "io/mesh/gmsh.h"
#include "io/mesh/mesh_output.h"
#include "mesh/data.h"

/* A physical group, which has one kind of member. Tag 0 holds the cells that are in no region. */
typedef struct {
    const char *name;
    int dimension, tag;
    IntList cells, nodes;
    FaceList faces;
} Group;

typedef struct {
    Scope *scope;
    const Mesh *mesh;
    FILE *stream;
    IdPool tags[4]; /* by dimension */
    LIST(Group) groups;
    long element_count;
} Writer;

static void add_group(Writer *writer, Group group, long id)
{
    if (!group.cells.count && !group.faces.count && !group.nodes.count)
        return;
    if (group.name)
        group.tag = id_pool_claim(&writer->tags[group.dimension], id, group.name);
    PUSH(writer->scope, writer->groups, group);
}

static void plan_groups(Writer *writer)
{
    const Mesh *mesh = writer->mesh;
    EACH (boundary, mesh->boundaries) {
        IntList loose = mesh_loose_nodes(writer->scope, mesh, boundary);
        add_group(writer, (Group){boundary->name, mesh->dimension - 1, .faces = boundary->faces},
                  boundary->id);
        add_group(writer, (Group){boundary->name, 0, .nodes = loose}, boundary->id);
    }
    bool *in_region = NEW(writer->scope, bool, mesh->cells.count);
    EACH (region, mesh->regions) {
        add_group(writer, (Group){region->name, mesh->dimension, .cells = region->cells},
                  region->id);
        EACH (cell, region->cells)
            in_region[*cell] = true;
    }
    Group others = {.dimension = mesh->dimension};
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (!in_region[cell])
            PUSH(writer->scope, others.cells, cell);
    add_group(writer, others, 0);
}

static void put_names(const Writer *writer)
{
    int count = 0;
    EACH (group, writer->groups)
        count += group->name != NULL;
    fprintf(writer->stream, "$PhysicalNames\n%d\n", count);
    EACH (group, writer->groups)
        if (group->name)
            fprintf(writer->stream, "%d %d \"%s\"\n", group->dimension, group->tag, group->name);
    fputs("$EndPhysicalNames\n", writer->stream);
}

static void put_nodes(const Writer *writer)
{
    const Mesh *mesh = writer->mesh;
    fprintf(writer->stream, "$Nodes\n%d\n", mesh->nodes.count);
    for (int node = 0; node < mesh->nodes.count; node++) {
        const double *at = mesh->nodes.items[node].at;
        fprintf(writer->stream, "%d %.17g %.17g %.17g\n", node + 1, at[0], at[1], at[2]);
    }
    fputs("$EndNodes\n", writer->stream);
}

/* Each group is an entity of its own. */
static void put_element(Writer *writer, const Group *group, Shape shape, const int *nodes)
{
    const GmshType *type = gmsh_type_of(shape, writer->mesh->degree);
    int listed[MAX_NODES] = {0}, entity = (int)(group - writer->groups.items) + 1;
    for (int a = 0; a < type->node_count; a++)
        listed[gmsh_node_position(shape, a)] = nodes[a] + 1;
    fprintf(writer->stream, "%ld %d 2 %d %d", ++writer->element_count, type->number, group->tag,
            entity);
    for (int a = 0; a < type->node_count; a++)
        fprintf(writer->stream, " %d", listed[a]);
    fputc('\n', writer->stream);
}

static void put_elements(Writer *writer)
{
    const Mesh *mesh = writer->mesh;
    long count = 0;
    EACH (group, writer->groups)
        count += group->cells.count + group->faces.count + group->nodes.count;
    fprintf(writer->stream, "$Elements\n%ld\n", count);
    EACH (group, writer->groups) {
        EACH (cell, group->cells)
            put_element(writer, group, mesh->cells.items[*cell].shape,
                        mesh_cell_nodes(mesh, *cell));
        EACH (face, group->faces) {
            int nodes[MAX_SIDE_NODES];
            mesh_face_nodes(mesh, *face, mesh->degree, nodes);
            put_element(writer, group,
                        shape_of_side(mesh->cells.items[face->cell].shape, face->side), nodes);
        }
        EACH (node, group->nodes)
            put_element(writer, group, SHAPE_POINT, node);
    }
    fputs("$EndElements\n", writer->stream);
}

static void put_values(const Writer *writer, const MeshData *data, long tag, int site)
{
    fprintf(writer->stream, "%ld", tag);
    for (int i = 0; i < data->components; i++)
        fprintf(writer->stream, " %.17g", site < 0 ? 0 : data_at_site(data, site)[i]);
    fputc('\n', writer->stream);
}

/* The elements of boundaries get zeros, because meshio needs a value for every element. */
static void put_data(const Writer *writer, const MeshData *data)
{
    bool nodal = data->sites == DATA_AT_NODES;
    const char *section = nodal ? "NodeData" : "ElementData";
    long count = nodal ? writer->mesh->nodes.count : writer->element_count, tag = 0;
    fprintf(writer->stream, "$%s\n1\n\"%s\"\n1\n0\n3\n0\n%d\n%ld\n", section, data->name,
            data->components, count);
    if (nodal) {
        for (int node = 0; node < count; node++)
            put_values(writer, data, node + 1, node);
    } else {
        EACH (group, writer->groups) {
            EACH (cell, group->cells)
                put_values(writer, data, ++tag, *cell);
            for (int k = 0; k < group->faces.count + group->nodes.count; k++)
                put_values(writer, data, ++tag, -1);
        }
    }
    fprintf(writer->stream, "$End%s\n", section);
}

void gmsh_write(Scope *scope, const Mesh *mesh, const char *path)
{
    PendingFile *file = pending_file_create(scope, path);
    Writer writer = {.scope = scope, .mesh = mesh};
    for (int i = 0; i < COUNT(writer.tags); i++)
        writer.tags[i] = (IdPool){.file = file, .mesh = mesh, .min = 1};
    plan_groups(&writer);

    writer.stream = fopen(file->temporary, "we");
    if (!writer.stream)
        pending_file_fail(file, errno);
    fputs("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n", writer.stream);
    put_names(&writer);
    put_nodes(&writer);
    put_elements(&writer);
    EACH (data, mesh->data)
        put_data(&writer, data);
    bool failed = ferror(writer.stream);
    if (fclose(writer.stream) != 0 || failed)
        pending_file_fail(file, errno);
    pending_file_commit(file);
}
