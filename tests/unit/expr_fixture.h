/* For the tests of src/expr: a graph with the symbols x and y, and random formulas in them. */
#ifndef TESTS_EXPR_FIXTURE_H
#define TESTS_EXPR_FIXTURE_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>
#undef fail /* cmocka's macro would hide the library's function */

#include "base/text.h"
#include "expr/formula/formula.h"

#define TEST(name) cmocka_unit_test_setup_teardown(name, fixture_open, fixture_close)
#define assert_near(actual, expected, tolerance, about)                                            \
    check_near(actual, expected, tolerance, about, __FILE__, __LINE__)

typedef struct {
    Scope *scope;
    Graph *graph;
    Names *names;
    Expr x, y;
    uint64_t seed;
    int heard[MC_ERROR + 1]; /* messages, by channel */
} Fixture;

static inline void count_message(void *context, mc_channel channel, const char *line)
{
    (void)line;
    ((Fixture *)context)->heard[channel]++;
}

static inline Expr new_symbol(Fixture *f, const char *name, bool uniform)
{
    Expr symbol = expr_symbol(f->graph, uniform);
    names_bind(f->names, name, value_scalar(symbol));
    return symbol;
}

static inline int fixture_open(void **state)
{
    Fixture *f = *state = test_calloc(1, sizeof *f);
    f->scope = scope_root(&(mc_listener){.message = count_message, .context = f});
    f->graph = graph_new(f->scope);
    f->names = names_root(f->graph);
    f->x = new_symbol(f, "x", false);
    f->y = new_symbol(f, "y", false);
    f->seed = 1;
    return 0;
}

static inline int fixture_close(void **state)
{
    scope_free(((Fixture *)*state)->scope);
    test_free(*state);
    return 0;
}

/* The tolerance is absolute below 1 and relative above. NaN matches NaN only. */
static inline void check_near(double actual, double expected, double tolerance, const char *about,
                              const char *file, int line)
{
    if (actual == expected || (isnan(actual) && isnan(expected)) ||
        (isfinite(expected) && fabs(actual - expected) <= tolerance * fmax(1, fabs(expected))))
        return;
    print_error("%s: %.17g, but expected %.17g\n", about, actual, expected);
    _fail(file, line);
}

typedef struct {
    Names *names;
    const char *text;
    Value (*read)(Names *, const char *, Place);
    Value value;
} Reading;

static inline void do_reading(void *argument)
{
    Reading *reading = argument;
    reading->value = reading->read(reading->names, reading->text, (Place){"case", 3, 1});
}

static inline Value read_value(Fixture *f, const char *text)
{
    Reading reading = {.names = f->names, .text = text, .read = formula_read};
    if (attempt(f->scope, do_reading, &reading) != MC_DONE) {
        print_error("%s: %s\n", text, failure_message(f->scope));
        _fail(__FILE__, __LINE__);
    }
    return reading.value;
}

static inline Expr read_number(Fixture *f, const char *text)
{
    Value value = read_value(f, text);
    assert_int_equal(value.type, SCALAR);
    return value.at[0];
}

static inline double evaluate(Fixture *f, Expr expr, double x, double y)
{
    Scope *work = scope_child(f->scope);
    double *values = NEW(work, double, graph_size(f->graph));
    ExprList order = expr_reachable(f->graph, work, &expr, 1);
    EACH (next, order) {
        ExprNode node = expr_node(f->graph, *next);
        const Expr *of = node.operands;
        values[*next] = node.op == OP_CONSTANT ? node.value
                        : node.op == OP_SYMBOL
                            ? (*next == f->x ? x : y)
                            : op_apply(node.op, values[of[0]], values[of[1]], values[of[2]]);
    }
    double value = values[expr];
    scope_free(work);
    return value;
}

static inline double random_between(Fixture *f, double low, double high)
{
    f->seed = f->seed * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * ldexp((double)(f->seed >> 11), -53);
}

static inline int random_below(Fixture *f, int count)
{
    return (int)random_between(f, 0, count);
}

/* Ways to combine two formulas A and B, as text and as C. All stay finite. */
#define FORMS(FORM)                                                                                \
    FORM("A + B", a + b)                                                                           \
    FORM("A - B", a - b)                                                                           \
    FORM("-A - B", -a - b)                                                                         \
    FORM("A * -B", -(a * b))                                                                       \
    FORM("2 * A * 0.3 - A", -0.4 * a)                                                              \
    FORM("-A / (1 + B^2)", -a / (1 + b * b))                                                       \
    FORM("(1 + A^2)^-1.5", pow(1 + a * a, -1.5))                                                   \
    FORM("(2 + sin(A))^(-2/3)", pow(2 + sin(a), -2.0 / 3))                                         \
    FORM("(2 + cos(-A))^tanh(B)", pow(2 + cos(a), tanh(b)))                                        \
    FORM("sqrt(1 + A^2) * log(2 + erf(B))", sqrt(1 + a * a) * log(2 + erf(b)))                     \
    FORM("exp(-A^2) + expm1(sin(B))", exp(-(a * a)) + expm1(sin(b)))                               \
    FORM("log1p(A^2) * tan(cos(B))", log1p(pow(a, 2)) * tan(cos(b)))                               \
    FORM("asin(sin(A) / 2) - acos(cos(B) / 2)", asin(sin(a) / 2) - acos(cos(b) / 2))               \
    FORM("sinh(atan(A)) / cosh(sin(B))", sinh(atan(a)) / cosh(sin(b)))                             \
    FORM("atan2(1 + A^2, B)", atan2(1 + a * a, b))                                                 \
    FORM("abs(A - 0.123) + floor(B + 0.456)", fabs(a - 0.123) + floor(b + 0.456))                  \
    FORM("mod(A + 0.0123, 0.7)", a + 0.0123 - 0.7 * floor((a + 0.0123) / 0.7))                     \
    FORM("min(A, B + 0.123) - max(B, 0.234)", fmin(a, b + 0.123) - fmax(b, 0.234))                 \
    FORM("if(A > 0.123, sqrt(A + 0.5), B)", a > 0.123 ? sqrt(a + 0.5) : b)                         \
    FORM("(A <= 0.345 and not B < 0.123) + (A == 7.5)", (a <= 0.345 && b >= 0.123) + (a == 7.5))

enum { POINTS = 88 };

typedef struct {
    double x[POINTS], y[POINTS];
} Points;

/* A formula with its values at the points, found without the engine. */
typedef struct {
    const char *text;
    double values[POINTS];
} Sample;

static inline Points random_points(Fixture *f)
{
    Points points;
    for (int i = 0; i < POINTS; i++) {
        points.x[i] = random_between(f, -2, 2);
        points.y[i] = random_between(f, -2, 2);
    }
    return points;
}

static inline Sample random_leaf(Fixture *f, const Points *points)
{
    int kind = random_below(f, 5), quarters = random_below(f, 9) - 4;
    Sample leaf = {.text = kind < 2   ? "x"
                           : kind < 4 ? "y"
                                      : text_format(f->scope, "%d/4", quarters)};
    for (int i = 0; i < POINTS; i++)
        leaf.values[i] = kind < 2 ? points->x[i] : kind < 4 ? points->y[i] : quarters / 4.0;
    return leaf;
}

static inline Sample random_formula(Fixture *f, const Points *points, int depth)
{
#define AS_TEXT(text, value) text,
#define AS_VALUE(text, value) value,
    static const char *const TEXTS[] = {FORMS(AS_TEXT)};
    if (!depth)
        return random_leaf(f, points);
    int form = random_below(f, COUNT(TEXTS));
    Sample left = random_formula(f, points, depth - 1);
    Sample right = random_formula(f, points, random_below(f, depth));
    Sample sample = {.text = ""};
    for (const char *c = TEXTS[form]; *c; c++)
        sample.text = *c == 'A' || *c == 'B' ? text_format(f->scope, "%s(%s)", sample.text,
                                                           *c == 'A' ? left.text : right.text)
                                             : text_format(f->scope, "%s%c", sample.text, *c);
    for (int i = 0; i < POINTS; i++) {
        double a = left.values[i], b = right.values[i];
        sample.values[i] = (double[]){FORMS(AS_VALUE)}[form];
    }
    return sample;
}

#endif
