#include "support.h"

#include <math.h>

#include "base/units.h"

static const Place place = {"case.yaml", 3, 5};

typedef struct {
    Scope *scope;
    const char *text, *expected;
    bool is_quantity;
    double value;
} Reading;

static void read_quantity(void *argument)
{
    Reading *reading = argument;
    reading->is_quantity =
        quantity_read(reading->scope, reading->text, reading->expected, place, &reading->value);
}

static void assert_reads(Scope *scope, const char *text, const char *expected, double value)
{
    Reading reading = {.scope = scope, .text = text, .expected = expected};
    if (attempt(scope, read_quantity, &reading) != MC_DONE)
        print_error("%s\n", failure_message(scope));
    bool right = reading.is_quantity && fabs(reading.value - value) <= 1e-14 * fabs(value);
    if (!right)
        print_error("'%s' gave %.17g, not %.17g\n", text, reading.value, value);
    assert_true(right);
}

static void quantities_convert_to_the_base_units(void **state)
{
    const struct {
        const char *text, *expected;
        double value;
    } cases[] = {
        {"0.8 s", "ms", 800},
        {"2 min", "ms", 120000},
        {"50 Hz", "1/ms", 0.05},
        {"8mmHg", "kPa", 1.06657909932},
        {"4 Pa", "kPa", 0.004},
        {"1.7 mS/cm", "mS/mm", 0.17},
        {"0.17 S/m", "mS/mm", 0.17},
        {"1400 1/cm", "1/mm", 140},
        {"1400 /cm", "1/mm", 140},
        {"1400 cm^-1", "1/mm", 140},
        {"1400 cm^(-1)", "1/mm", 140},
        {"1 uF/cm^2", "uF/mm^2", 0.01},
        {"1 uF/cm2", "uF/mm^2", 0.01},
        {"50000 uA/cm^3", "uA/mm^3", 50},
        {"1060 kg/m^3", "g/cm^3", 1.06},
        {"0.1 kPa/mV", "kPa/mV", 0.1},
        {"1 mmHg*s/mL", "kPa*ms/uL", 0.133322387415},
        {"1 mmHg s/mL", "kPa*ms/uL", 0.133322387415},
        {"1 mL/(mmHg s)", "uL/kPa/ms", 1 / 0.133322387415},
        {"2 (cm/s)^2", "mm^2/ms^2", 2e-4},
        {"150 ohm cm", "kOhm mm", 1.5},
        {"0.1 uM", "mM", 1e-4},
        {"5 mmol/l", "mM", 5},
        {"96485 C/mol", NULL, 96485},
        {"1 J", "mN mm", 1e6},
        {"1 W", "mN mm/ms", 1e3},
        {"30 deg", "rad", M_PI / 6},
        {"2 rad", "", 2},
        {"5%", "", 0.05},
        {" +.5e+1  ms ", "ms", 5},
        {"-2.E-3 V", "mV", -2},
    };
    for (int i = 0; i < COUNT(cases); i++)
        assert_reads(*state, cases[i].text, cases[i].expected, cases[i].value);
}

static void typeset_text_reads_like_typed_text(void **state)
{
    assert_reads(*state, "1 \u00b5F/cm²", "uF/mm^2", 0.01);
    assert_reads(*state, "1\u00a0\u03bcF·cm⁻²", "µF/mm²", 0.01);
    assert_reads(*state, "\u22128e\u22122 V", "mV", -80);
    assert_reads(*state, "2 k\u03a9", "mV/uA", 2);
    assert_reads(*state, "2 M\u2126", "mV/uA", 2000);
    assert_reads(*state, "180°", "rad", M_PI);
}

static void the_base_units_are_coherent(void **state)
{
    const char *same[][2] = {{"mN", "kPa mm^2"},  {"kPa", "(g/cm^3) mm^2/ms^2"},
                             {"uL", "mm^3"},      {"uA", "mS mV"},
                             {"uA", "uF mV/ms"},  {"nC", "uA ms"},
                             {"mM", "nmol/mm^3"}, {"uJ", "kPa uL"}};
    for (int i = 0; i < COUNT(same); i++) {
        assert_true(unit_size(*state, same[i][0], same[i][1], place) == 1);
        assert_true(unit_size(*state, same[i][1], same[i][0], place) == 1);
    }
}

static void a_prefix_adds_no_rounding(void **state)
{
    uint64_t seed = 1;
    for (int i = 0; i < 1000; i++) {
        int whole = random_below(&seed, 100), thousandths = random_below(&seed, 1000);
        double value;
        const char *text = text_format(*state, "%d.%03d s", whole, thousandths);
        assert_true(quantity_read(*state, text, "ms", place, &value));
        assert_true(value == 1000 * whole + thousandths);
    }
}

static void numbers_and_formulas_are_left_alone(void **state)
{
    const char *texts[] = {"",         "12",     "1e3",   "-1.5e-3 ", "500/12.9", "2*pi",
                           "2 * s",    "2 *s",   "2*s",   "1 + t",    "1/m",      "2 / s",
                           "2/ s",     "2 /tau", "1 /2",  "2 /s + 1", "1 /(1+s)", "2 -s",
                           "1 and s",  "0 or m", "2 < m", "s",        "-s",       "2^m",
                           "2 sin(x)", "2 pi",   "2x",    "2² mm",    "1,5 mm",   ". mm"};
    for (int i = 0; i < COUNT(texts); i++) {
        Reading reading = {.scope = *state, .text = texts[i], .expected = "kPa"};
        assert_int_equal(attempt(*state, read_quantity, &reading), MC_DONE);
        assert_string_equal(reading.is_quantity ? texts[i] : "", "");
    }
}

static void mistakes_are_explained(void **state)
{
    const char *cases[][3] = {
        {"3 furlongs", "mm", "case.yaml:3:5: '3 furlongs' has the unknown unit 'furlongs'; use"},
        {"3 kpa", "kPa", "did you mean 'kPa'?"},
        {"3 mV", "ms", "'3 mV' has the wrong dimension; use ms, or"},
        {"3 mV", "", "a pure number is expected"},
        {"3 deg", "mm", "wrong dimension"},
        {"1 V*A", "W", "wrong dimension"},
        {"1 mL/mmHg s", NULL, "ambiguous"},
        {"10 mV * m", NULL, "mixes a unit with a formula"},
        {"8 mmHg + 2", NULL, "cannot be read"},
        {"1 mm^", NULL, "cannot be read"},
        {"1 mm^0.5", NULL, "cannot be read"},
        {"1 mm)", NULL, "cannot be read"},
        {"1 mm/(s", NULL, "cannot be read"},
        {"1 s*((m^9)^9)^9", NULL, "too high a power"},
        {"1e308 s", NULL, "too large"},
        {"1e99999999999999999999 s", NULL, "too large"},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        Reading reading = {.scope = *state, .text = cases[i][0], .expected = cases[i][1]};
        assert_fails(*state, read_quantity, &reading, MC_BAD_INPUT, cases[i][2]);
    }
}

static void sizes_multiply_as_units_do(void **state)
{
    const char *units[] = {"cm", "s", "mmHg", "mL", "uF", "kOhm", "deg", "min", "nM", "g", "%"};
    uint64_t seed = 2;
    for (int i = 0; i < 500; i++) {
        const char *a = units[random_below(&seed, COUNT(units))];
        const char *b = units[random_below(&seed, COUNT(units))];
        int power = 1 + random_below(&seed, 3);
        assert_reads(*state, text_format(*state, "1 %s/%s^%d", a, b, power),
                     text_format(*state, "%s^-%d %s", b, power, a),
                     unit_size(*state, a, NULL, place) /
                         pow(unit_size(*state, b, NULL, place), power));
    }
}

static void any_text_is_read_left_alone_or_rejected_with_its_place(void **state)
{
    const char *pieces[] = {"1", "9", ".", "e", "-", " ", "/", "*",    "^",
                            "(", ")", "m", "s", "k", "²", "°", "\xe2", "mmHg"};
    uint64_t seed = 3;
    for (int i = 0; i < 20000; i++) {
        Scope *scope = scope_child(*state);
        const char *tail = random_text(scope, &seed, pieces, COUNT(pieces), 8);
        Reading reading = {.scope = scope, .text = text_format(scope, "2%s", tail)};
        if (attempt(scope, read_quantity, &reading) == MC_DONE)
            assert_true(isfinite(reading.value) && reading.value >= 0);
        else
            assert_contains(failure_message(scope), "case.yaml:3:5: '2");
        scope_free(scope);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(quantities_convert_to_the_base_units),
        SCOPED_TEST(typeset_text_reads_like_typed_text),
        SCOPED_TEST(the_base_units_are_coherent),
        SCOPED_TEST(a_prefix_adds_no_rounding),
        SCOPED_TEST(numbers_and_formulas_are_left_alone),
        SCOPED_TEST(mistakes_are_explained),
        SCOPED_TEST(sizes_multiply_as_units_do),
        SCOPED_TEST(any_text_is_read_left_alone_or_rejected_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
