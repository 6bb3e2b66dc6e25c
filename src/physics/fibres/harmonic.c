#include "physics/fibres/harmonic.h"

#include <math.h>

#include "case/setup.h"
#include "fem/evaluate/sampler.h"
#include "mesh/data.h"

typedef struct {
    Scope *scope; /* of the result; the problem has a child of it */
    const Problem *problem;
    CellSet cells;
    Expr sampled[POTENTIAL_COMPONENTS];
    MeshData *result;
    int *sample_counts; /* [node] */
} Harmonic;

/* Updates the running mean at a node with the values that one of its cells gives. */
static void add_to_node(void *context, const Sample *sample)
{
    const Harmonic *harmonic = context;
    for (int i = 0; i < POTENTIAL_COMPONENTS; i++)
        if (!isfinite(sample->values[i]))
            return; /* the cell's map is singular at a straight corner */
    int node = mesh_cell_nodes(harmonic->problem->mesh, sample->cell)[sample->point];
    double *mean = data_at_site(harmonic->result, node);
    int count = ++harmonic->sample_counts[node];
    for (int i = 0; i < POTENTIAL_COMPONENTS; i++)
        mean[i] = count == 1 ? sample->values[i] : mean[i] + (sample->values[i] - mean[i]) / count;
}

static void sample_at_nodes(void *context, SteadyState solution)
{
    Harmonic *harmonic = context;
    Scope *scratch = harmonic->problem->scope;
    const Mesh *mesh = harmonic->problem->mesh;
    int node_count = mesh->nodes.count;
    *harmonic->result =
        (MeshData){.components = POTENTIAL_COMPONENTS,
                   .given = node_count,
                   .values = data_missing(harmonic->scope, node_count, POTENTIAL_COMPONENTS)};
    harmonic->sample_counts = NEW(scratch, int, node_count);

    QuadratureRule nodes[SHAPE_COUNT];
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++)
        nodes[shape] = nodes_as_rule(scratch, shape, mesh->degree);
    ExprList sampled = VIEW(ExprList, harmonic->sampled, POTENTIAL_COMPONENTS);
    State state = {{.load = 1}, solution.y, solution.y};
    sampler_sweep(sampler_new(scratch, solution.dofmap, sampled, false), harmonic->cells, nodes,
                  state, add_to_node, harmonic);
    scope_free(scratch);
}

/* The weak form is int Grad u . Grad w dV = 0, for all w that vanish at the Dirichlet nodes. */
SteadyStep harmonic_pose(Scope *scope, const Mesh *mesh, CellSet cells, IntList zeros, IntList ones,
                         MeshData *result)
{
    Scope *scratch = scope_child(scope);
    Problem *problem = problem_new(scratch, mesh);
    Field *u = problem_field(problem, (Field){.name = "the potential of the fibre rule",
                                              .degree = mesh->degree,
                                              .cells = cells,
                                              .typical = 1,
                                              .diagonal = DIAGONAL_DEFINITE});
    Value gradient = formula(with(names_root(problem->graph), "u", u->value), "grad(u)");
    problem_term(problem, (Term){.field = u, .domain = over_cells(cells), .flux = gradient});
    PUSH(scratch, problem->dirichlet, (Dirichlet){.field = u, .nodes = zeros, .value = EXPR_ZERO});
    PUSH(scratch, problem->dirichlet,
         (Dirichlet){.field = u, .nodes = ones, .value = problem->load});

    Harmonic *harmonic = NEW(scratch, Harmonic, 1);
    *harmonic =
        (Harmonic){.scope = scope,
                   .problem = problem,
                   .cells = cells,
                   .sampled = {u->value.at[0], gradient.at[0], gradient.at[1], gradient.at[2]},
                   .result = result};
    return (SteadyStep){
        .problem = problem, .on_tape = true, .use = sample_at_nodes, .context = harmonic};
}
