/* The values of stimuli and electrodes stay free parameters, and each new value is checked. */
#include "case_fixture.h"

#include <math.h>

/* Without a leak, phi rises by the rate times the duration with each pulse. */
static const char TRAIN[] =
    "parameters: {q: 1}\n"
    "electrics:\n"
    "  cell: {model: passive, rest: 0, time_constant: 1e12}\n"
    "  stimuli: [{rate: 3, start: 0.5, duration: 0.5, period: 1, count: q}]\n"
    "time: {end: 5, tolerance: 1e-9}\n";

/* With no intracellular conduction the cable is a resistor of 4 mm / (2 mS/mm) = 2 kOhm mm^2. */
static const char CABLE[] = "parameters: {q: 1}\n"
                            "mesh: {box: {size: [4], cells: [2]}}\n"
                            "electrics:\n"
                            "  model: bidomain\n"
                            "  surface_to_volume: 2\n"
                            "  capacitance: 0.5\n"
                            "  conductivity: {intracellular: 0, extracellular: 2}\n"
                            "  cell: {model: passive, time_constant: 1}\n"
                            "time: {end: 2, tolerance: 1e-9}\n";

/* Builds at q = 1, with q free. The settings may be NULL. */
static Simulation *with_free_q(Scope *scope, const char *text, const char *one, const char *other)
{
    const char *settings[] = {one, other, NULL};
    const Case *source = case_read(scope, case_load(scope, case_file(scope, text), settings));
    ParameterValue q = {.name = "q", .value = 1, .free = true};
    return simulation_new(scope, source,
                          (Variation){.values = VIEW(ParameterValues, &q, 1), .tape = true});
}

static void reset(void *simulation)
{
    simulation_reset(simulation);
}

static double final_value(Simulation *simulation, double q, const char *column)
{
    simulation_set_parameter(simulation, "q", q);
    simulation_reset(simulation);
    simulation_solve(simulation, NULL);
    TextList columns = probe_table_columns(simulation->probes);
    int index = text_pick(simulation->scope, column, columns, (Place){0});
    assert_true(index >= 0);
    return simulation_last_row(simulation)[index];
}

static void assert_refused(Simulation *simulation, double q, const char *words)
{
    simulation_set_parameter(simulation, "q", q);
    assert_fails(simulation->scope, reset, simulation, MC_BAD_INPUT, words);
}

static void the_count_of_a_train_is_free(void **state)
{
    Simulation *simulation = with_free_q(*state, TRAIN, NULL, NULL);
    assert_true(fabs(final_value(simulation, 3, "phi") - 3 * 1.5) < 1e-6);
    assert_true(fabs(final_value(simulation, 2, "phi") - 2 * 1.5) < 1e-6);
    assert_refused(simulation, 2.5, "'count' is 2.5; give a whole number");
}

static void every_value_of_a_pulse_is_free(void **state)
{
    Simulation *simulation = with_free_q(
        *state, TRAIN,
        "electrics.stimuli=[{rate: 3 * q, start: q / 4, duration: q / 2, period: q, count: 1,"
        " time_constant: q, reverse_after: q / 4}]",
        NULL);
    double wanted = 6 * 2 * (1 - 2 * exp(-0.25) + exp(-0.5));
    assert_true(fabs(final_value(simulation, 2, "phi") - wanted) < 1e-6);
    assert_refused(simulation, -1, "'duration' is not above 0");
}

/* V = V0 exp(-t / ((R + 2) C)) */
static void the_values_of_a_capacitor_are_free(void **state)
{
    Simulation *simulation =
        with_free_q(*state, CABLE,
                    "electrics.electrodes=[{at: xmin, potential: 0}, {name: c, at: xmax,"
                    " capacitor: {capacitance: q, voltage: 10 * q, resistance: q * q}}]",
                    NULL);
    assert_true(fabs(final_value(simulation, 2, "c.voltage") - 20 * exp(-2.0 / 12)) < 1e-5);
    assert_refused(simulation, 0, "'capacitance' is 0; give a number above 0");
}

/* The current at xmax ends at t = q, and so balances the other only for q = 1. */
static void currents_must_balance_at_each_value(void **state)
{
    const char *electrodes = "electrics.electrodes=[{at: xmin, current_density: 3, duration: 1},"
                             " {at: xmax, current_density: -3, duration: q}]";
    const char *refinements[] = {NULL, "electrics.refine=1"};
    for (int i = 0; i < COUNT(refinements); i++) {
        Simulation *simulation = with_free_q(*state, CABLE, electrodes, refinements[i]);
        assert_refused(simulation, 1.01, "add up to -3 uA at t = 1.00113 ms");
    }
}

static void the_conductor_must_conduct_at_each_value(void **state)
{
    Simulation *simulation =
        with_free_q(*state, CABLE, "electrics.conductivity.extracellular=q", NULL);
    assert_refused(simulation, 0, "neither space conducts");
}

static void set_q(void *simulation)
{
    simulation_set_parameter(simulation, "q", 2);
}

static void pacing_fixes_its_parameters(void **state)
{
    Simulation *simulation = with_free_q(
        *state, TRAIN, "electrics.cell.pace={beats: 2, period: 2, duration: 1, rate: q}", NULL);
    assert_fails(*state, set_q, simulation, MC_BAD_INPUT, "needs the value of 'q'");
    assert_true(fabs(final_value(simulation, 1, "phi") - (2 + 1.5)) < 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(the_count_of_a_train_is_free),
                                       SCOPED_TEST(every_value_of_a_pulse_is_free),
                                       SCOPED_TEST(the_values_of_a_capacitor_are_free),
                                       SCOPED_TEST(currents_must_balance_at_each_value),
                                       SCOPED_TEST(the_conductor_must_conduct_at_each_value),
                                       SCOPED_TEST(pacing_fixes_its_parameters)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
