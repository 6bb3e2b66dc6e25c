#include "expr_fixture.h"

#include "expr/evaluate.h"

static void equal_expressions_are_one_node(void **state)
{
    static const char *const PAIRS[][2] = {
        {"0*x", "0"},
        {"x + 0", "x"},
        {"1*x", "x"},
        {"x - x", "0"},
        {"-(-x)", "x"},
        {"0/x", "0"},
        {"x/1", "x"},
        {"x*y", "y*x"},
        {"x + y", "y + x"},
        {"(-x)*y", "-(y*x)"},
        {"x - y", "-(y - x)"},
        {"-x - y", "-(x + y)"},
        {"x/-y", "-(x/y)"},
        {"x + -y", "x - y"},
        {"2*(0.5*x)", "x"},
        {"x^2", "x*x"},
        {"x^0", "1"},
        {"x^-2", "1/(x*x)"},
        {"x^0.5", "sqrt(x)"},
        {"x^1.5", "x*sqrt(x)"},
        {"if(2, x, y)", "x"},
        {"if(x, y, y)", "y"},
        {"max(x, y)", "max(y,x)"},
        {"-0", "0"},
    };
    for (int i = 0; i < COUNT(PAIRS); i++)
        assert_int_equal(read_number(*state, PAIRS[i][0]), read_number(*state, PAIRS[i][1]));
}

static void simplification_keeps_values(void **state)
{
    Fixture *f = *state;
    Points points = random_points(f);
    for (int trial = 0; trial < 300; trial++) {
        Sample sample = random_formula(f, &points, 1 + trial % 4);
        Expr expr = read_number(f, sample.text);
        for (int i = 0; i < 4; i++)
            assert_near(evaluate(f, expr, points.x[i], points.y[i]), sample.values[i], 1e-11,
                        sample.text);
    }
}

static void uniform_means_free_of_varying_symbols(void **state)
{
    Fixture *f = *state;
    new_symbol(f, "p", true);
    assert_true(expr_node(f->graph, read_number(f, "exp(2*p)")).uniform);
    assert_false(expr_node(f->graph, read_number(f, "if(p, 1, x)")).uniform);
}

static void substitution_is_simultaneous(void **state)
{
    Fixture *f = *state;
    Expr exprs[] = {read_number(f, "x/y"), read_number(f, "y*sin(x) + x")};
    ExprPair pairs[] = {{f->x, f->y}, {f->y, f->x}, {read_number(f, "sin(x)"), EXPR_ZERO}};
    expr_substitute(f->graph, exprs, 2, (ExprMap){pairs, 3, 3});
    assert_int_equal(exprs[0], read_number(f, "y/x"));
    assert_int_equal(exprs[1], f->y);
}

static void dependence_is_structural(void **state)
{
    Fixture *f = *state;
    Expr expr = read_number(f, "exp(x) + 0*y");
    assert_true(expr_depends(f->graph, expr, f->x));
    assert_true(expr_depends(f->graph, expr, expr));
    assert_false(expr_depends(f->graph, expr, f->y));
    ExprList nodes = expr_reachable(f->graph, f->scope, &expr, 1);
    assert_int_equal(nodes.count, 2);
    assert_int_equal(nodes.items[0], f->x);
}

static double evaluate_in_x(Fixture *f, const char *text, double x, NanRule rule)
{
    return expr_evaluate(f->graph, read_number(f, text), VIEW(ExprList, &f->x, 1), &x, rule);
}

static void evaluation_follows_its_rule_for_nan(void **state)
{
    Fixture *f = *state;
    assert_near(evaluate_in_x(f, "3 * x^2 + 1", 2, NAN_IS_MISSING), 13, 0, "a polynomial");
    assert_near(evaluate_in_x(f, "7", 2, NAN_IS_MISSING), 7, 0, "a constant");
    assert_near(evaluate_in_x(f, "x + y", 2, NAN_COMPARES_FALSE), NAN, 0, "a symbol not given");
    assert_near(evaluate_in_x(f, "x < 1", NAN, NAN_COMPARES_FALSE), 0, 0, "a false test");
    assert_near(evaluate_in_x(f, "x < 1", NAN, NAN_IS_MISSING), NAN, 0, "a missing test");
    assert_near(evaluate_in_x(f, "max(x, 1)", NAN, NAN_IS_MISSING), NAN, 0, "a missing maximum");
    assert_near(evaluate_in_x(f, "if(x > 1, 5, y)", 2, NAN_IS_MISSING), 5, 0, "a branch not taken");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(equal_expressions_are_one_node),
        TEST(simplification_keeps_values),
        TEST(uniform_means_free_of_varying_symbols),
        TEST(substitution_is_simultaneous),
        TEST(dependence_is_structural),
        TEST(evaluation_follows_its_rule_for_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
