#include "mesh/nesting.h"

#include <math.h>

#include "mesh/vectors.h"

Affine affine_identity(void)
{
    return (Affine){.slopes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

Point affine_apply(const Affine *map, Point from)
{
    Point to = map->origin;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            to.at[i] += map->slopes[i][j] * from.at[j];
    return to;
}

Affine affine_inverse(const Affine *map)
{
    Point rows[3];
    for (int i = 0; i < 3; i++)
        rows[i] = (Point){{map->slopes[i][0], map->slopes[i][1], map->slopes[i][2]}};
    double determinant = vector_dot(rows[0], vector_cross(rows[1], rows[2]));
    Affine inverse = {0};
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            inverse.slopes[i][j] =
                vector_cross(rows[(j + 1) % 3], rows[(j + 2) % 3]).at[i] / determinant;
    inverse.origin = vector_scaled(-1, affine_apply(&inverse, map->origin));
    return inverse;
}

static Point point_in_ancestor(Shape shape, int levels, int descendant, Point reference)
{
    int children = 1 << shape_dimension(shape);
    for (; levels > 0; levels--, descendant /= children)
        reference = mesh_point_in_parent(shape, descendant % children, reference);
    return reference;
}

Affine descendant_map(Shape shape, int levels, int descendant)
{
    Affine map = {.origin = point_in_ancestor(shape, levels, descendant, (Point){{0}})};
    for (int j = 0; j < 3; j++) {
        Point unit = {{0}};
        unit.at[j] = 1;
        if (j < shape_dimension(shape))
            unit = vector_plus(point_in_ancestor(shape, levels, descendant, unit), -1, map.origin);
        for (int i = 0; i < 3; i++)
            map.slopes[i][j] = unit.at[i];
    }
    return map;
}

/* How far a point lies inside a side of the reference cell. */
static double depth_below(Shape shape, int side, Point point)
{
    Point corner = shape_node(shape, 1, shape_side_nodes(shape, side)[0]);
    return vector_dot(shape_side_normal(shape, side), vector_plus(corner, -1, point));
}

int descendant_holding(Shape shape, int levels, Point reference)
{
    int children = 1 << shape_dimension(shape), found = 0;
    for (int level = 1; level <= levels; level++) {
        int first = found * children;
        double deepest = -INFINITY;
        for (int candidate = first; candidate < first + children; candidate++) {
            Affine outward = descendant_map(shape, level, candidate);
            Affine inward = affine_inverse(&outward);
            double depth = INFINITY;
            for (int side = 0; side < shape_side_count(shape); side++)
                depth = fmin(depth, depth_below(shape, side, affine_apply(&inward, reference)));
            if (depth > deepest + 1e-12) {
                deepest = depth;
                found = candidate;
            }
        }
    }
    return found;
}

FaceList descendant_faces(Scope *scope, const Mesh *coarse, int levels, FaceList faces)
{
    for (int level = 0; level < levels; level++) {
        FaceList finer = {0};
        EACH (face, faces) {
            int ancestor = face->cell >> (level * coarse->dimension);
            mesh_add_child_faces(scope, coarse->cells.items[ancestor].shape, *face, &finer);
        }
        faces = finer;
    }
    return faces;
}
