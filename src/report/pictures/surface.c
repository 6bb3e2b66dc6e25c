#include "report/pictures/surface.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GRID_BITS = 20 };

/* The facets of a line, a triangle and a quadrilateral, of degree 1 and 2, in its own nodes. */
static const struct {
    int count;
    Facet facets[8];
} splits[SHAPE_QUAD + 1][2] = {
    [SHAPE_LINE] = {{1, {{{0, 1, 1}, 0}}}, {2, {{{0, 2, 2}, 0}, {{2, 1, 1}, 0}}}},
    [SHAPE_TRI] = {{1, {{{0, 1, 2}, 7}}},
                   {4, {{{0, 3, 5}, 6}, {{1, 4, 3}, 6}, {{2, 5, 4}, 6}, {{3, 4, 5}, 0}}}},
    [SHAPE_QUAD] = {{2, {{{0, 1, 3}, 6}, {{2, 3, 1}, 6}}},
                    {8,
                     {{{8, 0, 4}, 1},
                      {{8, 4, 1}, 1},
                      {{8, 1, 5}, 1},
                      {{8, 5, 2}, 1},
                      {{8, 2, 6}, 1},
                      {{8, 6, 3}, 1},
                      {{8, 3, 7}, 1},
                      {{8, 7, 0}, 1}}}}};

static void add_facets(Scope *scope, Surface *surface, Shape shape, int degree, const int *nodes)
{
    for (int i = 0; i < splits[shape][degree - 1].count; i++) {
        Facet facet = splits[shape][degree - 1].facets[i];
        for (int corner = 0; corner < 3; corner++)
            facet.corners[corner] = nodes[facet.corners[corner]];
        PUSH(scope, surface->facets, facet);
    }
}

/* Its corners are still nodes of the mesh. */
static Surface whole_surface(Scope *scope, const Mesh *mesh, CellSet cells)
{
    Surface surface = {0};
    FaceList faces = mesh->dimension == 3 ? cells_surface(scope, mesh, cells) : (FaceList){0};
    EACH (face, faces) {
        int nodes[MAX_SIDE_NODES];
        mesh_face_nodes(mesh, *face, mesh->degree, nodes);
        add_facets(scope, &surface, shape_of_side(mesh->cells.items[face->cell].shape, face->side),
                   mesh->degree, nodes);
    }
    if (mesh->dimension < 3) {
        for (int cell = 0; cell < mesh->cells.count; cell++)
            if (cells_have(cells, cell))
                add_facets(scope, &surface, mesh->cells.items[cell].shape, mesh->degree,
                           mesh_cell_nodes(mesh, cell));
    }
    bool *seen = NEW(scope, bool, mesh->nodes.count);
    EACH (facet, surface.facets)
        for (int corner = 0; corner < 3; corner++) {
            if (!seen[facet->corners[corner]])
                PUSH(scope, surface.nodes, facet->corners[corner]);
            seen[facet->corners[corner]] = true;
        }
    return surface;
}

typedef struct {
    long long box;
    double reach; /* from the middle of the mesh */
    int node;
} Member;

/* The outermost node of a box comes first, which keeps corners and outlines in place. */
static int compare_members(const void *first, const void *second)
{
    const Member *a = first, *b = second;
    if (a->box != b->box)
        return a->box < b->box ? -1 : 1;
    if (a->reach != b->reach)
        return a->reach > b->reach ? -1 : 1;
    return a->node - b->node;
}

/* Sorts the members into boxes, with that many along the diagonal. Returns how many are filled. */
static int fill_boxes(const Mesh *mesh, Point low, Point high, double across, Member *members,
                      int count)
{
    double width = point_distance(low, high) / fmin(across, (1 << GRID_BITS) - 1);
    for (Member *member = members; member < members + count; member++) {
        Point point = mesh->nodes.items[member->node];
        member->box = 0;
        member->reach = point_distance(point, point_mix(low, high, 0.5));
        for (int axis = 0; axis < mesh->dimension; axis++)
            member->box = member->box << GRID_BITS |
                          (long long)fmax((point.at[axis] - low.at[axis]) / width, 0);
    }
    qsort(members, (size_t)count, sizeof *members, compare_members);
    int filled = 0;
    for (int i = 0; i < count; i++)
        filled += !i || members[i].box != members[i - 1].box;
    return filled;
}

static Member *members_of(Scope *scope, const Mesh *mesh, IntList nodes, int max)
{
    Member *members = NEW(scope, Member, nodes.count);
    for (int i = 0; i < nodes.count; i++)
        members[i] = (Member){.box = i, .node = nodes.items[i]};
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    double power = mesh->dimension == 1 ? 1 : 0.5, across = 1.5 * pow(max, power);
    int filled = nodes.count;
    while (filled > max) {
        filled = fill_boxes(mesh, low, high, across, members, nodes.count);
        across *= 0.95 * pow((double)max / filled, power);
    }
    return members;
}

Surface surface_of(Scope *scope, const Mesh *mesh, CellSet cells, int max_vertices)
{
    Scope *work = scope_child(scope);
    Surface whole = whole_surface(work, mesh, cells), surface = {.whole_count = whole.nodes.count};
    const Member *members = members_of(work, mesh, whole.nodes, max_vertices);
    int *vertex_of = NEW(work, int, mesh->nodes.count);
    for (int i = 0; i < whole.nodes.count; i++) {
        if (!i || members[i].box != members[i - 1].box)
            PUSH(scope, surface.nodes, members[i].node);
        vertex_of[members[i].node] = surface.nodes.count - 1;
    }
    EACH (facet, whole.facets) {
        int a = vertex_of[facet->corners[0]], b = vertex_of[facet->corners[1]],
            c = vertex_of[facet->corners[2]];
        int edges = surface.nodes.count == whole.nodes.count ? facet->edges : 0;
        if (a != b && a != c && (b != c || mesh->dimension == 1))
            PUSH(scope, surface.facets, (Facet){{a, b, c}, edges});
    }
    scope_free(work);
    return surface;
}
