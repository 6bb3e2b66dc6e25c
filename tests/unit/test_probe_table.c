/* What the columns of probes.csv say about themselves, and observers in a second run. */
#include "case_fixture.h"

#include <math.h>

/* phi = k t everywhere, so it rises through 1 mV at t = 1 / k. */
static const char RAMP[] = "parameters: {k: 1, level: 1, far: 5}\n"
                           "mesh: {box: {size: [2], cells: [1]}}\n"
                           "electrics:\n"
                           "  diffusivity: 1\n"
                           "  cell: {model: passive, time_constant: 1e30}\n"
                           "  stimuli: [{rate: k}]\n"
                           "initial: {phi: 0}\n"
                           "time: {end: 2, tolerance: 1e-9}\n"
                           "output:\n"
                           "  probes: {p: [0]}\n"
                           "  integrals: {twice: k}\n"
                           "  ecg: {lead: {at: [far], diffusivity: 1}}\n"
                           "  activation: {activated: level}\n";

/* The volume 10 + k sin(t) has the stroke 2 k. */
static const char PUMP[] = "parameters: {k: 1}\n"
                           "circulation:\n"
                           "  period: 2 * pi\n"
                           "  chambers: {lv: {initial: 10, pressure: lv.volume}}\n"
                           "  equations: ['rate(lv.volume) = k * cos(t)']\n"
                           "time: {end: 14, tolerance: 1e-9}\n";

static Simulation *with_free(Scope *scope, const char *text, const char *name, double value)
{
    ParameterValue free = {.name = name, .value = value, .free = true};
    const Case *source = case_read(scope, case_load(scope, case_file(scope, text), NULL));
    return simulation_new(scope, source,
                          (Variation){.values = VIEW(ParameterValues, &free, 1), .tape = true});
}

static int number_of(const Simulation *simulation, const char *name)
{
    TextList names = probe_table_columns(simulation->probes);
    for (int i = 0; i < names.count; i++)
        if (text_equal(names.items[i], name))
            return i;
    assert_string_equal(name, "the name of a column");
    return 0;
}

static void assert_last(const Simulation *simulation, const char *name, double wanted)
{
    assert_true(fabs(simulation_last_row(simulation)[number_of(simulation, name)] - wanted) < 1e-5);
}

static void solve_again(Simulation *simulation, double k)
{
    simulation_set_parameter(simulation, "k", k);
    simulation_reset(simulation);
    simulation_solve(simulation, NULL);
}

static void activation_is_measured_afresh(void **state)
{
    Simulation *simulation = with_free(*state, RAMP, "k", 1);
    simulation_solve(simulation, NULL);
    assert_last(simulation, "p.activation", 1);
    solve_again(simulation, 4);
    assert_last(simulation, "p.activation", 0.25);
    assert_last(simulation, "twice", 8);
}

static void beats_are_counted_afresh(void **state)
{
    Simulation *simulation = with_free(*state, PUMP, "k", 3);
    simulation_solve(simulation, NULL);
    assert_last(simulation, "lv.stroke_volume", 6);
    solve_again(simulation, 1);
    assert_last(simulation, "beat", 2);
    assert_last(simulation, "lv.stroke_volume", 2);
}

static void set_the_free_parameter(void *argument)
{
    Simulation *simulation = argument;
    simulation_set_parameter(simulation, simulation->variation.values.items[0].name, 7);
}

static void a_level_and_a_lead_fix_their_parameters(void **state)
{
    assert_fails(*state, set_the_free_parameter, with_free(*state, RAMP, "level", 1), MC_BAD_INPUT,
                 "this needs the value of 'level'");
    assert_fails(*state, set_the_free_parameter, with_free(*state, RAMP, "far", 5), MC_BAD_INPUT,
                 "this needs the value of 'far'");
}

static void assert_column(const Simulation *simulation, Column wanted)
{
    Column column =
        probe_table_descriptions(simulation->probes).items[number_of(simulation, wanted.name)];
    assert_string_equal(column.unit ? column.unit : "none", wanted.unit);
    assert_int_equal(column.kind, wanted.kind);
    assert_int_equal(column.at_probe, wanted.at_probe);
}

static void columns_know_their_units_and_kinds(void **state)
{
    const Simulation *ramp = simulation_of(*state, RAMP, "output.integrals.volume=1");
    assert_column(ramp, (Column){"p.phi", "mV", COLUMN_POTENTIAL, true});
    assert_column(ramp, (Column){"p.speed", "mm/ms", COLUMN_OTHER, true});
    assert_column(ramp, (Column){"volume", "none", COLUMN_VOLUME, false});
    const Simulation *pump = simulation_of(*state, PUMP, NULL);
    assert_column(pump, (Column){"lv.volume", "µL", COLUMN_VOLUME, false});
    assert_column(pump, (Column){"lv.pressure", "kPa", COLUMN_PRESSURE, false});
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(activation_is_measured_afresh),
                                       SCOPED_TEST(beats_are_counted_afresh),
                                       SCOPED_TEST(a_level_and_a_lead_fix_their_parameters),
                                       SCOPED_TEST(columns_know_their_units_and_kinds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
