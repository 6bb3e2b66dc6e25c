#include "fem/element/element_group.h"

#include <math.h>

#include "fem/element/group_setup.h"
#include "mesh/vectors.h"

/* Elements of one cell class have the same reference points if they agree in all of this. */
typedef struct {
    int side;
    int descendant;        /* which one the cell is of its ancestor, if it uses a coarse field */
    Shape shape_across;    /* of an interior face: the other cell, */
    int corners_across[4]; /* and the numbers of the face's corners in it */
} Orientation;

typedef struct {
    Orientation orientation;
    FaceList elements;
} Bucket;
typedef LIST(Bucket) BucketList;

static Orientation orientation_of(const Mesh *mesh, PointSet point_set, int descendants, Face face)
{
    Orientation orientation = {.side = point_set.points == AT_EACH_NODE ? 0 : face.side,
                               .descendant = face.cell % descendants};
    if (point_set.measure != OVER_INTERIOR_FACES)
        return orientation;
    Shape shape = mesh->cells.items[face.cell].shape;
    int across = mesh->neighbours[face.cell][face.side].cell;
    orientation.shape_across = mesh->cells.items[across].shape;
    for (int corner = 0; corner < shape_node_count(shape_of_side(shape, face.side), 1); corner++) {
        int node = mesh_cell_nodes(mesh, face.cell)[shape_side_nodes(shape, face.side)[corner]];
        while (mesh_cell_nodes(mesh, across)[orientation.corners_across[corner]] != node)
            orientation.corners_across[corner]++;
    }
    return orientation;
}

static bool same_orientation(Orientation a, Orientation b)
{
    for (int corner = 0; corner < COUNT(a.corners_across); corner++)
        if (a.corners_across[corner] != b.corners_across[corner])
            return false;
    return a.side == b.side && a.descendant == b.descendant && a.shape_across == b.shape_across;
}

static Bucket *bucket_for(Scope *scope, BucketList *buckets, Orientation orientation)
{
    EACH (bucket, *buckets)
        if (same_orientation(bucket->orientation, orientation))
            return bucket;
    PUSH(scope, *buckets, (Bucket){.orientation = orientation});
    return &buckets->items[buckets->count - 1];
}

static BucketList sort_elements(Scope *scope, const DofMap *dofmap, PointSet point_set,
                                VariableList variables, FaceList elements)
{
    const Problem *problem = dofmap->problem;
    const Mesh *mesh = point_set_mesh(problem, point_set);
    int descendants = 1;
    EACH (variable, variables)
        if (!point_set.coarse && variable_is_on_other_mesh(dofmap, point_set, *variable))
            descendants = variable->space->descendants;
    BucketList buckets = {0};
    EACH (element, elements) {
        if (!dofmap_owns(dofmap, point_set_cell(problem, point_set, element->cell)))
            continue;
        Bucket *bucket =
            bucket_for(scope, &buckets, orientation_of(mesh, point_set, descendants, *element));
        PUSH(scope, bucket->elements, *element);
    }
    return buckets;
}

/* Maps the rule of a side into a reference cell in which that side has the given corners. The
 * weights gain the factor sqrt(det G), where G is the metric of that map. */
static QuadratureRule rule_on_side(Scope *scope, QuadratureRule rule, Shape side, Shape shape,
                                   const int *corners)
{
    QuadratureRule placed = {rule.count, NEW(scope, Point, rule.count),
                             NEW(scope, double, rule.count)};
    for (int point = 0; point < rule.count; point++) {
        double values[MAX_NODES], metric[2][2] = {{1, 0}, {0, 1}};
        Point gradients[MAX_NODES], tangents[2] = {0};
        shape_basis(side, 1, rule.points[point], values, gradients);
        for (int corner = 0; corner < shape_node_count(side, 1); corner++)
            for (int i = 0; i < 3; i++) {
                double coordinate = shape_node(shape, 1, corners[corner]).at[i];
                placed.points[point].at[i] += values[corner] * coordinate;
                for (int k = 0; k < shape_dimension(side); k++)
                    tangents[k].at[i] += gradients[corner].at[k] * coordinate;
            }
        for (int k = 0; k < shape_dimension(side); k++)
            for (int l = 0; l < shape_dimension(side); l++)
                metric[k][l] = vector_dot(tangents[k], tangents[l]);
        placed.weights[point] =
            rule.weights[point] * sqrt(metric[0][0] * metric[1][1] - metric[0][1] * metric[1][0]);
    }
    return placed;
}

static void place_points(Scope *scope, ElementGroup *group, Orientation orientation,
                         const QuadratureRule *rules)
{
    const Mesh *mesh = point_set_mesh(group->dofmap->problem, group->point_set);
    Shape shape = mesh->cells.items[group->elements.items[0].cell].shape;
    group->shapes[0] = shape;
    group->shapes[1] = orientation.shape_across;
    if (!measure_is_on_faces(group->point_set.measure)) {
        group->rules[0] = rules[shape];
        return;
    }
    Shape side = shape_of_side(shape, orientation.side);
    group->rules[0] =
        rule_on_side(scope, rules[side], side, shape, shape_side_nodes(shape, orientation.side));
    if (group->point_set.measure == OVER_INTERIOR_FACES)
        group->rules[1] = rule_on_side(scope, rules[side], side, orientation.shape_across,
                                       orientation.corners_across);
}

ElementGroupList element_groups_new(Scope *scope, const DofMap *dofmap, PointSet point_set,
                                    VariableList variables, GeometryLayout geometry,
                                    FaceList elements, const QuadratureRule *rules)
{
    BucketList buckets = sort_elements(scope, dofmap, point_set, variables, elements);
    ElementGroupList groups = {0};
    EACH (bucket, buckets) {
        ElementGroup *group = NEW(scope, ElementGroup, 1);
        *group = (ElementGroup){.dofmap = dofmap,
                                .point_set = point_set,
                                .variables = variables,
                                .elements = bucket->elements,
                                .batches = (bucket->elements.count + LANES - 1) / LANES};
        place_points(scope, group, bucket->orientation, rules);
        group_set_up_transfers(scope, group);
        group_set_up_restriction(scope, group);
        group_set_up_geometry(scope, group, geometry);
        PUSH(scope, groups, group);
    }
    return groups;
}
