#include "fem/element/hexahedron.h"

#include <math.h>

#include "base/simd.h"

/* With the count known, the loops vanish and the arrays become registers. */
#define SPECIALISED __attribute__((always_inline)) static inline
#define ALONG(i) _Pragma("GCC unroll 3") for (int i = 0; (i) < n; (i)++)

/* The index of the point of a line that has this coordinate but for rounding, or -1. */
static int index_on_line(const Point *line, int count, double coordinate)
{
    for (int i = 0; i < count; i++)
        if (fabs(line[i].at[0] - coordinate) < 1e-14)
            return i;
    return -1;
}

/* Records a position at the point's indices in a tensor-product grid. False if it is not in it. */
static bool arrange(int at[3][3][3], const Point *line, int count, Point point, int position)
{
    int x = index_on_line(line, count, point.at[0]);
    int y = index_on_line(line, count, point.at[1]);
    int z = index_on_line(line, count, point.at[2]);
    if (x < 0 || y < 0 || z < 0)
        return false;
    at[z][y][x] = position;
    return true;
}

Hexahedron *hexahedron_new(Scope *scope, int degree, QuadratureRule rule, int first, int position,
                           int width)
{
    int n = degree + 1;
    if (!degree || rule.count != n * n * n)
        return NULL;
    Hexahedron made = {.count = n};
    Point points[3], nodes[3], slopes[3];
    double weights[3];
    quadrature_fill(SHAPE_LINE, 2 * degree, points, weights);
    for (int i = 0; i < n; i++) {
        nodes[i] = shape_node(SHAPE_LINE, degree, i);
        shape_basis(SHAPE_LINE, degree, points[i], made.values[i], slopes);
        for (int j = 0; j < n; j++)
            made.slopes[i][j] = slopes[j].at[0];
    }
    for (int i = 0; i < rule.count; i++)
        if (!arrange(made.node_at, nodes, n, shape_node(SHAPE_HEX, degree, i), first + i) ||
            !arrange(made.point_at, points, n, rule.points[i], position + i * width))
            return NULL;
    return scope_copy(scope, &made, 1, sizeof made);
}

/* Values along one line of the cell. */
typedef struct {
    Four at[3];
} Line;

SPECIALISED Line values_on(const Hexahedron *hexahedron, int n, Line u)
{
    Line v = {0};
    ALONG (p) {
        const double *basis = hexahedron->values[p];
        v.at[p] = n == 2 ? u.at[0] + basis[1] * (u.at[1] - u.at[0])
                         : basis[0] * u.at[0] + basis[1] * u.at[1] + basis[2] * u.at[2];
    }
    return v;
}

SPECIALISED Line slopes_on(const Hexahedron *hexahedron, int n, Line u)
{
    Line v = {0};
    ALONG (p) {
        const double *basis = hexahedron->slopes[p];
        v.at[p] = n == 2 ? u.at[1] - u.at[0]
                         : basis[0] * u.at[0] + basis[1] * u.at[1] + basis[2] * u.at[2];
    }
    return v;
}

/* The transpose of both: values^T v + slopes^T s, where s may be NULL. */
SPECIALISED Line tested(const Hexahedron *hexahedron, int n, Line v, const Line *s)
{
    Line u = {0};
    const double(*values)[3] = hexahedron->values, (*slopes)[3] = hexahedron->slopes;
    if (n == 2) {
        u.at[1] = values[0][1] * v.at[0] + values[1][1] * v.at[1];
        if (s)
            u.at[1] += s->at[0] + s->at[1];
        u.at[0] = v.at[0] + v.at[1] - u.at[1];
        return u;
    }
    ALONG (a) {
        u.at[a] = values[0][a] * v.at[0] + values[1][a] * v.at[1] + values[2][a] * v.at[2];
        if (s)
            u.at[a] += slopes[0][a] * s->at[0] + slopes[1][a] * s->at[1] + slopes[2][a] * s->at[2];
    }
    return u;
}

/* The line through entry i of n parallel lines. */
#define ACROSS(lines, i) ((Line){{(lines)[0].at[i], (lines)[1].at[i], (lines)[n - 1].at[i]}})

/* This and its transpose work on half of the lanes, so consecutive entries are two Fours apart. */
SPECIALISED void interpolate(const Hexahedron *hexahedron, int n, bool gradient,
                             const Four *restrict nodes, Four *restrict points)
{
    Line value[3][3], along_x[3][3], along_y[3][3]; /* [x][z].at[y] */
    ALONG (z) {
        Line v[3], s[3];
        ALONG (y) {
            Line u = {0};
            ALONG (x)
                u.at[x] = nodes[2 * hexahedron->node_at[z][y][x]];
            v[y] = values_on(hexahedron, n, u);
            s[y] = slopes_on(hexahedron, n, u);
        }
        ALONG (x) {
            value[x][z] = values_on(hexahedron, n, ACROSS(v, x));
            along_x[x][z] = values_on(hexahedron, n, ACROSS(s, x));
            along_y[x][z] = slopes_on(hexahedron, n, ACROSS(v, x));
        }
    }
    bool has_value = hexahedron->has_value;
    ALONG (x)
        ALONG (y) {
            Line v = values_on(hexahedron, n, ACROSS(value[x], y));
            Line dx = values_on(hexahedron, n, ACROSS(along_x[x], y));
            Line dy = values_on(hexahedron, n, ACROSS(along_y[x], y));
            Line dz = slopes_on(hexahedron, n, ACROSS(value[x], y));
            ALONG (z) {
                int at = 2 * hexahedron->point_at[z][y][x];
                if (has_value)
                    points[at] = v.at[z];
                if (gradient) {
                    points[at + 2] = dx.at[z];
                    points[at + 4] = dy.at[z];
                    points[at + 6] = dz.at[z];
                }
            }
        }
}

SPECIALISED void integrate(const Hexahedron *hexahedron, int n, bool gradient,
                           const Four *restrict points, Four *restrict nodes)
{
    Line value[3][3], along_x[3][3]; /* [z][x].at[y] */
    bool has_value = hexahedron->has_value;
    ALONG (x) {
        Line plain[3], by_x[3], by_y[3]; /* [y].at[z] */
        ALONG (y) {
            Line v = {0}, dx = {0}, dy = {0}, dz = {0};
            ALONG (z) {
                int at = 2 * hexahedron->point_at[z][y][x];
                if (has_value)
                    v.at[z] = points[at];
                if (gradient) {
                    dx.at[z] = points[at + 2];
                    dy.at[z] = points[at + 4];
                    dz.at[z] = points[at + 6];
                }
            }
            plain[y] = tested(hexahedron, n, v, gradient ? &dz : NULL);
            by_x[y] = tested(hexahedron, n, dx, NULL);
            by_y[y] = tested(hexahedron, n, dy, NULL);
        }
        ALONG (z) {
            value[z][x] =
                tested(hexahedron, n, ACROSS(plain, z), gradient ? &ACROSS(by_y, z) : NULL);
            along_x[z][x] = tested(hexahedron, n, ACROSS(by_x, z), NULL);
        }
    }
    ALONG (z)
        ALONG (y) {
            Line u = tested(hexahedron, n, ACROSS(value[z], y),
                            gradient ? &ACROSS(along_x[z], y) : NULL);
            ALONG (x)
                nodes[2 * hexahedron->node_at[z][y][x]] += u.at[x];
        }
}

FOR_EACH_PROCESSOR
void hexahedron_interpolate(const Hexahedron *hexahedron, const Lanes *nodes, Lanes *points)
{
    for (int half = 0; half < 2; half++) {
        const Four *from = (const Four *)nodes + half;
        Four *to = (Four *)points + half;
        if (hexahedron->count == 3)
            interpolate(hexahedron, 3, true, from, to);
        else if (hexahedron->has_gradient)
            interpolate(hexahedron, 2, true, from, to);
        else
            interpolate(hexahedron, 2, false, from, to);
    }
}

FOR_EACH_PROCESSOR
void hexahedron_integrate(const Hexahedron *hexahedron, const Lanes *points, Lanes *nodes)
{
    for (int half = 0; half < 2; half++) {
        const Four *from = (const Four *)points + half;
        Four *to = (Four *)nodes + half;
        if (hexahedron->count == 3)
            integrate(hexahedron, 3, true, from, to);
        else if (hexahedron->has_gradient)
            integrate(hexahedron, 2, true, from, to);
        else
            integrate(hexahedron, 2, false, from, to);
    }
}
