/* What building a problem leaves undone: it solves nothing, and it fixes a free parameter only if
 * the problem's structure depends on the value. */
#include "case_fixture.h"

#include <math.h>

#include "case/evaluate.h"
#include "simulation/initialise.h"

static Physics *physics_of(Scope *scope, const char *text, ParameterValues values)
{
    const YamlNode *root = case_load(scope, case_file(scope, text), (const char *[]){NULL});
    return physics_new(scope, &case_read(scope, root)->physics, values, 0);
}

/* Builds the case with a free parameter `a` of that value. */
static bool is_fixed(Scope *scope, double value, const char *text)
{
    ParameterValues values = {0};
    PUSH(scope, values, (ParameterValue){.name = "a", .value = value, .free = true});
    Physics *physics =
        physics_of(scope, text_format(scope, "parameters: {a: 1}\n%s", text), values);
    solve_steady_steps(physics->fibre_steps, KERNELS_TAPE);
    physics_build(physics);
    return values.items[0].fixed;
}

#define LINE "mesh: {box: {size: 1, cells: 2}}\n"
#define SQUARE "mesh: {box: {size: [1, 1], cells: [2, 2]}}\n"
#define VENTRICLE "mesh: {ellipsoid: {cells: [1, 4, 8]}}\n"
#define TIME "time: {end: 1}\n"
#define LAPLACE "equations: {u: {flux: grad(u), boundary: [{at: all, value: 0}]}}\n"

static void coefficients_and_boundary_values_stay_free(void **state)
{
    assert_false(is_fixed(*state, 1, LINE TIME "equations: {u: {flux: a * grad(u), source: a}}"));
    assert_false(is_fixed(*state, 1,
                          LINE "equations: {u: {flux: grad(u), source: a,"
                               " boundary: [{at: xmin, value: a}, {at: xmax, flux: a}]}}"));
    assert_false(is_fixed(*state, 1,
                          SQUARE "stokes: {viscosity: a, body_force: [a, 0],"
                                 " boundary: [{at: ymin, velocity: [a, 0]}]}"));
    assert_false(is_fixed(*state, 1, SQUARE LAPLACE "fibres: {fibre: [cos(a), sin(a), 0]}"));
}

static void what_decides_the_structure_is_fixed(void **state)
{
    assert_true(is_fixed(*state, 1, "mesh: {box: {size: a, cells: 2}}\n" LAPLACE));
    assert_true(is_fixed(*state, 1, LINE LAPLACE "regions: {left: x < a / 2}"));
    assert_true(is_fixed(*state, 1, VENTRICLE LAPLACE "fibres: {rule: {helix: [a, -a]}}"));
    /* Only for a = 0 does this have the free constant that `zero_mean` requires. */
    assert_true(is_fixed(*state, 0,
                         LINE "equations: {u: {flux: grad(u), source: -a * u, zero_mean: true}}"));
    /* Only for a = 0 does this velocity lie in the plane. */
    assert_true(is_fixed(
        *state, 0, SQUARE "stokes: {viscosity: 1, boundary: [{at: ymin, velocity: [0, 0, a]}]}"));
}

static bool is_fixed_by_rate(Scope *scope, double value, const char *rate)
{
    const char *path = scratch_path(scope, "model.yaml");
    output_write(scope, path,
                 text_format(scope,
                             "kind: cell\nparameters: {c: 0}\n"
                             "states: {phi: {initial: -80, rate: \"%s\"}}\n",
                             rate));
    return is_fixed(scope, value,
                    text_format(scope, TIME "electrics: {cell: {file: %s, c: a}}", path));
}

static void a_parameter_that_hides_a_singularity_is_fixed(void **state)
{
    assert_false(is_fixed_by_rate(*state, 2, "c * (phi - 15) / (1 - exp(15 - phi))"));
    assert_false(is_fixed_by_rate(*state, 15, "(phi - c) / (1 - exp((c - phi) / 10))"));
    assert_false(is_fixed_by_rate(*state, 10, "(phi - 15) / (1 - exp((15 - phi) / c))"));
    assert_true(is_fixed_by_rate(*state, 15, "(phi - c) / (1 - exp(15 - phi))"));
    assert_true(is_fixed_by_rate(*state, 0.1, "(phi - 15) / (1 - exp(1.5 - c * phi))"));
}

static void a_conductance_of_a_built_in_model_stays_free(void **state)
{
    assert_false(is_fixed(*state, 4, TIME "electrics: {cell: {model: beeler-reuter, g_Na: a}}"));
    assert_false(
        is_fixed(*state, 4e-5, TIME "electrics: {cell: {model: ten-tusscher-panfilov, g_CaL: a}}"));
}

/* Between the faces of a slab the potential is linear, so at the first cell's centre it is 1/8. */
static void a_fibre_rule_poses_its_problems(void **state)
{
    Physics *physics = physics_of(*state,
                                  "mesh: {box: {size: [1, 1, 1], cells: [4, 1, 1]}}\n"
                                  "fibres: {rule: {endo: xmin, epi: xmax, base: zmax}}\n" LAPLACE,
                                  (ParameterValues){0});
    assert_int_equal(physics->fibre_steps.count, 1);
    solve_steady_steps(physics->fibre_steps, KERNELS_TAPE);
    const Setup *setup = &physics->setup;
    double depth = value_in_cell(setup, formula(setup->given, "rule.depth").at[0], 0);
    assert_true(fabs(depth - 0.125) < 1e-9);

    physics = physics_of(*state, "mesh: {biventricle: {spacing: 20}}\nfibres: {rule: {}}\n" LAPLACE,
                         (ParameterValues){0});
    assert_int_equal(physics->fibre_steps.count, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(coefficients_and_boundary_values_stay_free),
        SCOPED_TEST(what_decides_the_structure_is_fixed),
        SCOPED_TEST(a_parameter_that_hides_a_singularity_is_fixed),
        SCOPED_TEST(a_conductance_of_a_built_in_model_stays_free),
        SCOPED_TEST(a_fibre_rule_poses_its_problems),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
