#include "mesh/shape.h"

#include <math.h>

typedef struct {
    const char *name;
    int dimension, simplex_axes;
    int node_counts[3];             /* by degree */
    int halves[MAX_NODES][3];       /* twice the coordinates of each node */
    int side_count, first_triangle; /* in 3-D, the sides before it are quadrilaterals */
    int sides[MAX_SIDES][MAX_SIDE_NODES];
    int normals[MAX_SIDES][3];
} ReferenceCell;

/* clang-format off */
static const ReferenceCell CELLS[SHAPE_COUNT] = {
    [SHAPE_POINT] = {.name = "point", .node_counts = {1, 1, 1}},
    [SHAPE_LINE] = {
        .name = "line", .dimension = 1, .simplex_axes = 1, .node_counts = {1, 2, 3},
        .halves = {{0}, {2}, {1}},
        .side_count = 2,
        .sides = {{0}, {1}},
        .normals = {{-1}, {1}}},
    [SHAPE_TRI] = {
        .name = "tri", .dimension = 2, .simplex_axes = 2, .node_counts = {1, 3, 6},
        .halves = {{0, 0}, {2, 0}, {0, 2}, {1, 0}, {1, 1}, {0, 1}},
        .side_count = 3,
        .sides = {{0, 1, 3}, {1, 2, 4}, {2, 0, 5}},
        .normals = {{0, -1}, {1, 1}, {-1, 0}}},
    [SHAPE_QUAD] = {
        .name = "quad", .dimension = 2, .node_counts = {1, 4, 9},
        .halves = {{0, 0}, {2, 0}, {2, 2}, {0, 2}, {1, 0}, {2, 1}, {1, 2}, {0, 1}, {1, 1}},
        .side_count = 4,
        .sides = {{0, 1, 4}, {1, 2, 5}, {2, 3, 6}, {3, 0, 7}},
        .normals = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}}},
    [SHAPE_TET] = {
        .name = "tet", .dimension = 3, .simplex_axes = 3, .node_counts = {1, 4, 10},
        .halves = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2},
                   {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
        .side_count = 4,
        .sides = {{0, 1, 3, 4, 8, 7}, {1, 2, 3, 5, 9, 8}, {0, 3, 2, 7, 9, 6}, {0, 2, 1, 6, 5, 4}},
        .normals = {{0, -1, 0}, {1, 1, 1}, {-1, 0, 0}, {0, 0, -1}}},
    [SHAPE_HEX] = {
        .name = "hex", .dimension = 3, .node_counts = {1, 8, 27},
        .halves = {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0},
                   {0, 0, 2}, {2, 0, 2}, {2, 2, 2}, {0, 2, 2},
                   {1, 0, 0}, {2, 1, 0}, {1, 2, 0}, {0, 1, 0},
                   {0, 0, 1}, {2, 0, 1}, {2, 2, 1}, {0, 2, 1},
                   {1, 0, 2}, {2, 1, 2}, {1, 2, 2}, {0, 1, 2},
                   {1, 1, 1}, {1, 1, 0}, {1, 1, 2}, {0, 1, 1}, {2, 1, 1}, {1, 0, 1}, {1, 2, 1}},
        .side_count = 6, .first_triangle = 6,
        .sides = {{0, 1, 5, 4, 8, 13, 16, 12, 25}, {1, 2, 6, 5, 9, 14, 17, 13, 24},
                  {2, 3, 7, 6, 10, 15, 18, 14, 26}, {0, 4, 7, 3, 12, 19, 15, 11, 23},
                  {0, 3, 2, 1, 11, 10, 9, 8, 21}, {4, 5, 6, 7, 16, 17, 18, 19, 22}},
        .normals = {{0, -1, 0}, {1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, 0, -1}, {0, 0, 1}}},
    [SHAPE_WEDGE] = {
        .name = "wedge", .dimension = 3, .simplex_axes = 2, .node_counts = {1, 6, 18},
        .halves = {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {2, 0, 2}, {0, 2, 2},
                   {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 1}, {0, 2, 1},
                   {1, 0, 2}, {1, 1, 2}, {0, 1, 2}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
        .side_count = 5, .first_triangle = 3,
        .sides = {{0, 1, 4, 3, 6, 10, 12, 9, 15}, {1, 2, 5, 4, 7, 11, 13, 10, 16},
                  {0, 3, 5, 2, 9, 14, 11, 8, 17}, {0, 2, 1, 8, 7, 6}, {3, 4, 5, 12, 13, 14}},
        .normals = {{0, -1, 0}, {1, 1, 0}, {-1, 0, 0}, {0, 0, -1}, {0, 0, 1}}},
};
/* clang-format on */

const char *shape_name(Shape shape)
{
    return CELLS[shape].name;
}

int shape_dimension(Shape shape)
{
    return CELLS[shape].dimension;
}

bool shape_is_simplex(Shape shape)
{
    return CELLS[shape].simplex_axes == CELLS[shape].dimension;
}

int shape_simplex_axes(Shape shape)
{
    return CELLS[shape].simplex_axes;
}

int shape_node_count(Shape shape, int degree)
{
    return CELLS[shape].node_counts[degree];
}

Point shape_node(Shape shape, int degree, int node)
{
    const ReferenceCell *cell = &CELLS[shape];
    Point point = {{0}};
    if (degree) {
        const int *half = cell->halves[node];
        return (Point){{0.5 * half[0], 0.5 * half[1], 0.5 * half[2]}};
    }
    for (int i = 0; i < cell->dimension; i++)
        point.at[i] = i < cell->simplex_axes ? 1.0 / (cell->simplex_axes + 1) : 0.5;
    return point;
}

/* A basis function is a product of polynomials in one coordinate each. These are the three for the
 * nodes at which that coordinate is 0, 1/2 and 1. */
typedef struct {
    double value[3], slope[3];
} Factors;

static const Factors ONES = {{1, 1, 1}, {0, 0, 0}};

static Factors cartesian_factors(int degree, double t)
{
    if (degree == 1)
        return (Factors){{1 - t, 0, t}, {-1, 0, 1}};
    return (Factors){{(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)},
                     {4 * t - 3, 4 - 8 * t, 4 * t - 1}};
}

static Factors barycentric_factors(int degree, double t)
{
    if (degree == 1)
        return (Factors){{1, 0, t}, {0, 0, 1}};
    return (Factors){{1, 2 * t, t * (2 * t - 1)}, {0, 2, 4 * t - 1}};
}

void shape_basis(Shape shape, int degree, Point point, double *values, Point *gradients)
{
    const ReferenceCell *cell = &CELLS[shape];
    int dimension = degree ? cell->dimension : 0, joined = degree ? cell->simplex_axes : 0;
    Factors axes[3] = {ONES, ONES, ONES};
    double remainder = 1; /* a simplex has one more coordinate, 1 - x - y - z */
    for (int i = 0; i < dimension; i++) {
        axes[i] = i < joined ? barycentric_factors(degree, point.at[i])
                             : cartesian_factors(degree, point.at[i]);
        remainder -= i < joined ? point.at[i] : 0;
    }
    Factors last = joined ? barycentric_factors(degree, remainder) : ONES;

    for (int node = 0; node < cell->node_counts[degree]; node++) {
        const int *half = cell->halves[node];
        int rest = joined ? 2 - half[0] - half[1] - (joined == 3 ? half[2] : 0) : 0;
        double factor[3] = {axes[0].value[half[0]], axes[1].value[half[1]], axes[2].value[half[2]]};
        double product = factor[0] * factor[1] * factor[2];
        if (values)
            values[node] = product * last.value[rest];
        if (!gradients)
            continue;
        gradients[node] = (Point){{0}};
        for (int i = 0; i < dimension; i++) {
            double slope = axes[i].slope[half[i]] * factor[(i + 1) % 3] * factor[(i + 2) % 3];
            gradients[node].at[i] =
                slope * last.value[rest] - (i < joined ? product * last.slope[rest] : 0);
        }
    }
}

int shape_side_count(Shape shape)
{
    return CELLS[shape].side_count;
}

Shape shape_of_side(Shape shape, int side)
{
    if (CELLS[shape].dimension < 3)
        return CELLS[shape].dimension == 2 ? SHAPE_LINE : SHAPE_POINT;
    return side < CELLS[shape].first_triangle ? SHAPE_QUAD : SHAPE_TRI;
}

const int *shape_side_nodes(Shape shape, int side)
{
    return CELLS[shape].sides[side];
}

Point shape_side_normal(Shape shape, int side)
{
    const int *n = CELLS[shape].normals[side];
    double length = sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    return (Point){{n[0] / length, n[1] / length, n[2] / length}};
}

double point_distance(Point a, Point b)
{
    double x = a.at[0] - b.at[0], y = a.at[1] - b.at[1], z = a.at[2] - b.at[2];
    return sqrt(x * x + y * y + z * z);
}

Point point_mix(Point a, Point b, double fraction)
{
    for (int i = 0; i < 3; i++)
        a.at[i] = (1 - fraction) * a.at[i] + fraction * b.at[i];
    return a;
}
