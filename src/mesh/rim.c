#include "mesh/rim.h"

#include <stdlib.h>

/* In two dimensions a face's edges are its two ends. */
typedef struct {
    int low, high;
    Face face;
} Edge;

static int compare_edges(const void *first, const void *second)
{
    const Edge *a = first, *b = second;
    return a->low != b->low ? a->low - b->low : a->high - b->high;
}

static void add_vertex(Scope *scope, const Mesh *mesh, Rim *rim, int cell, int node, double weight)
{
    EACH (vertex, *rim)
        if (vertex->node == node) {
            vertex->weight += weight;
            return;
        }
    int corner = 0;
    while (mesh_cell_nodes(mesh, cell)[corner] != node)
        corner++;
    Location location = {cell, shape_node(mesh->cells.items[cell].shape, 1, corner)};
    PUSH(scope, *rim, (RimVertex){node, location, weight});
}

Rim rim_of(Scope *scope, const Mesh *mesh, FaceList faces)
{
    LIST(Edge) edges = {0};
    EACH (face, faces) {
        int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, *face, 1, nodes);
        if (count == 1) /* a point has no rim */
            continue;
        for (int i = 0; i < count; i++) {
            int a = nodes[i], b = count > 2 ? nodes[(i + 1) % count] : a;
            PUSH(scope, edges, (Edge){a < b ? a : b, a < b ? b : a, *face});
        }
    }
    if (edges.count)
        qsort(edges.items, (size_t)edges.count, sizeof(Edge), compare_edges);
    Rim rim = {0};
    double total = 0;
    for (int i = 0; i < edges.count; i++) {
        const Edge *edge = &edges.items[i];
        if ((i > 0 && !compare_edges(edge, edge - 1)) ||
            (i + 1 < edges.count && !compare_edges(edge, edge + 1)))
            continue;
        double length = edge->low == edge->high ? 1
                                                : point_distance(mesh->nodes.items[edge->low],
                                                                 mesh->nodes.items[edge->high]);
        add_vertex(scope, mesh, &rim, edge->face.cell, edge->low, length);
        add_vertex(scope, mesh, &rim, edge->face.cell, edge->high, length);
        total += 2 * length;
    }
    EACH (vertex, rim)
        vertex->weight /= total;
    return rim;
}
