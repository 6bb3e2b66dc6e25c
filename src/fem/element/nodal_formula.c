#include "fem/element/nodal_formula.h"

#include "fem/element/qfunction.h"

/* For each node, a cell that has it and its reference coordinates there. */
static Location *node_locations(Scope *scope, const Mesh *mesh)
{
    Location *locations = NEW(scope, Location, mesh->nodes.count);
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        Shape shape = mesh->cells.items[cell].shape;
        for (int a = 0; a < shape_node_count(shape, mesh->degree); a++)
            locations[mesh_cell_nodes(mesh, cell)[a]] =
                (Location){cell, shape_node(shape, mesh->degree, a)};
    }
    return locations;
}

static void fill_inputs(Scope *scope, const Problem *problem, IntList nodes, int width,
                        Lanes *inputs)
{
    const Mesh *mesh = problem->mesh;
    Scope *temporary = scope_child(scope);
    const Location *locations =
        problem->coefficients.count ? node_locations(temporary, mesh) : NULL;
    for (int i = 0; i < nodes.count; i++) {
        int node = nodes.items[i];
        Location location = {0};
        if (locations)
            location = problem_coarse_location(problem, locations[node]);
        double *lane = (double *)&inputs[i / LANES * width] + i % LANES;
        problem_site_values(problem, mesh->nodes.items[node], location, lane, LANES);
    }
    scope_free(temporary);
}

NodalFormula nodal_formula_new(Scope *scope, const Problem *problem, Expr formula, IntList nodes)
{
    problem_slacken(problem, &formula, 1);
    ExprList symbols = problem_site_symbols(scope, problem);
    KernelPlan plan = {.uniforms = uniform_symbols(scope, problem),
                       .banks = {symbols},
                       .outputs = VIEW(ExprList, &formula, 1)};
    NodalFormula made = {.problem = problem,
                         .kernel = kernel_new(scope, problem->graph, &plan),
                         .batches = (nodes.count + LANES - 1) / LANES};
    made.inputs = NEW(scope, Lanes, made.batches * symbols.count);
    made.values = NEW(scope, Lanes, made.batches);
    made.scratch = NEW(scope, Lanes, kernel_scratch_size(made.kernel));
    fill_inputs(scope, problem, nodes, symbols.count, made.inputs);
    return made;
}

void nodal_formula_evaluate(const NodalFormula *formula, Instant instant)
{
    const Lanes *banks[BANK_COUNT] = {formula->inputs};
    kernel_set_instant(formula->kernel, formula->problem, instant);
    kernel_run(formula->kernel, formula->batches, banks, formula->values, formula->scratch);
}
