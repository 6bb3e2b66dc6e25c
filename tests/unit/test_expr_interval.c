#include "expr/interval.h"
#include "expr_fixture.h"

static Interval bound(Fixture *f, const char *text, double low, double high)
{
    Bounds *bounds = bounds_new(f->scope, f->graph, read_number(f, text), f->x);
    return bounds_over(bounds, (Interval){low, high});
}

static void usual_functions_are_tight(void **state)
{
    const struct {
        const char *text;
        Interval range, expected;
    } cases[] = {
        {"x", {1, 2}, {1, 2}},
        {"0", {1, 2}, {0, 0}},
        {"x^2", {-1, 2}, {0, 4}},
        {"sin(x)", {1, 2}, {sin(1), 1}},
        {"cos(x)", {3, 7}, {-1, 1}},
        {"cos(x)", {1, 2}, {cos(2), cos(1)}},
        {"floor(x)", {0.5, 2.5}, {0, 2}},
        {"mod(x, 800)", {810, 820}, {10, 20}},
        {"mod(x - 5, 800)", {700, 5000}, {0, 800}},
        {"mod(x, 1)", {0.5, 9}, {0, 1}},
        {"mod(x, 800) < 2", {803, 1599}, {0, 0}},
        {"1 < x <= 2", {1.5, 2}, {1, 1}},
        {"1 < x <= 2", {0, 1}, {0, 0}},
        {"1 < x <= 2", {0, 3}, {0, 1}},
        {"x == 2", {0, 3}, {0, 1}},
        {"x < 1 or not x < 5", {2, 3}, {0, 0}},
        {"if(x < 1, log(-x), 2*x)", {2, 3}, {4, 6}},
        {"if(x < 1, 7, 9)", {0, 3}, {7, 9}},
        {"x > 1 and y > 0", {0, 1}, {0, 0}},
        {"x > 1 and y > 0", {2, 3}, {0, 1}},
        {"x*sin(y)", {0, 2}, {-2, 2}},
        {"x*y", {0, 0}, {0, 0}},
        {"1/x", {-1, 1}, {-INFINITY, INFINITY}},
        {"tan(x)", {1, 2}, {-INFINITY, INFINITY}},
        {"x^20", {-2, 1}, {0, 1048576}},
        {"x^0.25", {-1, 16}, {0, 2}},
        {"sqrt(x) >= 0", {-1, 1}, {0, 1}},
        {"sqrt(x) >= 0", {-2, -1}, {0, 0}},
        {"exp(-(x - 5)^2)", {4, 7}, {exp(-4), 1}},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        Interval found = bound(*state, cases[i].text, cases[i].range.low, cases[i].range.high);
        assert_near(found.low, cases[i].expected.low, 1e-15, cases[i].text);
        assert_near(found.high, cases[i].expected.high, 1e-15, cases[i].text);
    }
}

static void bounds_enclose_samples(void **state)
{
    Fixture *f = *state;
    for (int trial = 0; trial < 500; trial++) {
        Points points = random_points(f);
        double low = points.x[0], high = low + pow(10, random_between(f, -3, 1));
        for (int i = 1; i < POINTS; i++)
            points.x[i] = random_between(f, low, high);
        if (trial == 250) /* from here on, nothing is unknown */
            names_define(f->names, "y", "1 - x", (Place){0});
        for (int i = 0; i < POINTS && trial >= 250; i++)
            points.y[i] = 1 - points.x[i];

        Sample sample = random_formula(f, &points, 1 + trial % 3);
        Interval found = bound(f, sample.text, low, high);
        assert_true(found.low <= found.high);
        for (int i = 0; i < POINTS; i++)
            assert_near(fmin(fmax(sample.values[i], found.low), found.high), sample.values[i],
                        1e-11, sample.text);
        if (trial >= 250) {
            found = bound(f, sample.text, low, low);
            assert_near(found.low, sample.values[0], 1e-11, sample.text);
            assert_true(found.low == found.high);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(usual_functions_are_tight),
                                       TEST(bounds_enclose_samples)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
