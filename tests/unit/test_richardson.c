#include <math.h>

#include "commands/converge/richardson.h"
#include "support.h"

#define OF(...) richardson((double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__})))
#define assert_near(value, wanted, within) assert_true(fabs((value) - (wanted)) <= (within))

static void a_power_law_gives_its_order_and_limit(void **state)
{
    (void)state;
    double values[5];
    for (int level = 0; level < COUNT(values); level++)
        values[level] = -7 + 3 * pow(0.5, 1.5 * level);
    Extrapolation limit = richardson(values, COUNT(values));
    assert_int_equal(limit.trend, TREND_ASYMPTOTIC);
    assert_near(limit.order, 1.5, 1e-12);
    assert_near(limit.estimate, -7, 1e-12);
    assert_near(limit.band, 1.25 * 3 / 64, 1e-12);
    assert_near(limit.index, 1.25 * 3 / 64 / (7 - 3.0 / 64), 1e-12);
    assert_int_equal(richardson(values, 3).trend, TREND_UNCONFIRMED);
}

static void the_perimeters_of_polygons_give_pi(void **state)
{
    (void)state;
    double values[4];
    for (int level = 0; level < COUNT(values); level++)
        values[level] = (12 << level) * sin(M_PI / (12 << level));
    Extrapolation limit = richardson(values, COUNT(values));
    /* By the next term of the sine's series. */
    assert_near(limit.order, 2 - 3 * pow(M_PI / 24, 2) / (64 * M_LN2), 1e-5);
    assert_near(limit.estimate, M_PI, 1e-3 * (M_PI - values[3]));
}

static void an_order_that_moves_widens_the_band(void **state)
{
    (void)state;
    Extrapolation limit = OF(0, 8, 12, 13);
    assert_int_equal(limit.trend, TREND_DRIFTING);
    assert_near(limit.band, 1, 1e-12);
    assert_int_equal(OF(20, 8, 12, 13).trend, TREND_DRIFTING);
}

static void other_sequences_get_no_estimate(void **state)
{
    (void)state;
    const struct {
        Extrapolation limit;
        Trend trend;
    } cases[] = {{OF(1, 2), TREND_TOO_SHORT},
                 {OF(NAN, 2, 2.5), TREND_TOO_SHORT},
                 {OF(1, 2, 1.5), TREND_OSCILLATING},
                 {OF(1, 2, 3), TREND_DIVERGING},
                 {OF(1, 1, 3), TREND_DIVERGING},
                 {OF(4e-16, 2e-16, 1e-16), TREND_UNCHANGED},
                 {OF(1e6, 1e6 + 2e-9, 1e6 + 3e-9), TREND_UNCHANGED}};
    for (int i = 0; i < COUNT(cases); i++) {
        assert_int_equal(cases[i].limit.trend, cases[i].trend);
        assert_true(isnan(cases[i].limit.order) && isnan(cases[i].limit.estimate));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_power_law_gives_its_order_and_limit),
        cmocka_unit_test(the_perimeters_of_polygons_give_pi),
        cmocka_unit_test(an_order_that_moves_widens_the_band),
        cmocka_unit_test(other_sequences_get_no_estimate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
