#include "expr/derive.h"
#include "expr_fixture.h"

typedef Expr Mode(Fixture *f, Expr expr, Expr symbol);

static Expr forward(Fixture *f, Expr expr, Expr symbol)
{
    expr_derive(f->graph, &expr, 1, (ExprMap){&(ExprPair){symbol, EXPR_ONE}, 1, 1}, &expr);
    return expr;
}

static Expr reverse(Fixture *f, Expr expr, Expr symbol)
{
    expr_gradient(f->graph, expr, &symbol, 1, &expr);
    return expr;
}

static Mode *const MODES[] = {forward, reverse};

static double difference_in_x(Fixture *f, Expr expr, double x, double y)
{
    const double step = 1e-6;
    return (evaluate(f, expr, x + step, y) - evaluate(f, expr, x - step, y)) / (2 * step);
}

static void both_modes_match_differences(void **state)
{
    Fixture *f = *state;
    for (int trial = 0; trial < 300; trial++) {
        Points points = random_points(f);
        const char *text = random_formula(f, &points, 1 + trial % 3).text;
        double x = points.x[0], y = points.y[0];
        Expr expr = read_number(f, text), by_y = reverse(f, expr, f->y);
        double first = evaluate(f, forward(f, expr, f->x), x, y);
        assert_near(first, difference_in_x(f, expr, x, y), 1e-6, text);
        assert_near(evaluate(f, reverse(f, expr, f->x), x, y), first, 1e-11, text);
        double mixed = evaluate(f, forward(f, by_y, f->x), x, y);
        assert_near(mixed, difference_in_x(f, by_y, x, y), 1e-6, text);
        assert_near(evaluate(f, reverse(f, forward(f, expr, f->x), f->y), x, y), mixed, 1e-10,
                    text);
    }
}

/* A function of x with its first two derivatives at one point, where y is 2. */
typedef struct {
    const char *text;
    double x, value, first, second;
} Known;

static void check_known(Fixture *f, const Known *cases, int count, double tolerance)
{
    for (const Known *known = cases; known < cases + count; known++) {
        const char *about = text_format(f->scope, "%s at %g", known->text, known->x);
        Expr expr = read_number(f, known->text);
        assert_near(evaluate(f, expr, known->x, 2), known->value, tolerance, about);
        for (int inner = 0; inner < COUNT(MODES); inner++) {
            Expr first = MODES[inner](f, expr, f->x);
            assert_near(evaluate(f, first, known->x, 2), known->first, tolerance, about);
            assert_near(evaluate(f, forward(f, first, f->x), known->x, 2), known->second, tolerance,
                        about);
        }
    }
}

static void overflow_that_levels_off_leaves_no_trace(void **state)
{
    static const Known CASES[] = {
        {"exp(-exp(-x))", -1000, 0, 0, 0},
        {"exp(-exp(-x))", 1000, 1, 0, 0},
        {"1/(1 + exp(x))", 1000, 0, 0, 0},
        {"1/(1 + exp(x))", -1000, 1, 0, 0},
        {"1/(1 + exp(100*x))", 7.09, 0, 0, 0},
        {"x/(exp(x) - 1)", 1000, 0, 0, 0},
        {"x + (1 + exp(x))^-2", 1000, 1000, 1, 0},
        {"(1 + exp(x))^-0.3", 1000, 0, 0, 0},
        {"tanh(x)", 1000, 1, 0, 0},
        {"tanh(exp(x))", 1000, 1, 0, 0},
        {"1/cosh(x)", -1000, 0, 0, 0},
        {"erf(sinh(x))", 1000, 1, 0, 0},
        {"atan(exp(x))", 1000, M_PI_2, 0, 0},
        {"min(exp(x), 5)", 1000, 5, 0, 0},
        {"1/exprel(x)", 1000, 0, 0, 0},
        {"1/exprel(x)", -1000, 1000, -1, 0},
        {"1/(exp(x) + exp(-2*x))", -1000, 0, 0, 0},
    };
    check_known(*state, CASES, COUNT(CASES), 1e-13);
}

static void overflow_that_matters_stays_visible(void **state)
{
    const Known cases[] = {{"exp(x)", 700, exp(700), exp(700), exp(700)},
                           {"exp(x)", 1000, INFINITY, INFINITY, INFINITY},
                           {"sqrt(x)", 0, 0, INFINITY, -INFINITY},
                           {"x^1.5", 0, 0, 0, INFINITY}};
    check_known(*state, cases, COUNT(cases), 1e-14);
}

static void powers_are_smooth_at_zero(void **state)
{
    static const Known CASES[] = {
        {"x^2.5", 0, 0, 0, 0},      {"3*y*x^2.5 + x^2", 0, 0, 0, 2},
        {"x^2.3", 0, 0, 0, 0},      {"x^y", 0, 0, 0, 2},
        {"x^(y - 1)", 0, 0, 1, 0},  {"x^(y - 2)", 0, 1, 0, 0},
        {"(y - 2)^x", 3, 0, 0, 0},  {"norm([x, 2*x])^2", 0, 0, 0, 10},
        {"x/(1 + x)", 0, 0, 1, -2}, {"max(x, 0)^2.5", -1, 0, 0, 0},
    };
    check_known(*state, CASES, COUNT(CASES), 0);
}

/* tr((D + x B)^p) at x = 0 for a diagonal D, by the formula of Daleckii and Krein. */
static Known trace_of_power(Fixture *f, const double d[3], double p)
{
    static const double B[3][3] = {{0.3, 0.5, -0.2}, {0.5, -0.7, 0.4}, {-0.2, 0.4, 0.1}};
    Known known = {.text = text_format(f->scope,
                                       "trpow([[%.17g, 0, 0], [0, %.17g, 0], [0, 0, %.17g]] + x * "
                                       "[[0.3, 1, 0], [0, -0.7, 0.8], [-0.4, 0, 0.1]], %g)",
                                       d[0], d[1], d[2], p)};
    for (int i = 0; i < 3; i++) {
        known.value += pow(d[i], p);
        known.first += p * pow(d[i], p - 1) * B[i][i];
        for (int j = 0; j < 3; j++) {
            double gap = (d[j] - d[i]) / d[i];
            double quotient = gap == 0 ? p - 1 : expm1((p - 1) * log1p(gap)) / gap;
            known.second += p * pow(d[i], p - 2) * quotient * B[i][j] * B[i][j];
        }
    }
    return known;
}

static void trpow_is_accurate_where_eigenvalues_meet(void **state)
{
    static const double gaps[] = {0, 1e-9, 1e-5, 3e-3, 7e-3, 0.1, 3}, powers[] = {-1.5, 0.65, 12};
    for (int k = 0; k < COUNT(gaps); k++)
        for (int n = 0; n < COUNT(powers); n++) {
            double up = 1 + gaps[k];
            const double spectra[][3] = {{1, 1, up}, {1 / up, 1, up}, {1, up, 0.2}, {9, up, 1}};
            for (int s = 0; s < COUNT(spectra); s++) {
                Known known = trace_of_power(*state, spectra[s], powers[n]);
                check_known(*state, &known, 1, 1e-10);
            }
        }
}

static void an_untaken_branch_does_not_leak(void **state)
{
    static const Known CASES[] = {
        {"if(x > 0, x*log(x), x^2)", -3, 9, -6, 2},
        {"y*if(x < 0, x, sqrt(x)*exp(sqrt(x)))", -3, -6, 2, 0},
        {"if(x == 0, 1, sin(x)/x)", 0, 1, 0, 0},
        {"if(sqrt(x) > 1, sqrt(x), x)", -3, -3, 1, 0},
        {"if(x > 0, log(x)^2, 0) + if(x > 1, if(y > 0, log(x)^3, 1), x)", -3, -3, 1, 0},
    };
    check_known(*state, CASES, COUNT(CASES), 0);
}

/* The derivative of order n is the integral of s^n exp(s x) from 0 to 1. */
static double exprel_derivative(int n, double x)
{
    double sum = 0, term = 1;
    for (int k = 0; k < 40; k++) {
        sum += term / (n + k + 1);
        term *= x / (k + 1);
    }
    return sum;
}

static void exprel_is_accurate_near_zero(void **state)
{
    static const double AT[] = {0, 1e-300, -1e-9, 1e-4, 0.0624, 0.0626, -0.0626, 1};
    for (int i = 0; i < COUNT(AT); i++) {
        double x = AT[i];
        Known known = {"exprel(x)", x, exprel_derivative(0, x), exprel_derivative(1, x),
                       exprel_derivative(2, x)};
        check_known(*state, &known, 1, 5e-13);
    }
}

static void zeros_are_structural(void **state)
{
    Fixture *f = *state;
    Expr expr = read_number(f, "if(y > 0, exp(x), floor(y)) + (y < x)");
    assert_int_equal(forward(f, expr, f->y), EXPR_ZERO);
    assert_int_equal(reverse(f, expr, f->y), EXPR_ZERO);
}

static void totals_need_declarations(void **state)
{
    Fixture *f = *state;
    Expr total;
    expr_declare(f->graph, f->x, AXIS_TIME, read_number(f, "3*x"));
    assert_true(expr_total(f->graph, read_number(f, "if(y > 0, x^2, 1)"), AXIS_TIME, &total));
    assert_near(evaluate(f, total, 2, 1), 24, 0, "rate");
    assert_false(expr_total(f->graph, read_number(f, "x*y"), AXIS_TIME, &total));
    assert_false(expr_total(f->graph, f->x, AXIS_X, &total));
}

static void depth_costs_no_stack(void **state)
{
    Fixture *f = *state;
    Expr expr = f->x;
    for (int i = 0; i < 100000; i++)
        expr = expr_add(f->graph, expr_unary(f->graph, OP_SIN, expr), f->y);
    for (int mode = 0; mode < COUNT(MODES); mode++)
        assert_near(evaluate(f, MODES[mode](f, expr, f->y), 0, 0), 100000, 0, "slope");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(both_modes_match_differences),
        TEST(overflow_that_levels_off_leaves_no_trace),
        TEST(overflow_that_matters_stays_visible),
        TEST(powers_are_smooth_at_zero),
        TEST(an_untaken_branch_does_not_leak),
        TEST(exprel_is_accurate_near_zero),
        TEST(trpow_is_accurate_where_eigenvalues_meet),
        TEST(zeros_are_structural),
        TEST(totals_need_declarations),
        TEST(depth_costs_no_stack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
