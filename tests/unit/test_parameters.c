/* Parameters change between evaluations, and nothing is built again. The problem is
 * -(k u')' + k u = 0 on two linear elements of length 1, with u(0) = g and the initial value g x.
 */
#include "support.h"

#include <math.h>

#include "fem/evaluate/initial_values.h"
#include "fem/operator/system.h"

enum { NODES = 3 };

typedef struct {
    double k, g;
    Problem *problem;
    Field *u;
    System *system;
    int dofs[NODES]; /* at x = 0, 1 and 2 */
} Bar;

static const Instant INSTANT = {.load = 1};

static Bar *bar_new(Scope *scope)
{
    const Mesh *mesh = mesh_box(scope, SHAPE_LINE, (double[3]){2}, (int[3]){2});
    Bar *bar = NEW(scope, Bar, 1);
    Problem *problem = bar->problem = problem_new(scope, mesh);
    Graph *graph = problem->graph;
    Expr k = problem_parameter(problem, "k", &bar->k), g = problem_parameter(problem, "g", &bar->g);
    Field *u = bar->u =
        problem_field(problem, (Field){.name = "u", .kind = FIELD_CONTINUOUS, .degree = 1});
    u->initial = value_scalar(expr_multiply(graph, g, problem->geometry.position[0]));
    const Expr *jet = u->jets[0][0][0];
    problem_term(problem,
                 (Term){.field = u,
                        .domain = over_cells(NULL),
                        .source = value_scalar(expr_multiply(graph, k, jet[0])),
                        .flux = {.type = VECTOR, .at = {expr_multiply(graph, k, jet[1])}}});
    Dirichlet left = {.field = u, .value = g};
    for (int node = 0; node < NODES; node++)
        if (mesh->nodes.items[node].at[0] == 0)
            PUSH(scope, left.nodes, node);
    PUSH(scope, problem->dirichlet, left);
    bar->system = system_new(scope, dofmap_new(scope, problem), KERNELS_TAPE);
    for (int node = 0; node < NODES; node++)
        bar->dofs[lround(mesh->nodes.items[node].at[0])] =
            dofmap_node_dof(bar->system->dofmap, u, node);
    return bar;
}

static void assert_at_nodes(const Bar *bar, const double *vector, const double expected[NODES])
{
    for (int x = 0; x < NODES; x++)
        assert_true(fabs(vector[bar->dofs[x]] - expected[x]) < 1e-13);
}

/* For u = 1 the flux is 0, and a row is k times the integral of its hat function. */
static void assert_residual_follows(Bar *bar)
{
    const double ones[NODES] = {1, 1, 1}, rate[NODES] = {0};
    for (int trial = 0; trial < 3; trial++) {
        bar->k = 3 * trial;
        bar->g = 5 - trial;
        double residual[NODES];
        assert_true(system_residual(bar->system, INSTANT, ones, rate, residual));
        assert_at_nodes(bar, residual, (double[]){1 - bar->g, bar->k, bar->k / 2});
    }
}

static void the_residual_and_a_dirichlet_value_follow(void **state)
{
    assert_residual_follows(bar_new(*state));
}

static void initial_values_follow(void **state)
{
    Bar *bar = bar_new(*state);
    for (int g = 0; g < 3; g++) {
        double y[NODES] = {0};
        bar->g = g;
        state_initial(*state, bar->system->dofmap, INSTANT, y);
        assert_at_nodes(bar, y, (double[]){0, g, 2 * g});
    }
}

static void the_jacobian_follows_when_it_is_linearised_again(void **state)
{
    Bar *bar = bar_new(*state);
    const double ones[NODES] = {1, 1, 1};
    double product[NODES];
    bar->k = 2;
    system_linearise(bar->system, INSTANT, ones, ones, NULL);
    bar->k = 6;
    system_product(bar->system, ones, product);
    assert_at_nodes(bar, product, (double[]){1, 2, 1});
    system_linearise(bar->system, INSTANT, ones, ones, NULL);
    system_product(bar->system, ones, product);
    assert_at_nodes(bar, product, (double[]){1, 6, 3});
}

/* The older kernels do not read it, and a subproblem that is older than it does. */
static void a_parameter_may_be_added_after_kernels_were_made(void **state)
{
    Bar *bar = bar_new(*state);
    const Problem *subproblem =
        problem_subproblem(bar->problem, bar->problem->fields, OTHERS_FROZEN);
    const DofMap *dofmap = dofmap_of_subproblem(*state, bar->system->dofmap, subproblem);
    double value = 1;
    Expr late = problem_parameter(bar->problem, "late", &value);
    assert_residual_follows(bar);

    Sampler *sampler = sampler_over(*state, dofmap, VIEW(ExprList, &late, 1), over_cells(NULL));
    const double y[NODES] = {0};
    double integral;
    value = 7;
    sampler_integrate(sampler, (State){INSTANT, y, y}, &integral);
    assert_true(fabs(integral - 2 * value) < 1e-13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(the_residual_and_a_dirichlet_value_follow),
        SCOPED_TEST(initial_values_follow),
        SCOPED_TEST(the_jacobian_follows_when_it_is_linearised_again),
        SCOPED_TEST(a_parameter_may_be_added_after_kernels_were_made),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
