#include "mesh/defects.h"

#include <string.h>

#include "base/disjoint_sets.h"
#include "base/text.h"
#include "mesh/data.h"
#include "mesh/measures.h"
#include "mesh/search/box_tree.h"
#include "mesh/vectors.h"

/* Nodes coincide within this fraction of the shortest distance in their cells, which allows for a
 * file in single precision. */
static const double COINCIDENT = 1e-3;
/* Two faces touch within this fraction of their cells' size, if their normals are opposite to this
 * cosine. */
static const double TOUCHING = 1e-2, OPPOSITE = -0.9;

static const char *position_text(Scope *scope, Point point)
{
    return text_format(scope, "(%g, %g, %g)", point.at[0], point.at[1], point.at[2]);
}

/* Lowers each node's reach to its share of the distance to the other nodes of one element. A reach
 * of 0 is none yet. */
static void limit_reach(const Point *points, const int *nodes, int count, double *reach)
{
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++) {
            double own = COINCIDENT * point_distance(points[nodes[a]], points[nodes[b]]);
            if (own > 0 && own < INFINITY && (reach[nodes[a]] == 0 || own < reach[nodes[a]]))
                reach[nodes[a]] = own;
        }
}

/* Disjoint sets of the nodes that lie within each other's reach. */
static int *coincident_sets(Scope *scope, const Point *points, int count, const double *reach)
{
    IntList nodes = {0};
    LIST(Box) boxes = {0};
    for (int node = 0; node < count; node++)
        if (reach[node] > 0) {
            PUSH(scope, nodes, node);
            PUSH(scope, boxes, box_around(points, &node, 1, reach[node]));
        }
    BoxTree *tree = box_tree_new(scope, boxes.items, boxes.count);
    int *sets = sets_new(scope, count);
    EACH (node, nodes) {
        if (sets[*node] != *node)
            continue;
        IntList near = box_tree_find(tree, points[*node]);
        EACH (other, near)
            if (point_distance(points[*node], points[nodes.items[*other]]) <= reach[*node])
                sets_join(sets, *node, nodes.items[*other]);
    }
    return sets;
}

static void renumber(IntList nodes, const int *numbers)
{
    EACH (node, nodes)
        *node = numbers[*node];
}

void draft_merge_nodes(Draft *draft)
{
    Scope *scope = scope_child(draft->scope);
    Point *points = draft->nodes.items;
    int count = draft->nodes.count, kept = 0, *numbers = NEW(scope, int, count);
    double *reach = NEW(scope, double, count);
    EACH (element, draft->elements)
        limit_reach(points, draft->connectivity.items + element->first, element->node_count, reach);
    int *sets = coincident_sets(scope, points, count, reach);
    for (int node = 0; node < count; node++) {
        int root = sets_root(sets, node);
        numbers[node] = root == node ? kept++ : numbers[root];
        if (root == node)
            points[numbers[node]] = points[node];
    }
    EACH (data, draft->data) {
        if (data->sites != DATA_AT_NODES)
            continue;
        int given = 0;
        for (int node = 0; node < data->given; node++)
            if (numbers[node] == given)
                memmove(data_at_site(data, given++), data_at_site(data, node),
                        sizeof(double) * (size_t)data->components);
        data->given = given;
    }
    renumber(draft->connectivity, numbers);
    EACH (set, draft->sets)
        renumber(set->nodes, numbers);
    draft->nodes.count = kept;
    tell(scope, MC_NOTE, "%s: merged %d nodes into %d", draft->source, count, kept);
    scope_free(scope);
}

static bool warn_of_coincident_nodes(Scope *scope, const Mesh *mesh, FaceList outside)
{
    const Point *points = mesh->nodes.items;
    double *reach = NEW(scope, double, mesh->nodes.count);
    EACH (face, outside)
        limit_reach(points, mesh_cell_nodes(mesh, face->cell),
                    shape_node_count(mesh->cells.items[face->cell].shape, 1), reach);
    int *sets = coincident_sets(scope, points, mesh->nodes.count, reach), count = 0, first = 0;
    for (int node = mesh->nodes.count - 1; node >= 0; node--)
        if (sets[node] != node) {
            count++;
            first = node;
        }
    if (count)
        tell(scope, MC_WARNING,
             "%s: %d nodes coincide with others, as at %s, so the cells there are not joined; set "
             "'mesh.merge_nodes' to true to join them, or to false if the cuts are meant",
             mesh->source, count, position_text(scope, points[first]));
    return count > 0;
}

typedef struct {
    Point centre, normal;
} FacePlane;

/* Faces that match each other are a cut, which the nodes show. */
static bool touch_in_part(const Mesh *mesh, FacePlane own, FacePlane other, int other_cell)
{
    if (vector_dot(own.normal, other.normal) > OPPOSITE)
        return false;
    double size = mesh_cell_diameter(mesh, other_cell);
    return point_distance(own.centre, other.centre) > TOUCHING * size &&
           fabs(vector_dot(vector_plus(own.centre, -1, other.centre), other.normal)) <
               TOUCHING * size &&
           mesh_gap_to_cell(mesh, other_cell, own.centre) < TOUCHING;
}

static bool warn_of_hanging_nodes(Scope *scope, const Mesh *mesh, FaceList outside)
{
    Box *boxes = NEW(scope, Box, outside.count);
    FacePlane *planes = NEW(scope, FacePlane, outside.count);
    for (int i = 0; i < outside.count; i++) {
        Face face = outside.items[i];
        int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, face, mesh->degree, nodes);
        boxes[i] = box_around(mesh->nodes.items, nodes, count,
                              TOUCHING * mesh_cell_diameter(mesh, face.cell));
        Point reference;
        planes[i].centre = mesh_face_centre(mesh, face, &reference);
        planes[i].normal = mesh_normal(mesh, face, reference);
    }
    BoxTree *tree = box_tree_new(scope, boxes, outside.count);
    for (int i = 0; i < outside.count; i++) {
        IntList near = box_tree_find(tree, planes[i].centre);
        EACH (k, near) {
            int cell = outside.items[*k].cell;
            if (cell == outside.items[i].cell || !touch_in_part(mesh, planes[i], planes[*k], cell))
                continue;
            tell(scope, MC_WARNING,
                 "%s: cells touch at %s without meeting in whole faces, as at a hanging node, so "
                 "every field has a crack there; make the mesh conforming",
                 mesh->source, position_text(scope, planes[i].centre));
            return true;
        }
    }
    return false;
}

static void warn_of_pieces(Scope *scope, const Mesh *mesh)
{
    int *sets = sets_new(scope, mesh->cells.count), pieces = 0, last = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int side = 0; side < MAX_SIDES; side++)
            if (mesh->neighbours[cell][side].cell >= 0)
                sets_join(sets, cell, mesh->neighbours[cell][side].cell);
    for (int cell = 0; cell < mesh->cells.count; cell++)
        if (sets[cell] == cell) {
            pieces++;
            last = cell;
        }
    if (pieces > 1)
        tell(scope, MC_WARNING,
             "%s: the cells fall into %d pieces that share no face, one of them at %s; if that is "
             "meant, set 'mesh.merge_nodes' to false",
             mesh->source, pieces, position_text(scope, mesh_centre(mesh, last)));
}

void mesh_warn_of_cuts(Scope *scope, const Mesh *mesh, bool cuts_are_meant)
{
    scope = scope_child(scope);
    FaceList outside = mesh_outer_faces(scope, mesh);
    bool hanging = warn_of_hanging_nodes(scope, mesh, outside);
    if (!cuts_are_meant && !warn_of_coincident_nodes(scope, mesh, outside) && !hanging)
        warn_of_pieces(scope, mesh);
    scope_free(scope);
}

static bool cell_has_all(const Mesh *mesh, int cell, const int *nodes, int count)
{
    int found = 0;
    for (int a = 0; a < shape_node_count(mesh->cells.items[cell].shape, 1); a++)
        for (int b = 0; b < count; b++)
            found += mesh_cell_nodes(mesh, cell)[a] == nodes[b];
    return found == count;
}

/* Each element is listed at its first node, and the cells around that node strike it off. */
void mesh_warn_of_dropped_elements(Scope *scope, const Mesh *mesh, const Draft *draft)
{
    scope = scope_child(scope);
    const DraftElement *elements = draft->elements.items;
    const int *connectivity = draft->connectivity.items;
    int *first = NEW(scope, int, mesh->nodes.count), *next = NEW(scope, int, draft->elements.count);
    bool *dropped = NEW(scope, bool, draft->elements.count);
    for (int e = 0; e < draft->elements.count; e++) {
        dropped[e] = elements[e].shape != SHAPE_POINT &&
                     shape_dimension(elements[e].shape) < mesh->dimension;
        if (!dropped[e])
            continue;
        next[e] = first[connectivity[elements[e].first]];
        first[connectivity[elements[e].first]] = e + 1; /* 0 ends a list */
    }
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int a = 0; a < shape_node_count(mesh->cells.items[cell].shape, 1); a++)
            for (int e = first[mesh_cell_nodes(mesh, cell)[a]] - 1; e >= 0; e = next[e] - 1)
                dropped[e] &= !cell_has_all(mesh, cell, connectivity + elements[e].first,
                                            shape_node_count(elements[e].shape, 1));
    int count = 0;
    const DraftElement *example = NULL;
    for (int e = draft->elements.count - 1; e >= 0; e--) {
        count += dropped[e];
        example = dropped[e] ? &elements[e] : example;
    }
    if (example)
        tell(scope, MC_WARNING,
             "%s: %d elements of a lower dimension lie on no cell, such as the %s at %s; they are "
             "left out, and neither conduct nor bear a load",
             mesh->source, count, shape_name(example->shape),
             position_text(scope, mesh->nodes.items[connectivity[example->first]]));
    scope_free(scope);
}
