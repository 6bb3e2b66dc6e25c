#include <stdlib.h>

#include "expr/derive.h"
#include "expr_fixture.h"

static void define(Fixture *f, const char *name, const char *text)
{
    names_define(f->names, name, text, (Place){"model", 7, 11});
}

static void check_value(Fixture *f, const char *text, double expected)
{
    assert_near(evaluate(f, read_number(f, text), 2, 3), expected, 1e-14, text);
}

static void check_same(Fixture *f, const char *left, const char *right)
{
    check_value(f, text_format(f->scope, "norm((%s) - (%s))", left, right), 0);
}

static void check_message(Fixture *f, Reading reading, const char *place, const char *words)
{
    assert_int_equal(attempt(f->scope, do_reading, &reading), MC_BAD_INPUT);
    const char *message = failure_message(f->scope);
    if (strncmp(message, place, strlen(place)) != 0 || !strstr(message, words) ||
        !strstr(message, "; "))
        assert_string_equal(message, text_format(f->scope, "%s ...%s...", place, words));
}

static void check_rejected(Fixture *f, const char *text, const char *place, const char *words)
{
    check_message(f, (Reading){.names = f->names, .text = text, .read = formula_read}, place,
                  words);
}

static void scalars_follow_the_usual_rules(void **state)
{
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1e-3 + .5 + 2. + 1E+1", 12.501},
        {"1 + x*y^2", 19},
        {"-x^2", -4},
        {"x^-1", 0.5},
        {"x^y^2", 512},
        {"x**y", 8},
        {"12/x/y", 2},
        {"1 - x - y", -4},
        {"x - -+y", 5},
        {"1 < x <= 2", 1},
        {"1 < y <= 2", 0},
        {"y > x >= 2", 1},
        {"x != y", 1},
        {"x == y", 0},
        {"x and y", 1},
        {"x or y and 0", 1},
        {"not x > y", 1},
        {"not not y", 1},
        {"if(x > y, 1, 5)", 5},
        {"sign(-x) + sign(0*x)", -1},
        {"ceil(y/x)", 2},
        {"floor(-y/x)", -2},
        {"mod(-x, y)", 1},
        {"min(y, 5, x)", 2},
        {"max(1, y, x)", 3},
        {"log10(50*x)", 2},
        {"ln(x)", M_LN2},
        {"pow(x, y)", 8},
        {"atan2(-(x - 2), -1)", M_PI},
        {"cos(pi)", -1},
        {" x\n\t+ y ", 5},
        {"if(0, 1/0, x)", 2},
        {"if(1, x, x*log(-1))", 2},
        {"0 and 1/0", 0},
        {"1 or 1/0", 1},
    };
    for (int i = 0; i < COUNT(cases); i++)
        check_value(*state, cases[i].text, cases[i].value);
}

static void tensors_have_their_algebra(void **state)
{
    static const char *const PAIRS[][2] = {
        {"[x, y]", "[2, 3, 0]"},
        {"[[1, x], [y]]", "[[1, 2, 0], [3, 0, 0], [0, 0, 0]]"},
        {"A[0, 1] + 10*A[1][2] + 100*v[2]", "342"},
        {"A[2]", "[5, 6, 0]"},
        {"A*v", "[14, 14, 17]"},
        {"v*A", "[16, 22, 11]"},
        {"(A*A)[0]", "[16, 22, 11]"},
        {"2*v/4", "[0.5, 1, 1.5]"},
        {"dot(v, v)", "14"},
        {"inner(A, A)", "92"},
        {"outer(v, [0, 1])", "[[0, 1], [0, 2], [0, 3]]"},
        {"cross(v, [1, 0])", "[0, 3, -2]"},
        {"unit([y, 4])", "[0.6, 0.8]"},
        {"tr(A)", "2"},
        {"det(A)", "1"},
        {"inv(2*A)", "[[-24, 18, 5], [20, -15, -4], [-5, 4, 1]]/2"},
        {"cof(A)", "[[-24, 20, -5], [18, -15, 4], [5, -4, 1]]"},
        {"transpose(A)[0]", "[1, 0, 5]"},
        {"sym(A)[0]", "[1, 1, 4]"},
        {"dev(A)", "A - 2/3*I"},
        {"if(x > y, A, -I)[1]", "[0, -1]"},
    };
    define(*state, "A", "[v, [0, 1, 4], [5, 6]]");
    define(*state, "v", "[1, x, y]");
    for (int i = 0; i < COUNT(PAIRS); i++)
        check_same(*state, PAIRS[i][0], PAIRS[i][1]);
    check_value(*state, "norm([y, 4]) + norm(-x) + norm(I)^2", 10);
}

static void calculus_uses_what_is_declared(void **state)
{
    Fixture *f = *state;
    check_rejected(f, "1 + grad(x)", "case:3:5:", "derivative in space");
    check_rejected(f, "rate(x)", "case:3:1:", "derivative in time");
    for (Axis axis = AXIS_X; axis < AXIS_COUNT; axis++) {
        expr_declare(f->graph, f->x, axis, axis == AXIS_X ? EXPR_ONE : EXPR_ZERO);
        expr_declare(f->graph, f->y, axis,
                     axis == AXIS_TIME ? f->x : (axis == AXIS_Y ? EXPR_ONE : EXPR_ZERO));
    }
    check_same(f, "grad([x*y, y^2])", "[[3, 2], [0, 6]]");
    check_same(f, "div([[x, y^2], [x*y, 0]])", "[7, 3]");
    check_same(f, "div(grad(x^2*y))", "6");
    check_same(f, "rate([y^2, x])", "[12, 0]");
}

static void mistakes_are_pointed_at(void **state)
{
    static const struct {
        const char *text;
        int column;
        const char *words;
    } CASES[] = {
        {"1 + alpah", 5, "did you mean 'alpha'"},
        {"qqqq", 1, "x, y, alpha"},
        {"sqr(x)", 1, "did you mean 'sqrt'"},
        {"1 + sin", 5, "sin(...)"},
        {"x(1 + y)", 1, "x*(...)"},
        {"2x", 2, "write *"},
        {"(2 (x))", 4, "write *"},
        {"0x10", 2, "write *"},
        {"x = 1", 3, "=="},
        {"if(x = 1, 2, 3)", 6, "=="},
        {"2*(x + 1", 3, "never closed"},
        {"x + 1)", 6, "closes nothing"},
        {"[x, y)", 6, "write ']'"},
        {"x +", 4, "ends too soon"},
        {"", 1, "ends too soon"},
        {"x * / y", 5, "missing before '/'"},
        {"1,5", 2, "1.5"},
        {"x && y", 3, "'and'"},
        {"x² − √y", 6, "ASCII"},
        {"1 + 0·5", 6, "ASCII"},
        {"1e999", 1, "too large"},
        {"x + [1, 2]", 3, "a number and a vector"},
        {"[1]*[2]", 4, "dot(a, b) or outer"},
        {"1/I", 2, "inv("},
        {"I^2", 2, "a tensor"},
        {"[1] < 2", 5, "a vector"},
        {"det([1, 2])", 5, "give it a tensor"},
        {"inner(I, [1])", 1, "two of a kind"},
        {"if(x, I, 0)", 1, "two of a kind"},
        {"if(x, 1)", 1, "3 arguments"},
        {"if(x, 1, 2, 3)", 1, "3 arguments"},
        {"2*sin(x, y)", 3, "give it 1"},
        {"min(x)", 1, "2 or more"},
        {"exp()", 1, "0 arguments"},
        {"[1, 2, 3, 4]", 1, "4 entries"},
        {"[[1], 2]", 7, "rows"},
        {"I[0, 3]", 6, "0, 1 or 2"},
        {"I[x]", 3, "0, 1 or 2"},
        {"I[0, 1, 2]", 9, "too many"},
        {"x + 1/0", 6, "by zero"},
        {"x/(1 - 1)", 2, "by zero"},
        {"x*log(-1)", 3, "no real number"},
        {"if(x, exp(1000), 1)", 7, "infinity"},
        {"inv(0*I)", 1, "no real number"},
        {"inv([[x, 1], [0, y]])", 1, "no real number"},
        {"mod(x, 0)", 1, "no real number"},
    };
    Fixture *f = *state;
    define(f, "alpha", "1");
    for (int i = 0; i < COUNT(CASES); i++)
        check_rejected(f, CASES[i].text, text_format(f->scope, "case:3:%d:", CASES[i].column),
                       CASES[i].words);
}

static void equations_have_one_equals_sign(void **state)
{
    Fixture *f = *state;
    assert_int_equal(equation_read(f->names, "x^2 = y + 1", (Place){0}).at[0],
                     read_number(f, "x^2 - (y + 1)"));
    Reading reading = {.names = f->names, .text = "x + y", .read = equation_read};
    check_message(f, reading, "case:3:6:", "left = right");
    reading.text = "x == y";
    check_message(f, reading, "case:3:3:", "left = right");
    reading.text = "x = y = 1";
    check_message(f, reading, "case:3:7:", "'='");
}

static void names_nest_and_hide(void **state)
{
    Fixture *f = *state;
    Names *parent = f->names;
    f->names = names_child(parent);
    names_define(parent, "ball.volume", "tr(I)", (Place){0});
    define(f, "I", "10");
    define(f, "mod", "4");
    check_value(f, "ball.volume + I + mod(7, mod)", 16);
    names_bind(f->names, "mod", value_scalar(f->x));
    check_value(f, "mod", 2);
    assert_true(names_has(f->names, "x") && !names_has(parent, "mod"));

    static const char *const TAKEN[] = {"",    "2a", "a b", "a.", ".a",
                                        "and", "or", "not", "if", "pi"};
    for (int i = 0; i < COUNT(TAKEN); i++)
        assert_false(name_is_free(TAKEN[i]));
    assert_true(name_is_free("norm") && name_is_free("I") && name_is_free("_a1.b"));
}

static void definitions_are_blamed_where_they_stand(void **state)
{
    Fixture *f = *state;
    define(f, "a", "1 + b");
    define(f, "b", "2*a");
    check_rejected(f, "a", "model:7:13:", "a -> b -> a");
    define(f, "b", "x");
    check_value(f, "a", 3);

    define(f, "pole", "x/0");
    check_value(f, "if(0, pole, 1)", 1);
    check_rejected(f, "pole", "model:7:12:", "by zero");

    names_define(f->names, "built_in", "2*missing", (Place){0});
    check_rejected(f, "1 + built_in", "case:3:5:", "'missing'");
}

static void nesting_is_limited(void **state)
{
    static const char *const OPENINGS[] = {"(", "[", "sin(", "not ", "2^", "x[", "if("};
    Fixture *f = *state;
    for (int i = 0; i < COUNT(OPENINGS); i++) {
        TextList copies = {0};
        while (copies.count < 20000)
            PUSH(f->scope, copies, OPENINGS[i]);
        check_rejected(f, text_join(f->scope, copies, ""), "case:3:", "200 deep");
    }
    for (int i = 1; i <= 1000; i++)
        define(f, text_format(f->scope, "a%d", i), text_format(f->scope, "1 + a%d", i - 1));
    define(f, "a0", "x");
    check_rejected(f, "a1000", "model:7:", "200 deep");
    check_value(f, "a150", 152);
    check_rejected(f, text_format(f->scope, "%100001d", 1), "case:3:", "over 100000 characters");
}

static void garbage_is_read_or_rejected(void **state)
{
    static const char *const PIECES[] = {
        "x", "x",     "I",    "0",   "1",    "2.5",  "1e",    ".",    " ",     "+",  "-",
        "*", "/",     "^",    "(",   ")",    ")",    "[",     "]",    ",",     "<",  "=",
        "!", " and ", "not ", "if(", "min(", "inv(", "grad(", "dot(", "[x,1]", "%s", "\xff"};
    Fixture *f = *state;
    int accepted = 0;
    for (int trial = 0; trial < 20000; trial++) {
        TextList pieces = {0};
        for (int count = 1 + random_below(f, 8); count; count--)
            PUSH(f->scope, pieces, PIECES[random_below(f, COUNT(PIECES))]);
        Reading reading = {.names = f->names, .text = text_join(f->scope, pieces, "")};
        reading.read = trial % 4 ? formula_read : equation_read;
        if (attempt(f->scope, do_reading, &reading) == MC_DONE) {
            accepted++;
            continue;
        }
        const char *message = failure_message(f->scope);
        assert_memory_equal(message, "case:3:", 7);
        assert_in_range(strtol(message + 7, NULL, 10), 1, strlen(reading.text) + 1);
    }
    assert_in_range(accepted, 100, 10000);
}

static void a_name_is_used_only_as_a_whole_token(void **state)
{
    Scope *scope = ((Fixture *)*state)->scope;
    assert_true(formula_uses(scope, "2*k+1", "k"));
    assert_true(formula_uses(scope, "cell.k", "cell.k"));
    assert_true(formula_uses(scope, "2\u03c0", "pi"));
    assert_true(formula_uses(scope, "1e999 ? \xff (k", "k"));
    assert_false(formula_uses(scope, "k2 + _k + cell.k + k.x", "k"));
    assert_false(formula_uses(scope, "1e5 + 2.e-3", "e5"));
    assert_false(formula_uses(scope, "1e5 + 2.e-3", "e"));
    assert_false(formula_uses(scope, "a + b", ""));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(scalars_follow_the_usual_rules),
        TEST(tensors_have_their_algebra),
        TEST(calculus_uses_what_is_declared),
        TEST(mistakes_are_pointed_at),
        TEST(equations_have_one_equals_sign),
        TEST(names_nest_and_hide),
        TEST(definitions_are_blamed_where_they_stand),
        TEST(nesting_is_limited),
        TEST(garbage_is_read_or_rejected),
        TEST(a_name_is_used_only_as_a_whole_token),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
