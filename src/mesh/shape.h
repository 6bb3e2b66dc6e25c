/* Reference cells and their Lagrange bases. Nodes and sides are in the order of Exodus II, so the
 * vertices come first. A simplex has its vertices at 0 and the unit vectors, a wedge is that
 * triangle times the unit line, and the others are the unit square and cube. Coordinates beyond a
 * shape's dimension are 0. */
#ifndef MESH_SHAPE_H
#define MESH_SHAPE_H

#include <stdbool.h>

typedef enum {
    SHAPE_POINT,
    SHAPE_LINE,
    SHAPE_TRI,
    SHAPE_QUAD,
    SHAPE_TET,
    SHAPE_HEX,
    SHAPE_WEDGE,
    SHAPE_COUNT
} Shape;

enum { MAX_NODES = 27, MAX_SIDES = 6, MAX_SIDE_NODES = 9 };

typedef struct {
    double at[3];
} Point;

double point_distance(Point a, Point b);
/* a at the fraction 0, and b at 1. */
Point point_mix(Point a, Point b, double fraction);

/* "point", "line", "tri", "quad", "tet", "hex" or "wedge" */
const char *shape_name(Shape shape);
int shape_dimension(Shape shape);
bool shape_is_simplex(Shape shape);
/* A shape is a simplex in its first few coordinates, times a unit line in each of the others. */
int shape_simplex_axes(Shape shape);

/* The degree is 0 (one node, at the centre), 1 or 2. */
int shape_node_count(Shape shape, int degree);
Point shape_node(Shape shape, int degree, int node);
/* The basis functions at a point, and their gradients. Either array may be NULL. */
void shape_basis(Shape shape, int degree, Point point, double *values, Point *gradients);

int shape_side_count(Shape shape);
Shape shape_of_side(Shape shape, int side);
/* The cell's nodes on a side, in the node order of the side's own shape; the first few serve for
 * degree 1. They run anticlockwise seen from outside, or in 2-D with the cell on their left. */
const int *shape_side_nodes(Shape shape, int side);
/* The outward unit normal of a side of the reference cell. */
Point shape_side_normal(Shape shape, int side);

#endif
