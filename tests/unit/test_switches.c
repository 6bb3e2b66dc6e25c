/* The switches that a method gives to piecewise equations and to jumps. */
#include "case_fixture.h"

#include <math.h>

/* a fills until it is 1. b counts the times that a passes 0.5, and c those that it passes 0.25. */
static const char CASE[] = "circulation:\n"
                           "  unknowns: {a: 0, b: 0, c: 0}\n"
                           "  equations: ['rate(a) = if(a < 1, 1, 0)', rate(b) = 0, rate(c) = 0]\n"
                           "  events:\n"
                           "    - {when: a > 0.5, set: {b: b + 1}}\n"
                           "    - {when: a > 0.25, set: {c: c + 1}}\n"
                           "time: {end: 2}\n";

static void assert_fields(Scope *scope, const Problem *problem, const char *wanted)
{
    TextList names = {0};
    EACH (field, problem->fields)
        PUSH(scope, names, (*field)->name);
    assert_string_equal(text_join(scope, names, ", "), wanted);
}

static void physics_declares_no_switch(void **state)
{
    Problem *problem = problem_of(*state, case_load(*state, case_file(*state, CASE), NULL));
    assert_fields(*state, problem, "a, b, c");
    assert_int_equal(problem->state_events.count, 0);
}

/* Checkpoints rely on the names and on their order. */
static void the_switches_of_jumps_follow_those_of_tests(void **state)
{
    Simulation *adaptive = simulation_of(*state, CASE, NULL);
    assert_fields(*state, adaptive->system->problem, "a, b, c, switch 1, switch 2, switch 4");
    Simulation *fixed = simulation_of(*state, CASE, "time={end: 2, method: bdf2, step: 0.1}");
    assert_fields(*state, fixed->system->problem, "a, b, c, switch 1, switch 3");
}

static void a_test_is_located_and_a_jump_happens_once(void **state)
{
    Simulation *simulation = simulation_of(*state, CASE, NULL);
    simulation_solve(simulation, NULL);
    const double *y = simulation_state(simulation).y;
    for (int i = 0; i < 3; i++)
        assert_true(fabs(y[i] - 1) < 1e-8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(physics_declares_no_switch),
                                       SCOPED_TEST(the_switches_of_jumps_follow_those_of_tests),
                                       SCOPED_TEST(a_test_is_located_and_a_jump_happens_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
