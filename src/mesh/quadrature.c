#include "mesh/quadrature.h"

#include <math.h>

enum { MAX_DEGREE = 12, MAX_GAUSS_POINTS = 8 };

/* The points of a simplex whose barycentric coordinates all equal `value`, except `others` of them,
 * which divide the remainder of 1 equally. The weight is each point's fraction of the volume. */
typedef struct {
    int others;
    double value, weight;
} Orbit;

typedef struct {
    Shape shape;
    int degree;
    Orbit orbits[3];
} SymmetricRule;

static const SymmetricRule SYMMETRIC_RULES[] = {
    {SHAPE_TRI, 1, {{0, 1.0 / 3, 1}}},
    {SHAPE_TRI, 2, {{1, 1.0 / 6, 1.0 / 3}}},
    {SHAPE_TRI,
     4,
     {{1, 0.44594849091596488632, 0.22338158967801146570},
      {1, 0.09157621350977074346, 0.10995174365532186764}}},
    {SHAPE_TET, 1, {{0, 0.25, 1}}},
    {SHAPE_TET, 2, {{1, 0.13819660112501051518, 0.25}}},
    {SHAPE_TET,
     5,
     {{1, 0.31088591926330060980, 0.11268792571801585080},
      {1, 0.09273525031089122640, 0.07349304311636194954},
      {2, 0.04550370412564964949, 0.04254602077708146644}}},
};

static int expand_orbits(const SymmetricRule *symmetric, Point *points, double *weights)
{
    int dimension = shape_dimension(symmetric->shape);
    double volume = dimension == 2 ? 1.0 / 2 : 1.0 / 6;
    int count = 0;
    for (int k = 0; k < COUNT(symmetric->orbits) && symmetric->orbits[k].weight > 0; k++) {
        Orbit orbit = symmetric->orbits[k];
        double remainder = 1 - (dimension + 1 - orbit.others) * orbit.value;
        for (unsigned subset = 0; subset < 2U << dimension; subset++) {
            if (__builtin_popcount(subset) != orbit.others)
                continue;
            points[count] = (Point){{0}};
            for (int i = 0; i < dimension; i++)
                points[count].at[i] = subset & (2U << i) ? remainder / orbit.others : orbit.value;
            weights[count++] = orbit.weight * volume;
        }
    }
    return count;
}

typedef struct {
    int count;
    double points[MAX_GAUSS_POINTS], weights[MAX_GAUSS_POINTS];
} GaussRule;

/* The roots of the Legendre polynomial P_n, by Newton's method, moved to the unit line. */
static GaussRule gauss_rule(int n)
{
    GaussRule rule = {.count = n};
    for (int i = 0; i < n; i++) {
        double x = -cos(M_PI * (i + 0.75) / (n + 0.5)), slope = 1;
        for (int iteration = 0; iteration < 8; iteration++) {
            double value = 1, previous = 0;
            for (int k = 1; k <= n; k++) {
                double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
                previous = value;
                value = next;
            }
            slope = n * (previous - x * value) / (1 - x * x);
            x -= value / slope;
        }
        rule.points[i] = (1 + x) / 2;
        rule.weights[i] = 1 / ((1 - x * x) * slope * slope);
    }
    return rule;
}

/* A simplex is a cube collapsed by x = u, y = (1 - x) v, z = (1 - x - y) w, whose Jacobian raises
 * the degree in u and v. */
static int product_rule(Shape shape, int degree, Point *points, double *weights)
{
    int dimension = shape_dimension(shape), count = 1;
    bool collapsed = shape_is_simplex(shape);
    GaussRule axes[3];
    for (int i = 0; i < dimension; i++) {
        axes[i] = gauss_rule((degree + (collapsed ? dimension - 1 - i : 0)) / 2 + 1);
        count *= axes[i].count;
    }
    for (int q = 0; q < count; q++) {
        double length = 1;
        points[q] = (Point){{0}};
        weights[q] = 1;
        for (int i = 0, digits = q; i < dimension; digits /= axes[i++].count) {
            int k = digits % axes[i].count;
            points[q].at[i] = length * axes[i].points[k];
            weights[q] *= length * axes[i].weights[k];
            if (collapsed)
                length -= points[q].at[i];
        }
    }
    return count;
}

/* Repeats a triangle's rule at each Gauss point along z. */
static int extrude_rule(int count, int degree, Point *points, double *weights)
{
    GaussRule along = gauss_rule(degree / 2 + 1);
    for (int q = count * along.count - 1; q >= 0; q--) {
        points[q] = points[q % count];
        points[q].at[2] = along.points[q / count];
        weights[q] = weights[q % count] * along.weights[q / count];
    }
    return count * along.count;
}

static int unextruded_rule(Shape shape, int degree, Point *points, double *weights)
{
    for (int i = 0; i < COUNT(SYMMETRIC_RULES); i++)
        if (SYMMETRIC_RULES[i].shape == shape && SYMMETRIC_RULES[i].degree >= degree)
            return expand_orbits(&SYMMETRIC_RULES[i], points, weights);
    return product_rule(shape, degree, points, weights);
}

int quadrature_fill(Shape shape, int degree, Point *points, double *weights)
{
    int count = unextruded_rule(shape == SHAPE_WEDGE ? SHAPE_TRI : shape, degree, points, weights);
    return shape == SHAPE_WEDGE ? extrude_rule(count, degree, points, weights) : count;
}

QuadratureRule quadrature(Scope *scope, Shape shape, int degree)
{
    if (degree < 0 || degree > MAX_DEGREE)
        reject(scope, (Place){0}, "there is no integration rule of degree %d; use 0 to %d", degree,
               MAX_DEGREE);
    Point points[MAX_RULE_POINTS];
    double weights[MAX_RULE_POINTS];
    int count = quadrature_fill(shape, degree, points, weights);
    return (QuadratureRule){count, scope_copy(scope, points, (size_t)count, sizeof *points),
                            scope_copy(scope, weights, (size_t)count, sizeof *weights)};
}
