/* The check of the Jacobian must itself be able to fail. */
#include "case_fixture.h"

#include "commands/jacobian_check.h"

static const char CASE[] = "mesh: {box: {size: [4, 2], cells: [2, 1]}}\n"
                           "electrics:\n"
                           "  model: bidomain\n"
                           "  diffusivity: {intracellular: [2, 0.2], extracellular: [3, 0.8]}\n"
                           "  cell: {model: aliev-panfilov}\n"
                           "mechanics:\n"
                           "  material: {model: neo-hooke, mu: 7, bulk: 50, isochoric: true}\n"
                           "  active: {model: nash-panfilov, k: 0.05}\n"
                           "  boundary: [{at: xmin, displacement: [0, 0]}]\n"
                           "time: {end: 1}\n";

/* The residual is that of the case, and the linearisation that of the case with the setting. */
static BlockChecks check_against(Scope *scope, const char *setting)
{
    System *system = simulation_of(scope, CASE, NULL)->system;
    const System *other = simulation_of(scope, CASE, setting)->system;
    assert_int_equal(system->integrands.count, other->integrands.count);
    for (int i = 0; i < system->integrands.count; i++) {
        Integrand *own = system->integrands.items[i];
        const Integrand *wrong = other->integrands.items[i];
        assert_int_equal(own->tangent_width, wrong->tangent_width);
        assert_int_equal(own->factors_width, wrong->factors_width);
        own->qfunctions[QFUNCTION_LINEARISE]->kernel =
            wrong->qfunctions[QFUNCTION_LINEARISE]->kernel;
    }
    return jacobian_check(scope, system, 0.5);
}

static const char *wrong_blocks(Scope *scope, BlockChecks checks)
{
    TextList names = {0};
    EACH (check, checks)
        if (!check->agrees)
            PUSH(scope, names, text_format(scope, "%s/%s", check->equation, check->unknown));
    return text_join(scope, names, " ");
}

static void an_exact_jacobian_passes(void **state)
{
    BlockChecks checks = check_against(*state, NULL);
    assert_true(checks.count > 10);
    assert_string_equal(wrong_blocks(*state, checks), "");
}

static void an_entry_that_is_slightly_wrong_is_found_in_its_block(void **state)
{
    static const char *const faults[][2] = {
        {"mechanics.active.k=0.050005", "tension/phi all/(solved for)"},
        {"mechanics.material.mu=7.001", "displacement/displacement all/(solved for)"},
        {"electrics.diffusivity.extracellular=[3.001, 0.8]",
         "phi_e/phi_e phi_e/displacement all/(solved for)"}};
    for (int i = 0; i < COUNT(faults); i++)
        assert_string_equal(wrong_blocks(*state, check_against(*state, faults[i][0])),
                            faults[i][1]);
}

static void report_a_fault(void *scope)
{
    jacobian_report(scope, check_against(scope, "mechanics.active.k=0.06"));
}

static void a_wrong_entry_is_an_unmet_expectation(void **state)
{
    assert_fails(*state, report_a_fault, *state, MC_UNMET, "blocks differ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(an_exact_jacobian_passes),
        SCOPED_TEST(an_entry_that_is_slightly_wrong_is_found_in_its_block),
        SCOPED_TEST(a_wrong_entry_is_an_unmet_expectation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
