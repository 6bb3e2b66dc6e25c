/* A simulation that is advanced in pieces, and run again at other values of its parameters. */
#include "case_fixture.h"

#include <math.h>

#include "simulation/reruns.h"

/* u' = -k u + strength for t > onset, with u(0) = 1, on n cells. */
static const char CASE[] = "parameters: {k: 0.5, strength: 0, onset: 1, n: 1}\n"
                           "mesh: {box: {size: [1], cells: [n]}}\n"
                           "equations: {u: {source: '-k * u + if(onset < t, strength, 0)'}}\n"
                           "initial: {u: 1}\n"
                           "time: {end: 2, tolerance: 1e-9}\n"
                           "output: {probes: {p: [0]}}\n";

static double exact(double k, double strength, double onset, double time)
{
    return exp(-k * time) + strength / k * (1 - exp(-k * fmax(time - onset, 0)));
}

static const Case *case_of(Scope *scope, const char *setting)
{
    const char *settings[] = {"solver.kernels=tape", setting, NULL};
    return case_read(scope, case_load(scope, case_file(scope, CASE), settings));
}

static Simulation *with_free(Scope *scope, const char *name, double value)
{
    ParameterValue free = {.name = name, .value = value, .free = true};
    return simulation_new(scope, case_of(scope, NULL),
                          (Variation){.values = VIEW(ParameterValues, &free, 1)});
}

static void assert_solution(Simulation *simulation, double wanted)
{
    assert_true(fabs(simulation_state(simulation).y[0] - wanted) < 1e-6);
}

static void the_state_is_that_of_the_time_asked_for(void **state)
{
    Simulation *simulation = simulation_new(*state, case_of(*state, NULL), (Variation){0});
    simulation_start(simulation, NULL);
    for (int k = 1; k < 7; k++) {
        simulation_advance_to(simulation, 0.3 * k);
        assert_solution(simulation, exact(0.5, 0, 1, 0.3 * k));
    }
    assert_false(simulation_has_ended(simulation));
    simulation_advance_to(simulation, 100);
    assert_true(simulation_has_ended(simulation));
    assert_solution(simulation, exact(0.5, 0, 1, 2));
}

static void pauses_do_not_change_the_results(void **state)
{
    const char *methods[] = {NULL, "time={end: 2, method: bdf2, step: 0.25}",
                             "time={end: 2, method: segregated, step: 0.25}"};
    for (int m = 0; m < COUNT(methods); m++) {
        const Case *source = case_of(*state, methods[m]);
        Simulation *whole = simulation_new(*state, source, (Variation){0});
        Simulation *paused = simulation_new(*state, source, (Variation){0});
        simulation_solve(whole, NULL);
        simulation_start(paused, NULL);
        for (int k = 1; k <= 20; k++)
            simulation_advance_to(paused, 0.1 * k);
        assert_int_equal(paused->rows.count, whole->rows.count);
        assert_memory_equal(paused->rows.items, whole->rows.items,
                            sizeof(double) * (size_t)whole->rows.count);
    }
}

static void go_back(void *simulation)
{
    simulation_advance_to(simulation, 0.5);
}

static void time_cannot_go_back(void **state)
{
    Simulation *simulation = simulation_new(*state, case_of(*state, NULL), (Variation){0});
    simulation_start(simulation, NULL);
    simulation_advance_to(simulation, 1);
    assert_fails(*state, go_back, simulation, MC_BAD_INPUT, "cannot go back");
}

static void a_free_parameter_changes_without_a_build(void **state)
{
    Simulation *simulation = with_free(*state, "k", 0.5);
    const System *system = simulation->system;
    simulation_solve(simulation, NULL);
    simulation_set_parameter(simulation, "k", 2);
    simulation_reset(simulation);
    simulation_solve(simulation, NULL);
    assert_ptr_equal(simulation->system, system);
    assert_solution(simulation, exact(2, 0, 1, 2));
}

static void set_n(void *simulation)
{
    simulation_set_parameter(simulation, "n", 2);
}

static void a_parameter_that_shapes_the_problem_is_refused(void **state)
{
    assert_fails(*state, set_n, with_free(*state, "n", 1), MC_BAD_INPUT,
                 "case.yaml:2:33: this needs the value of 'n'");
    assert_fails(*state, set_n, with_free(*state, "k", 1), MC_BAD_INPUT,
                 "'n' is not a free parameter");
}

static void reruns_build_and_solve_only_what_changes(void **state)
{
    static const struct {
        double n, onset, strength;
        int builds;
        double solved_from;
    } runs[] = {{1, 1, 3, 1, 0},   {1, 1, 4, 1, 1},   {1, 1.5, 4, 1, 1}, {1, 1.5, 5, 1, 1.5},
                {1, 0.5, 5, 1, 0}, {1, 1.2, 1, 1, 1}, {2, 1, 3, 2, 0},   {2, 1, 4, 2, 1}};
    const char *names[] = {"n", "onset", "strength"};
    Reruns *reruns = reruns_new(*state, case_of(*state, NULL), VIEW(TextList, names, 3));
    for (int i = 0; i < COUNT(runs); i++) {
        Simulation *simulation =
            reruns_prepare(reruns, (double[]){runs[i].n, runs[i].onset, runs[i].strength});
        simulation_solve(simulation, reruns_recorder(reruns));
        assert_solution(simulation, exact(0.5, runs[i].strength, runs[i].onset, 2));
        assert_int_equal(reruns_builds(reruns), runs[i].builds);
        assert_true(simulation->settings.timing.start == runs[i].solved_from);
    }
}

/* With a negative onset the test always holds, and with a late one never. Neither then varies. */
static void runs_whose_tests_fall_differently_share_nothing(void **state)
{
    const char *names[] = {"onset"};
    Reruns *reruns =
        reruns_new(*state, case_of(*state, "parameters.strength=3"), VIEW(TextList, names, 1));
    const double onsets[] = {5, -1};
    for (int i = 0; i < COUNT(onsets); i++) {
        Simulation *simulation = reruns_prepare(reruns, &onsets[i]);
        simulation_solve(simulation, reruns_recorder(reruns));
        assert_solution(simulation, exact(0.5, 3, fmax(onsets[i], 0), 2));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(the_state_is_that_of_the_time_asked_for),
        SCOPED_TEST(pauses_do_not_change_the_results),
        SCOPED_TEST(time_cannot_go_back),
        SCOPED_TEST(a_free_parameter_changes_without_a_build),
        SCOPED_TEST(a_parameter_that_shapes_the_problem_is_refused),
        SCOPED_TEST(reruns_build_and_solve_only_what_changes),
        SCOPED_TEST(runs_whose_tests_fall_differently_share_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
