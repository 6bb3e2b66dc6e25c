#include "physics/fibres/harmonic.h"

#include <math.h>

#include "case/setup.h"
#include "mesh/data.h"
#include "solve/nonlinear/steady.h"

enum { COMPONENTS = 4 };
typedef struct {
    const Mesh *mesh;
    MeshData data;
    int *counts;
} Averages;

static void add_to_node(void *context, const Sample *sample)
{
    const Averages *averages = context;
    int node = mesh_cell_nodes(averages->mesh, sample->cell)[sample->point];
    double *mean = data_at_site(&averages->data, node);
    for (int i = 0; i < COMPONENTS; i++)
        if (!isfinite(sample->values[i]))
            return; /* at a straight corner of a cell */
    int count = ++averages->counts[node];
    for (int i = 0; i < COMPONENTS; i++)
        mean[i] = count == 1 ? sample->values[i] : mean[i] + (sample->values[i] - mean[i]) / count;
}

MeshData harmonic_solve(Scope *scope, const Mesh *mesh, CellSet cells, IntList zeros, IntList ones)
{
    Scope *scratch = scope_child(scope);
    Problem *problem = problem_new(scratch, mesh);
    Field *field = problem_field(problem, (Field){.name = "the potential of the fibre rule",
                                                  .degree = mesh->degree,
                                                  .cells = cells,

                                                  .typical = 1,
                                                  .diagonal = DIAGONAL_DEFINITE});
    Value gradient = formula(with(names_root(problem->graph), "u", field->value), "grad(u)");
    problem_term(problem, (Term){field, over_cells(cells), .flux = gradient});
    PUSH(scratch, problem->dirichlet, (Dirichlet){field, 0, zeros, .value = EXPR_ZERO});
    PUSH(scratch, problem->dirichlet, (Dirichlet){field, 0, ones, .value = problem->load});
    SteadyState solution = steady_state(scratch, problem, KERNELS_TAPE);
    const DofMap *dofmap = solution.dofmap;

    Expr wanted[COMPONENTS] = {field->value.at[0], gradient.at[0], gradient.at[1], gradient.at[2]};
    QuadratureRule nodes[SHAPE_COUNT];
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        nodes[shape] = nodes_as_rule(scratch, shape, mesh->degree);
    Averages averages = {mesh,
                         {.components = COMPONENTS,
                          .given = mesh->nodes.count,
                          .values = data_missing(scope, mesh->nodes.count, COMPONENTS)},
                         NEW(scratch, int, mesh->nodes.count)};
    sampler_sweep(sampler_new(scratch, dofmap, (ExprList){wanted, COMPONENTS, COMPONENTS}, false),
                  cells, nodes, (State){{.load = 1}, solution.y, solution.y}, add_to_node,
                  &averages);
    scope_free(scratch);
    return averages.data;
}
