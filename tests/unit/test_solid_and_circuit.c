/* What the solid and the circulation declare: the parameters that they fix, and differential
 * indices. */
#include "case_fixture.h"

#include <math.h>

static const char BAR[] = "parameters: {pull: 0.1, slope: 1, eta: 1, shock: 10}\n"
                          "mesh: {box: {size: [4, 1], cells: [2, 1]}}\n"
                          "electrics:\n"
                          "  diffusivity: 1\n"
                          "  cell: {model: aliev-panfilov}\n"
                          "  stimuli: [{duration: 1, rate: shock}]\n"
                          "mechanics:\n"
                          "  preload: true\n"
                          "  viscosity: eta\n"
                          "  material: {model: linear, mu: 5, bulk: 1e-9}\n"
                          "  active: {model: nash-panfilov, k: 0.05}\n"
                          "  boundary:\n"
                          "    - {at: xmin, displacement: {x: 0}}\n"
                          "    - {at: ymin, displacement: {y: 0}}\n"
                          "    - {at: xmax, traction: [pull + slope * t, 0]}\n"
                          "time: {end: 1}\n";

/* The flow into a capacitor through a resistor. */
static const char CIRCUIT[] = "parameters: {C: 1, R: 2, source: 1, beats: 1}\n"
                              "circulation:\n"
                              "  period: 1\n"
                              "  unknowns: {p: 0}\n"
                              "  equations: [C * rate(p) = (source - p) / R]\n"
                              "time: {end: beats, tolerance: 1e-9}\n";

static const char CUP[] = "mesh: {ellipsoid: {cells: [1, 2, 4]}}\n"
                          "mechanics:\n"
                          "  material: {model: neo-hooke, mu: 20}\n"
                          "  boundary: [{at: base, displacement: [0, 0, 0]}]\n"
                          "circulation:\n"
                          "  cavities: {lv: {at: endo}}\n"
                          "  equations: [rate(lv.volume) = 0]\n"
                          "time: {end: 1}\n";

static Simulation *with_free(Scope *scope, const char *text, ParameterValues values)
{
    EACH (value, values)
        value->free = true;
    const Case *source = case_read(scope, case_load(scope, case_file(scope, text), NULL));
    return simulation_new(scope, source, (Variation){.values = values, .tape = true});
}

static void assert_fixed(const Simulation *simulation, const char *wanted)
{
    TextList names = {0};
    EACH (value, simulation->variation.values)
        if (value->fixed)
            PUSH(simulation->scope, names, value->name);
    assert_string_equal(text_join(simulation->scope, names, ", "), wanted);
}

static void a_preload_fixes_only_what_it_depends_on(void **state)
{
    ParameterValue values[] = {{.name = "pull", .value = 0.2},
                               {.name = "slope", .value = 1},
                               {.name = "eta", .value = 1},
                               {.name = "shock", .value = 10}};
    assert_fixed(with_free(*state, BAR, VIEW(ParameterValues, values, COUNT(values))), "pull");
}

static void a_circuit_fixes_only_its_factors(void **state)
{
    ParameterValue values[] = {{.name = "C", .value = 1},
                               {.name = "R", .value = 2},
                               {.name = "source", .value = 1},
                               {.name = "beats", .value = 1}};
    Simulation *simulation =
        with_free(*state, CIRCUIT, VIEW(ParameterValues, values, COUNT(values)));
    assert_fixed(simulation, "C");
    simulation_set_parameter(simulation, "R", 4);
    simulation_set_parameter(simulation, "source", 3);
    simulation_set_parameter(simulation, "beats", 2);
    simulation_reset(simulation);
    simulation_solve(simulation, NULL);
    assert_true(fabs(simulation_state(simulation).y[0] - 3 * (1 - exp(-2.0 / 4))) < 1e-6);
}

static void assert_indices(Scope *scope, const char *setting, const char *other, const char *wanted)
{
    const char *settings[] = {setting, other, NULL};
    Problem *problem = problem_of(scope, case_load(scope, case_file(scope, CUP), settings));
    TextList indices = {0};
    EACH (field, problem->fields)
        if (field_has_high_index(*field))
            PUSH(scope, indices, text_format(scope, "%s %d", (*field)->name, (*field)->index));
    assert_string_equal(text_join(scope, indices, ", "), wanted);
}

static void a_multiplier_has_index_two_under_viscosity_and_three_under_inertia(void **state)
{
    const char *leak = "circulation.equations=[rate(lv.volume) = -lv.pressure]";
    assert_indices(*state, NULL, NULL, "");
    assert_indices(*state, "mechanics.viscosity=1", NULL, "pressure 2, lv.pressure 2");
    assert_indices(*state, "mechanics.density=1", NULL, "pressure 3, velocity 2, lv.pressure 3");
    assert_indices(*state, "mechanics.density=1", leak, "pressure 3, velocity 2, lv.pressure 2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(a_preload_fixes_only_what_it_depends_on),
        SCOPED_TEST(a_circuit_fixes_only_its_factors),
        SCOPED_TEST(a_multiplier_has_index_two_under_viscosity_and_three_under_inertia)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
