/* Plots, and the escaping of the text in them and in tables. */
#include <math.h>

#include "io/plot/markup.h"
#include "io/plot/plot.h"
#include "support.h"

static void text_is_escaped_for_each_language(void **state)
{
    assert_string_equal(escape_xml(*state, "<a b='c'>&\"\x01\xff\xcf\x86"),
                        "&#60;a b=&#39;c&#39;&#62;&#38;&#34; ?\xcf\x86");
    assert_string_equal(escape_markdown(*state, "a|b\n[c](d)*"), "a\\|b \\[c\\](d)\\*");
    assert_string_equal(escape_latex(*state, "[\\x{a}^\n\n%\xcf\x86"),
                        "{[}\\textbackslash{}x\\{a\\}\\textasciicircum{}  \\%{[}U+03C6{]}");
}

static const char *picture(Scope *scope, bool logarithmic, RealList y)
{
    static double x[] = {1, 2, 3, 4, 5};
    Plot plot = {"<title>",
                 {"x & y", logarithmic, false},
                 {"\"y\"", logarithmic, false},
                 .slopes = {x, 2, 2}};
    PUSH(scope, plot.curves, (Curve){"</text>", {x, y.count, y.count}, y, .marked = true});
    return plot_svg(scope, &plot);
}

static void a_missing_point_leaves_a_gap(void **state)
{
    const char *svg = picture(*state, false, (RealList){(double[]){-1, 1, NAN, 1, -1}, 5, 5});
    /* The data span 10 / 11 of a frame of 400 by 360 at (72, 14). */
    assert_contains(svg, "d='M90.18 357.64L181.09 30.36M362.91 30.36L453.82 357.64'");
    assert_contains(svg, ">&#8722;0.5</text>");
    assert_contains(svg, ">&#60;/text&#62;</text>");
    assert_contains(svg, "x &#38; y");
    assert_null(strstr(svg, "slope"));
}

static void any_data_give_finite_coordinates(void **state)
{
    double data[][2] = {{0, 0}, {3, 3}, {-1, NAN}, {1e-300, 1e300}, {1, 1 + 1e-15}, {INFINITY, 1}};
    for (int i = 0; i < COUNT(data); i++)
        for (int count = 0; count <= 2; count++)
            for (int logarithmic = 0; logarithmic < 2; logarithmic++) {
                const char *svg = picture(*state, logarithmic, (RealList){data[i], count, count});
                assert_null(strstr(svg, "nan"));
                assert_null(strstr(svg, "inf"));
                assert_contains(svg, "text-anchor='end'");
            }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(text_is_escaped_for_each_language),
        SCOPED_TEST(a_missing_point_leaves_a_gap),
        SCOPED_TEST(any_data_give_finite_coordinates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
