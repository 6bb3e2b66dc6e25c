#include "fem/operator/constraints.h"

#include <math.h>

#include "base/comm.h"
#include "fem/element/element_operator.h"

/* A formula at some nodes. */
struct DirichletValues {
    Kernel *kernel;
    int count, batches;
    Lanes *inputs, *values, *scratch;
};

/* A cell that has each node, and the node's place in it. */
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
    Scope *scratch = scope_child(scope);
    const Location *locations = problem->coefficients.count ? node_locations(scratch, mesh) : NULL;
    for (int i = 0; i < nodes.count; i++) {
        int node = nodes.items[i];
        problem_site_values(problem, mesh->nodes.items[node],
                            locations ? problem_coarse_location(problem, locations[node])
                                      : (Location){0},
                            (double *)&inputs[i / LANES * width] + i % LANES, LANES);
    }
    scope_free(scratch);
}

static DirichletValues *setting_new(Scope *scope, const Problem *problem, Expr value, IntList nodes)
{
    KernelPlan plan = {.uniforms = uniform_symbols(scope, problem),
                       .banks = {problem_site_symbols(scope, problem)}};
    problem_slacken(problem, &value, 1);
    PUSH(scope, plan.outputs, value);
    DirichletValues given = {.kernel = kernel_new(scope, problem->graph, &plan),
                             .count = nodes.count,
                             .batches = (nodes.count + LANES - 1) / LANES};
    given.inputs = NEW(scope, Lanes, given.batches * plan.banks[0].count);
    given.values = NEW(scope, Lanes, given.batches);
    given.scratch = NEW(scope, Lanes, kernel_scratch_size(given.kernel));
    fill_inputs(scope, problem, nodes, plan.banks[0].count, given.inputs);
    return scope_copy(scope, &given, 1, sizeof given);
}

static void add_set_values(Scope *scope, const DofMap *dofmap, Constraints *constraints)
{
    const Problem *problem = dofmap->problem;
    EACH (constraint, problem->dirichlet) {
        const Field *field = constraint->field;
        IntList nodes = {0};
        EACH (node, constraint->nodes) {
            int first = dofmap_node_dof(dofmap, field, *node);
            if (first < 0)
                continue;
            int dof = first + constraint->component;
            constraints->is_dirichlet[dof] = true;
            PUSH(scope, constraints->set, dof);
            PUSH(scope, nodes, *node);
        }
        Expr value =
            problem->manufactured ? field->exact->at[constraint->component] : constraint->value;
        PUSH(scope, constraints->given_values, setting_new(scope, problem, value, nodes));
    }
}

/* All the rails are of one field, the displacement. */
static void add_normal_rows(Scope *scope, const DofMap *dofmap, Constraints *constraints)
{
    NormalRowList normal_rows = constraints->normal_rows =
        normal_rows_new(scope, dofmap, constraints->is_dirichlet);
    IntList nodes = {0};
    EACH (normal_row, normal_rows)
        PUSH(scope, nodes, normal_row->node);
    for (int axis = 0; axis < 3 && normal_rows.count && dofmap->problem->manufactured; axis++)
        PUSH(scope, constraints->given_values,
             setting_new(scope, dofmap->problem, normal_rows.items[0].field->exact->at[axis],
                         nodes));
}

Constraints *constraints_new(Scope *scope, const DofMap *dofmap)
{
    Constraints *constraints = NEW(scope, Constraints, 1);
    constraints->problem = dofmap->problem;
    constraints->is_dirichlet = NEW(scope, bool, dofmap->size);
    add_set_values(scope, dofmap, constraints);
    add_normal_rows(scope, dofmap, constraints);
    constraints->values =
        NEW(scope, double, constraints->set.count + 3 * constraints->normal_rows.count);
    return constraints;
}

static void evaluate_settings(const Constraints *constraints, Instant instant)
{
    double *next = constraints->values;
    EACH (item, constraints->given_values) {
        const DirichletValues *given = *item;
        const Lanes *banks[BANK_COUNT] = {given->inputs};
        kernel_set_instant(given->kernel, constraints->problem, instant);
        kernel_run(given->kernel, given->batches, banks, given->values, given->scratch);
        for (int i = 0; i < given->count; i++)
            *next++ = given->values[i / LANES][i % LANES];
    }
}

void constraints_residual(Constraints *constraints, Instant instant, const double *y, double *rows)
{
    evaluate_settings(constraints, instant);
    for (int i = 0; i < constraints->set.count; i++) {
        int dof = constraints->set.items[i];
        if (!isnan(rows[dof])) /* which may be all that is left of a broken condition */
            rows[dof] = y[dof] - constraints->values[i];
    }
    const double *exact = constraints->values + constraints->set.count;
    for (int i = 0, count = constraints->normal_rows.count; i < count; i++) {
        const NormalRow *normal_row = &constraints->normal_rows.items[i];
        double gap = normal_row_dot(normal_row, normal_row->condition, y);
        for (int axis = 0; axis < 3; axis++)
            gap -= normal_row->condition.at[axis] * exact[axis * count + i];
        normal_row_replace(normal_row, gap, rows);
    }
}

void constraints_product(const Constraints *constraints, const double *x, double *rows)
{
    EACH (dof, constraints->set)
        rows[*dof] = x[*dof];
    EACH (normal_row, constraints->normal_rows)
        normal_row_replace(normal_row, normal_row_dot(normal_row, normal_row->condition, x), rows);
}

void constraints_clear(const Constraints *constraints, double *x)
{
    EACH (dof, constraints->set)
        x[*dof] = 0;
    EACH (normal_row, constraints->normal_rows)
        normal_row_replace(normal_row, 0, x);
}

bool constraints_satisfy(const Constraints *constraints, const double *b, double *x)
{
    bool moved = constraints->normal_rows.count > 0;
    EACH (dof, constraints->set) {
        x[*dof] = b[*dof];
        moved |= b[*dof] != 0;
    }
    EACH (normal_row, constraints->normal_rows)
        normal_row_replace(normal_row,
                           normal_row_dot(normal_row, normal_row->direction, b) -
                               normal_row_dot(normal_row, normal_row->condition, x) +
                               normal_row_dot(normal_row, normal_row->direction, x),
                           x);
    return comm_any(moved);
}
