#include "mesh/rim.h"

#include <math.h>
#include <stdlib.h>

#include "base/disjoint_sets.h"

/* In two dimensions a face's edges are its two ends. */
typedef struct {
    int low, high;
    Face face;
    bool is_start; /* of its face, in two dimensions */
} Edge;
typedef LIST(Edge) EdgeList;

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

/* Those that belong to one face only. */
static EdgeList open_edges(Scope *scope, const Mesh *mesh, FaceList faces)
{
    EdgeList edges = {0}, open = {0};
    EACH (face, faces) {
        int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, *face, 1, nodes);
        if (count == 1) /* a point has no rim */
            continue;
        for (int i = 0; i < count; i++) {
            int a = nodes[i], b = count > 2 ? nodes[(i + 1) % count] : a;
            PUSH(scope, edges, (Edge){a < b ? a : b, a < b ? b : a, *face, .is_start = i == 0});
        }
    }
    if (edges.count)
        qsort(edges.items, (size_t)edges.count, sizeof(Edge), compare_edges);
    for (int i = 0; i < edges.count; i++) {
        const Edge *edge = &edges.items[i];
        if ((i == 0 || compare_edges(edge, edge - 1)) &&
            (i + 1 == edges.count || compare_edges(edge, edge + 1)))
            PUSH(scope, open, *edge);
    }
    return open;
}

/* In two dimensions the surface is some curves. Walking round the cavity, the end of each is joined
 * to the nearest start of one not yet walked, and the last to the first. */
static void pair_ends(Scope *scope, const Mesh *mesh, FaceList faces, EdgeList ends, int *rims)
{
    int *curves = sets_new(scope, mesh->nodes.count);
    bool *walked = NEW(scope, bool, mesh->nodes.count);
    EACH (face, faces) {
        int nodes[MAX_SIDE_NODES];
        mesh_face_nodes(mesh, *face, 1, nodes);
        sets_join(curves, nodes[0], nodes[1]);
    }
    int first = -1;
    EACH (edge, ends)
        first = first < 0 && edge->is_start ? edge->low : first;
    for (int start = first; start >= 0 && !walked[sets_root(curves, start)];) {
        int curve = sets_root(curves, start), end = start;
        walked[curve] = true;
        EACH (edge, ends)
            end = !edge->is_start && sets_root(curves, edge->low) == curve ? edge->low : end;
        double nearest = INFINITY;
        start = first;
        EACH (edge, ends) {
            double distance = point_distance(mesh->nodes.items[end], mesh->nodes.items[edge->low]);
            if (edge->is_start && !walked[sets_root(curves, edge->low)] && distance < nearest) {
                nearest = distance;
                start = edge->low;
            }
        }
        sets_join(rims, end, start);
    }
}

static void normalise(Rim rim)
{
    double total = 0;
    EACH (vertex, rim)
        total += vertex->weight;
    EACH (vertex, rim)
        vertex->weight /= total;
}

RimList rims_of(Scope *scope, const Mesh *mesh, FaceList faces)
{
    Scope *work = scope_child(scope);
    EdgeList edges = open_edges(work, mesh, faces);
    int *sets = sets_new(work, mesh->nodes.count);
    EACH (edge, edges)
        sets_join(sets, edge->low, edge->high);
    if (mesh->dimension == 2)
        pair_ends(work, mesh, faces, edges, sets);

    RimList rims = {0};
    int *numbers = NEW(work, int, mesh->nodes.count); /* [root]: of its rim, counted from 1 */
    EACH (edge, edges) {
        int *number = &numbers[sets_root(sets, edge->low)];
        if (!*number) {
            PUSH(scope, rims, (Rim){0});
            *number = rims.count;
        }
        double length = edge->low == edge->high ? 1
                                                : point_distance(mesh->nodes.items[edge->low],
                                                                 mesh->nodes.items[edge->high]);
        add_vertex(scope, mesh, &rims.items[*number - 1], edge->face.cell, edge->low, length);
        add_vertex(scope, mesh, &rims.items[*number - 1], edge->face.cell, edge->high, length);
    }
    EACH (rim, rims)
        normalise(*rim);
    scope_free(work);
    return rims;
}
