#include "test_mesh_support.h"

#include "mesh/quadrature.h"

static void bases_are_one_at_their_own_node_only(void **state)
{
    (void)state;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        for (int degree = 0; degree <= 2; degree++)
            for (int a = 0; a < shape_node_count(shape, degree); a++) {
                double values[MAX_NODES];
                shape_basis(shape, degree, shape_node(shape, degree, a), values, NULL);
                for (int b = 0; b < shape_node_count(shape, degree); b++)
                    assert_within(values[b], a == b, 1e-15);
            }
}

static void check_basis_at(Shape shape, int degree, Point point)
{
    double values[MAX_NODES], ahead[MAX_NODES], behind[MAX_NODES], sum = 0, step = 1e-4;
    Point gradients[MAX_NODES];
    shape_basis(shape, degree, point, values, gradients);
    for (int a = 0; a < shape_node_count(shape, degree); a++)
        sum += values[a];
    assert_within(sum, 1, 1e-14);
    for (int i = 0; i < 3; i++) {
        Point moved = point;
        moved.at[i] += step;
        shape_basis(shape, degree, moved, ahead, NULL);
        moved.at[i] -= 2 * step;
        shape_basis(shape, degree, moved, behind, NULL);
        for (int a = 0; a < shape_node_count(shape, degree); a++)
            assert_within(gradients[a].at[i], (ahead[a] - behind[a]) / (2 * step), 1e-10);
    }
}

static void bases_add_up_to_one_and_have_their_gradients(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        for (int degree = 0; degree <= 2; degree++)
            for (int trial = 0; trial < 20; trial++)
                check_basis_at(shape, degree, random_reference(&seed, shape));
}

static void check_side(Shape shape, int side)
{
    Shape own = shape_of_side(shape, side);
    const int *nodes = shape_side_nodes(shape, side);
    double values[MAX_NODES];
    for (int a = 0; a < shape_node_count(own, 2); a++) {
        shape_basis(own, 1, shape_node(own, 2, a), values, NULL);
        Point expected = {{0}};
        for (int v = 0; v < shape_node_count(own, 1); v++)
            for (int i = 0; i < 3; i++)
                expected.at[i] += values[v] * shape_node(shape, 1, nodes[v]).at[i];
        assert_within(point_distance(shape_node(shape, 2, nodes[a]), expected), 0, 0);
    }

    Point normal = shape_side_normal(shape, side), origin = shape_node(shape, 1, nodes[0]);
    double outward = 0;
    for (int i = 0; i < 3; i++)
        outward += normal.at[i] * (origin.at[i] - shape_node(shape, 0, 0).at[i]);
    assert_true(outward > 0);
    assert_within(point_distance(normal, (Point){{0}}), 1, 1e-15);
    if (own == SHAPE_POINT)
        return;

    double u[3], v[3] = {0, 0, 1};
    Point cross;
    for (int i = 0; i < 3; i++) {
        u[i] = shape_node(shape, 1, nodes[1]).at[i] - origin.at[i];
        if (own != SHAPE_LINE)
            v[i] = shape_node(shape, 1, nodes[2]).at[i] - origin.at[i];
    }
    for (int i = 0; i < 3; i++)
        cross.at[i] = u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3];
    for (int i = 0; i < 3; i++)
        assert_within(cross.at[i] / point_distance(cross, (Point){{0}}), normal.at[i], 1e-15);
}

static void sides_match_their_shapes_and_face_outwards(void **state)
{
    (void)state;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        for (int side = 0; side < shape_side_count(shape); side++)
            check_side(shape, side);
}

static void check_monomial(Shape shape, QuadratureRule rule, const int powers[3])
{
    int joined = shape_simplex_axes(shape), total = joined;
    double sum = 0, exact = 1;
    for (int q = 0; q < rule.count; q++) {
        double term = rule.weights[q];
        for (int i = 0; i < 3; i++)
            term *= pow(rule.points[q].at[i], powers[i]);
        sum += term;
    }
    for (int i = 0; i < 3; i++) {
        exact *= i < joined ? tgamma(powers[i] + 1) : 1.0 / (powers[i] + 1);
        total += i < joined ? powers[i] : 0;
    }
    assert_within(sum / exact * tgamma(total + 1), 1, 1e-13);
}

static void rules_integrate_monomials_exactly(void **state)
{
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        for (int degree = 0; degree <= 12; degree++) {
            QuadratureRule rule = quadrature(*state, shape, degree);
            int dimension = shape_dimension(shape), n = degree + 1;
            for (int k = 0; k < pow(n, dimension); k++) {
                int powers[3] = {k % n, k / n % n, k / n / n};
                int total = 0;
                for (int i = 0; i < 3; i++)
                    total += i < shape_simplex_axes(shape) ? powers[i] : 0;
                if (total <= degree)
                    check_monomial(shape, rule, powers);
            }
            for (int q = 0; q < rule.count; q++) {
                double values[MAX_NODES];
                shape_basis(shape, 1, rule.points[q], values, NULL);
                for (int v = 0; v < shape_node_count(shape, 1); v++)
                    assert_true(values[v] > 0);
                assert_true(rule.weights[q] > 0);
            }
        }
}

static void ask_for_degree_13(void *scope)
{
    quadrature(scope, SHAPE_TET, 13);
}

static void rules_have_the_stated_sizes(void **state)
{
    const int counts[SHAPE_COUNT][2] = {{1, 1}, {2, 3}, {3, 6}, {4, 9}, {4, 14}, {8, 27}, {6, 18}};
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        assert_int_equal(quadrature(*state, shape, 2).count, counts[shape][0]);
        assert_int_equal(quadrature(*state, shape, 4).count, counts[shape][1]);
    }
    assert_int_equal(quadrature(*state, SHAPE_TET, 12).count, MAX_RULE_POINTS);
    assert_fails(*state, ask_for_degree_13, *state, MC_BAD_INPUT, "use 0 to 12");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(bases_are_one_at_their_own_node_only),
        SCOPED_TEST(bases_add_up_to_one_and_have_their_gradients),
        SCOPED_TEST(sides_match_their_shapes_and_face_outwards),
        SCOPED_TEST(rules_integrate_monomials_exactly),
        SCOPED_TEST(rules_have_the_stated_sizes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
