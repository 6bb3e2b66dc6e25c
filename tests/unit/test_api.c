/* The public functions, as a program that embeds the library calls them. */
#include <math.h>

#include "case_fixture.h"

static const char CASE[] = "mesh: {box: {size: [4], cells: [4]}}\n"
                           "electrics:\n"
                           "  diffusivity: 1\n"
                           "  cell: {model: aliev-panfilov}\n"
                           "  stimuli: [{in: x < 1, duration: 2, rate: 50}]\n"
                           "time: {end: 20, method: backward-euler, step: 1}\n"
                           "solver: {kernels: tape}\n"
                           "output: {probes: {far: [4]}}\n";

typedef struct {
    int heard[MC_ERROR + 1], steps, max_steps;
    char last[400];
} Ear;

static void hear(void *context, mc_channel channel, const char *line)
{
    Ear *ear = context;
    ear->heard[channel]++;
    snprintf(ear->last, sizeof ear->last, "%s", line);
}

static bool count_step(void *context, double time, double end)
{
    Ear *ear = context;
    assert_true(time == ++ear->steps && end == 20);
    return ear->steps != ear->max_steps;
}

static const char *read_result(Scope *scope, const char *folder, const char *name)
{
    enum { MAX = 10000 };
    char *text = NEW(scope, char, MAX + 1);
    FILE *file = fopen(text_format(scope, "%s/%s", folder, name), "r");
    assert_non_null(file);
    assert_in_range(fread(text, 1, MAX, file), 1, MAX - 1);
    fclose(file);
    return text;
}

static void a_case_that_cannot_be_opened_is_null_and_explained(void **state)
{
    Ear ear = {0};
    mc_case *opened = *state;
    assert_int_equal(mc_case_open(case_file(*state, CASE), (const char *[]){"time.ned=1", NULL},
                                  &(mc_listener){hear, NULL, &ear}, &opened),
                     MC_BAD_INPUT);
    assert_null(opened);
    assert_int_equal(ear.heard[MC_ERROR], 1);
    assert_contains(ear.last, "did you mean 'end'");
    mc_case_close(opened);
}

static void a_case_can_be_stopped_and_resumed(void **state)
{
    Ear ear = {.max_steps = 3};
    const char *folder = scratch_path(*state, "out");
    mc_case *opened;
    assert_int_equal(mc_case_open(case_file(*state, CASE), NULL,
                                  &(mc_listener){hear, count_step, &ear}, &opened),
                     MC_DONE);
    assert_int_equal(mc_run(opened, folder), MC_FAILED);
    assert_contains(ear.last, "interrupted at t = 3 ms");
    assert_contains(read_result(*state, folder, "summary.json"), "\"interrupted\"");

    ear = (Ear){.steps = 3};
    assert_int_equal(mc_check_jacobian(opened), MC_DONE);
    assert_int_equal(mc_resume(opened, folder), MC_DONE);
    assert_int_equal(ear.steps, 20);
    assert_int_equal(ear.heard[MC_ERROR] + ear.heard[MC_WARNING], 0);
    assert_contains(read_result(*state, folder, "summary.json"), "\"done\"");
    mc_case_close(opened);
}

static void open_cases_do_not_disturb_each_other(void **state)
{
    const char *path = case_file(*state, CASE), *folder = scratch_path(*state, "out"), *probes[3];
    mc_case *cases[2];
    assert_int_equal(mc_case_open(path, NULL, NULL, &cases[0]), MC_DONE);
    assert_int_equal(
        mc_case_open(path, (const char *[]){"electrics.diffusivity=2", NULL}, NULL, &cases[1]),
        MC_DONE);
    for (int i = 0; i < 3; i++) {
        mc_allow_overwrite(cases[i % 2], true);
        assert_int_equal(mc_run(cases[i % 2], folder), MC_DONE);
        probes[i] = read_result(*state, folder, "probes.csv");
    }
    assert_string_equal(probes[0], probes[2]);
    assert_string_not_equal(probes[0], probes[1]);
    mc_case_close(cases[0]);
    mc_case_close(cases[1]);
}

static void text_goes_to_the_listener(void **state)
{
    Ear ear = {0};
    mc_listener listener = {hear, NULL, &ear};
    assert_int_equal(mc_mesh_info(case_file(*state, CASE), NULL, true, &listener), MC_DONE);
    assert_int_equal(ear.heard[MC_TEXT], 1);
    assert_contains(ear.last, "\"nodes\": 5");
    assert_int_equal(mc_models("pasive", &listener), MC_BAD_INPUT);
    assert_contains(ear.last, "did you mean 'passive'");
}

/* One passive cell has F = phi' + (phi - rest) / time_constant. */
static void the_system_is_the_cases_equation(void **state)
{
    Ear ear = {0};
    mc_case *opened;
    mc_system *system;
    const char *path = case_file(*state, "electrics: {cell: {model: passive, time_constant: 4}}\n"
                                         "initial: {phi: -60}\n"
                                         "time: {end: 1}\n"
                                         "solver: {kernels: tape}\n");
    assert_int_equal(mc_case_open(path, NULL, &(mc_listener){hear, NULL, &ear}, &opened), MC_DONE);
    assert_int_equal(mc_system_open(opened, &system), MC_DONE);
    assert_int_equal(mc_system_size(system), 1);
    assert_string_equal(mc_system_field(system, 0), "phi");
    assert_null(mc_system_field(system, 1));

    double y, rate = 3, x = 2, result;
    mc_system_initial(system, &y);
    assert_int_equal(mc_system_apply(system, &x, &result), MC_BAD_INPUT);
    assert_contains(ear.last, "mc_system_linearise");
    assert_int_equal(mc_system_linearise(system, 0, 10, &y, &rate), MC_DONE);
    assert_int_equal(mc_system_residual(system, 0, &y, &rate, &result), MC_DONE);
    assert_true(result == 3 + 20.0 / 4);
    assert_int_equal(mc_system_apply(system, &x, &result), MC_DONE);
    assert_true(result == (10 + 1.0 / 4) * x);
    assert_int_equal(mc_system_residual(system, 0, &(double){NAN}, &rate, &result), MC_FAILED);
    mc_system_close(system);
    mc_case_close(opened);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(a_case_that_cannot_be_opened_is_null_and_explained),
        SCOPED_TEST(a_case_can_be_stopped_and_resumed),
        SCOPED_TEST(open_cases_do_not_disturb_each_other),
        SCOPED_TEST(the_system_is_the_cases_equation),
        SCOPED_TEST(text_goes_to_the_listener),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
