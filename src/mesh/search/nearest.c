#include "mesh/search/nearest.h"

#include <math.h>

#include "mesh/vectors.h"

enum { FACES_TRIED = 8, ITERATIONS = 6 };

static Shape shape_of(const Mesh *mesh, Face face)
{
    return shape_of_side(mesh->cells.items[face.cell].shape, face.side);
}

/* From a face's own reference point to its cell's. */
static Point in_cell(const Mesh *mesh, Face face, Point own)
{
    Shape shape = mesh->cells.items[face.cell].shape, side = shape_of(mesh, face);
    double values[MAX_NODES];
    Point reference = {{0}};
    shape_basis(side, 1, own, values, NULL);
    for (int corner = 0; corner < shape_node_count(side, 1); corner++)
        for (int i = 0; i < 3; i++)
            reference.at[i] +=
                values[corner] *
                shape_node(shape, 1, shape_side_nodes(shape, face.side)[corner]).at[i];
    return reference;
}

static Point position_of(const Mesh *mesh, Face face, Point own)
{
    return mesh_map(mesh, face.cell, in_cell(mesh, face, own)).position;
}

Nearest nearest_new(Scope *scope, const Mesh *mesh, FaceList faces)
{
    Nearest nearest = {mesh, faces, NEW(scope, Point, faces.count)};
    for (int f = 0; f < faces.count; f++)
        nearest.centres[f] =
            position_of(mesh, faces.items[f], shape_node(shape_of(mesh, faces.items[f]), 0, 0));
    return nearest;
}

static Point clamped(Shape side, Point own)
{
    double excess = side == SHAPE_TRI ? fmax(own.at[0] + own.at[1] - 1, 0) : 0;
    for (int k = 0; k < 2; k++)
        own.at[k] = fmin(fmax(own.at[k] - excess / 2, 0), 1);
    return own;
}

/* Gauss-Newton. A central difference is exact for a quadratic face. */
static Point project(const Mesh *mesh, Face face, Point point)
{
    Shape side = shape_of(mesh, face);
    Point own = shape_node(side, 0, 0);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        Point gap = vector_plus(point, -1, position_of(mesh, face, own)), tangents[2] = {0};
        for (int k = 0; k < shape_dimension(side); k++) {
            Point ahead = own, behind = own;
            ahead.at[k] += 0.5;
            behind.at[k] -= 0.5;
            tangents[k] =
                vector_plus(position_of(mesh, face, ahead), -1, position_of(mesh, face, behind));
        }
        double a = vector_dot(tangents[0], tangents[0]) + (shape_dimension(side) < 1);
        double c = vector_dot(tangents[1], tangents[1]) + (shape_dimension(side) < 2);
        double b = vector_dot(tangents[0], tangents[1]);
        double first = vector_dot(tangents[0], gap), second = vector_dot(tangents[1], gap);
        own.at[0] += (c * first - b * second) / (a * c - b * b);
        own.at[1] += (a * second - b * first) / (a * c - b * b);
        own = clamped(side, own);
    }
    return own;
}

Location nearest_find(const Nearest *nearest, Point point)
{
    int tried[FACES_TRIED + 1], count = 0;
    double squares[FACES_TRIED + 1];
    for (int f = 0; f < nearest->faces.count; f++) {
        Point gap = vector_plus(point, -1, nearest->centres[f]);
        double square = vector_dot(gap, gap);
        int position = count;
        for (; position > 0 && square < squares[position - 1]; position--) {
            squares[position] = squares[position - 1];
            tried[position] = tried[position - 1];
        }
        squares[position] = square;
        tried[position] = f;
        count += count < FACES_TRIED;
    }
    Location best = {0};
    double min = INFINITY;
    for (int k = 0; k < count; k++) {
        Face face = nearest->faces.items[tried[k]];
        Point own = project(nearest->mesh, face, point);
        double distance = point_distance(point, position_of(nearest->mesh, face, own));
        if (distance < min)
            best = (Location){face.cell, in_cell(nearest->mesh, face, own)};
        min = fmin(min, distance);
    }
    return best;
}
