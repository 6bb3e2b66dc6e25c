/* Gives cells, and then boundaries, the nodes of degree 2 that they lack. */
#include "mesh/builder.h"
#include "mesh/data.h"

/* The nodes of a reference cell that surround another: the vertices of the edge, face or interior
 * of which it is the middle, and the middles of that face's or interior's edges. */
typedef struct {
    int vertex_count, vertices[8];
    int edge_count, edges[12];
} Surround;

typedef struct {
    Surround of[SHAPE_COUNT][MAX_NODES];
} Surrounds;

/* The vertices whose linear basis functions do not vanish at the node, as bits. */
static unsigned supporting_vertices(Shape shape, int node)
{
    double values[MAX_NODES];
    shape_basis(shape, 1, shape_node(shape, 2, node), values, NULL);
    unsigned bits = 0;
    for (int v = 0; v < shape_node_count(shape, 1); v++)
        bits |= (unsigned)(values[v] > 0) << v;
    return bits;
}

static const Surrounds *find_surrounds(Scope *scope)
{
    Surrounds *surrounds = NEW(scope, Surrounds, 1);
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++)
        for (int node = 0; node < shape_node_count(shape, 2); node++) {
            Surround *surround = &surrounds->of[shape][node];
            unsigned own = supporting_vertices(shape, node);
            for (int other = 0; other < node; other++) {
                unsigned bits = supporting_vertices(shape, other);
                if (bits & ~own)
                    continue;
                if (__builtin_popcount(bits) == 1)
                    surround->vertices[surround->vertex_count++] = other;
                else if (__builtin_popcount(bits) == 2)
                    surround->edges[surround->edge_count++] = other;
            }
        }
    return surrounds;
}

typedef struct {
    int count, nodes[20];
    double weights[20];
} Blend;

/* The serendipity map, whose weights at the middle of a face or a hexahedron are -1/4 for each
 * vertex, and the same for all edges. */
static Blend middle_blend(const int *nodes, const Surround *surround)
{
    Blend blend = {0};
    for (int v = 0; v < surround->vertex_count; v++) {
        blend.nodes[blend.count] = nodes[surround->vertices[v]];
        blend.weights[blend.count++] = surround->edge_count ? -0.25 : 0.5;
    }
    for (int e = 0; e < surround->edge_count; e++) {
        blend.nodes[blend.count] = nodes[surround->edges[e]];
        blend.weights[blend.count++] = surround->edge_count == 4 ? 0.5 : 0.25;
    }
    return blend;
}

static Point middle_position(const Mesh *mesh, const int *nodes, const Surround *surround)
{
    Blend blend = middle_blend(nodes, surround);
    const Point *points = mesh->nodes.items;
    Point origin = points[blend.nodes[0]], middle = origin;
    for (int i = 0; i < 3; i++)
        for (int k = 1; k < blend.count; k++)
            middle.at[i] += blend.weights[k] * (points[blend.nodes[k]].at[i] - origin.at[i]);
    return middle;
}

void complete_data(Scope *scope, const Mesh *mesh, const MeshData *data)
{
    if (data->sites != DATA_AT_NODES || data->given == mesh->nodes.count)
        return;
    Scope *scratch = scope_child(scope);
    const Surrounds *surrounds = find_surrounds(scratch);
    bool *done = NEW(scratch, bool, mesh->nodes.count);
    EACH (cell, mesh->cells) {
        const int *nodes = mesh->connectivity.items + cell->first;
        for (int a = 0; a < shape_node_count(cell->shape, mesh->degree); a++) {
            if (nodes[a] < data->given || done[nodes[a]])
                continue;
            done[nodes[a]] = true;
            Blend blend = middle_blend(nodes, &surrounds->of[cell->shape][a]);
            data_combine(data, blend.count, blend.nodes, blend.weights,
                         data_at_site(data, nodes[a]));
        }
    }
    scope_free(scratch);
}

/* The node that all cells use at the middle of this edge or face: the one offered, unless another
 * came first. */
static int shared_middle(KeyTable *middles, const int *nodes, const Surround *surround, int offered)
{
    if (surround->vertex_count > KEY_LENGTH)
        return offered; /* inside a hexahedron */
    int vertices[KEY_LENGTH];
    for (int v = 0; v < surround->vertex_count; v++)
        vertices[v] = nodes[surround->vertices[v]];
    return key_table_offer(middles, key_of_vertices(vertices, surround->vertex_count), offered);
}

static void enter_given_middles(const Builder *builder, const Surrounds *surrounds,
                                KeyTable *middles)
{
    const Mesh *mesh = builder->mesh;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        Shape shape = mesh->cells.items[cell].shape;
        const int *nodes = mesh_cell_nodes(mesh, cell);
        for (int a = shape_node_count(shape, 1); a < shape_node_count(shape, 2); a++)
            if (nodes[a] != MISSING_NODE &&
                shared_middle(middles, nodes, &surrounds->of[shape][a], nodes[a]) != nodes[a])
                reject_cell(builder, cell,
                            "shares vertices with another cell, but not the node between them",
                            "merge the nodes that coincide, and check the cells' node order");
    }
}

void complete_cells(Builder *builder)
{
    Mesh *mesh = builder->mesh;
    if (mesh->degree == 1)
        return;
    Scope *scratch = scope_child(builder->scratch);
    const Surrounds *surrounds = find_surrounds(scratch);
    KeyTable *middles = key_table_create(scratch, (size_t)mesh->connectivity.count / 8);
    enter_given_middles(builder, surrounds, middles);
    EACH (cell, mesh->cells) {
        int *nodes = mesh->connectivity.items + cell->first;
        for (int a = 0; a < shape_node_count(cell->shape, 2); a++) {
            if (nodes[a] != MISSING_NODE)
                continue;
            const Surround *surround = &surrounds->of[cell->shape][a];
            nodes[a] = shared_middle(middles, nodes, surround, mesh->nodes.count);
            if (nodes[a] == mesh->nodes.count)
                PUSH(builder->scope, mesh->nodes, middle_position(mesh, nodes, surround));
        }
    }
    scope_free(scratch);
}

/* An added node joins a boundary if all the vertices around it belong to it. A boundary that is no
 * more than its faces takes none this way, or it would gain the chords that cut its corners. */
static void admit_added_nodes(const Builder *builder, const Surrounds *surrounds,
                              Boundary *boundary)
{
    const Mesh *mesh = builder->mesh;
    Scope *scratch = scope_child(builder->scratch);
    if (mesh_loose_nodes(scratch, mesh, boundary).count) {
        bool *member = NEW(scratch, bool, mesh->nodes.count);
        EACH (node, boundary->nodes)
            member[*node] = true;
        EACH (cell, mesh->cells) {
            const int *nodes = mesh->connectivity.items + cell->first;
            for (int a = shape_node_count(cell->shape, 2) - 1; a >= 0; a--) {
                const Surround *surround = &surrounds->of[cell->shape][a];
                bool joins = nodes[a] >= builder->given_node_count;
                for (int v = 0; joins && v < surround->vertex_count; v++)
                    joins = member[nodes[surround->vertices[v]]];
                if (joins)
                    PUSH(builder->scope, boundary->nodes, nodes[a]);
            }
        }
    }
    scope_free(scratch);
}

void complete_boundaries(Builder *builder)
{
    Mesh *mesh = builder->mesh;
    const Surrounds *surrounds = find_surrounds(builder->scratch);
    EACH (boundary, mesh->boundaries) {
        if (mesh->nodes.count > builder->given_node_count)
            admit_added_nodes(builder, surrounds, boundary);
        close_boundary(builder->scope, mesh, boundary);
    }
}
