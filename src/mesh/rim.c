#include "mesh/rim.h"

#include <stdlib.h>

/* In two dimensions a face's edges are its two ends. */
typedef struct {
    int low, high;
} Edge;

static int compare_edges(const void *first, const void *second)
{
    const Edge *a = first, *b = second;
    return a->low != b->low ? a->low - b->low : a->high - b->high;
}

Rim rim_of(Scope *scope, const Mesh *mesh, FaceList faces)
{
    LIST(Edge) edges = {0};
    EACH (face, faces) {
        Shape shape = mesh->cells.items[face->cell].shape;
        const int *corners = shape_side_nodes(shape, face->side),
                  *nodes = mesh_cell_nodes(mesh, face->cell);
        int count = shape_node_count(shape_of_side(shape, face->side), 1);
        for (int i = 0; i < count && count > 1; i++) {
            int a = nodes[corners[i]], b = count > 2 ? nodes[corners[(i + 1) % count]] : a;
            PUSH(scope, edges, (Edge){a < b ? a : b, a < b ? b : a});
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
        PUSH(scope, rim, (RimVertex){edge->low, length});
        PUSH(scope, rim, (RimVertex){edge->high, length});
        total += 2 * length;
    }
    EACH (vertex, rim)
        vertex->weight /= total;
    return rim;
}
