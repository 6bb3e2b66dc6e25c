/* `electrics.refine: 0` keeps to one mesh. Here the fields are put on two meshes that are the same,
 * so that every coupling crosses between them, and the system must be that of one mesh. */
#include "case_fixture.h"

#include <math.h>

#include "fem/form/refinement.h"
#include "physics/physics.h"

static const char CASE[] =
    "mesh: {box: {size: [4, 2], cells: [2, 2]}}\n"
    "electrics:\n"
    "  model: bidomain\n"
    "  diffusivity: {intracellular: [2, 0.2], extracellular: [3, 0.8]}\n"
    "  stress_assisted: 0.01\n"
    "  cell: {model: aliev-panfilov}\n"
    "  currents: [{model: stretch-sigmoid}]\n"
    "  electrodes: [{at: xmax, potential: 3 * y}]\n"
    "mechanics:\n"
    "  formulation: three-field\n"
    "  material: {model: neo-hooke, mu: 7, bulk: 50, isochoric: true}\n"
    "  active: {model: nash-panfilov, k: 0.05 + recovery}\n"
    "  boundary: [{at: xmin, displacement: [0, 0]}, {at: ymax, pressure: 1}]\n"
    "time: {end: 1}\n";

static System *system_on(Scope *scope, int meshes, const char *setting)
{
    const YamlNode *root =
        case_load(scope, case_file(scope, CASE), (const char *[]){setting, NULL});
    Problem *problem = problem_of(scope, root);
    if (meshes == 2) {
        for (Field **field = problem->fields.items; !text_equal((*field)->name, "displacement");
             field++)
            (*field)->fine = true;
        problem_refine(problem, problem->mesh, 0);
    }
    return system_new(scope, dofmap_new(scope, problem), KERNELS_TAPE);
}

/* F, J x, and S x, one after another. */
static double *evaluate(Scope *scope, System *system)
{
    int size = system->dofmap->size;
    double *y = NEW(scope, double, size), *rate = NEW(scope, double, size);
    double *x = NEW(scope, double, size), *results = NEW(scope, double, 3 * size);
    for (int i = 0; i < size; i++) {
        y[i] = 0.05 * sin(i * i);
        rate[i] = cos(3 * i);
        x[i] = sin(7 * i + 1);
    }
    Instant instant = {.time = 0.5, .shift = 2, .load = 1};
    assert_true(system_residual(system, instant, y, rate, results));
    system_linearise(system, instant, y, rate, NULL);
    system_apply(system, x, results + size);
    system_product(system, x, results + 2 * size);
    return results;
}

static void two_equal_meshes_give_the_system_of_one(void **state)
{
    static const char *const settings[] = {NULL, "mesh.box.element=tri", "electrics.states=nodes",
                                           "electrics.mass=lumped",
                                           "mechanics.formulation=displacement"};
    for (int k = 0; k < COUNT(settings); k++) {
        System *one = system_on(*state, 1, settings[k]), *two = system_on(*state, 2, settings[k]);
        assert_int_equal(one->dofmap->size, two->dofmap->size);
        assert_true(two->propagating.count > one->propagating.count);
        const double *expected = evaluate(*state, one), *found = evaluate(*state, two);
        for (int i = 0; i < 3 * one->dofmap->size; i++)
            assert_true(fabs(found[i] - expected[i]) <= 1e-11 * (1 + fabs(expected[i])));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(two_equal_meshes_give_the_system_of_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
