/* Interpolation one direction at a time, against a table of every basis function at every point. */
#include "support.h"

#include <math.h>

#include "fem/element/hexahedron.h"

enum { WIDTH = 4 }; /* the value and the gradient */

static Lanes *random_lanes(Scope *scope, uint64_t *seed, int count)
{
    Lanes *lanes = NEW(scope, Lanes, count);
    for (int i = 0; i < count * LANES; i++)
        lanes[i / LANES][i % LANES] = random_below(seed, 2001) / 1000.0 - 1;
    return lanes;
}

static void compare(Scope *scope, int degree, bool has_value, bool has_gradient)
{
    Point points[MAX_NODES], slopes[MAX_NODES];
    double weights[MAX_NODES], values[MAX_NODES];
    int count = shape_node_count(SHAPE_HEX, degree);
    quadrature_fill(SHAPE_HEX, 2 * degree, points, weights);
    Hexahedron *hexahedron = hexahedron_new(
        scope, degree, (QuadratureRule){.count = count, .points = points}, 0, 0, WIDTH);
    assert_non_null(hexahedron);
    hexahedron->has_value = has_value;
    hexahedron->has_gradient = has_gradient;
    uint64_t seed = (uint64_t)degree;
    Lanes *nodal = random_lanes(scope, &seed, count);
    Lanes *rows = random_lanes(scope, &seed, count * WIDTH);
    Lanes *interpolated = NEW(scope, Lanes, count * WIDTH), *tested = NEW(scope, Lanes, count);
    hexahedron_interpolate(hexahedron, nodal, interpolated);
    hexahedron_integrate(hexahedron, rows, tested);
    for (int point = 0; point < count; point++) {
        shape_basis(SHAPE_HEX, degree, points[point], values, slopes);
        for (int node = 0; node < count; node++)
            for (int slot = !has_value; slot < (has_gradient ? WIDTH : 1); slot++) {
                double basis = slot ? slopes[node].at[slot - 1] : values[node];
                interpolated[point * WIDTH + slot] -= basis * nodal[node];
                tested[node] -= basis * rows[point * WIDTH + slot];
            }
    }
    for (int i = 0; i < count * WIDTH * LANES; i++) {
        assert_true(fabs(interpolated[i / LANES][i % LANES]) < 1e-13);
        assert_true(fabs(tested[i / LANES / WIDTH][i % LANES]) < 1e-13);
    }
}

static void both_degrees_agree_with_the_table(void **state)
{
    compare(*state, 1, true, false);
    for (int degree = 1; degree <= 2; degree++) {
        compare(*state, degree, true, true);
        compare(*state, degree, false, true);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(both_degrees_agree_with_the_table)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
