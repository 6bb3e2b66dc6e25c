#include "fem/operator/constraints.h"

#include <math.h>

#include "base/comm.h"
#include "fem/element/element_operator.h"

/* A formula at some nodes. */
struct Setting {
    Kernel *kernel;
    int count, groups;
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
    const Location *locations = problem->data.count ? node_locations(scratch, mesh) : NULL;
    for (int i = 0; i < nodes.count; i++) {
        int node = nodes.items[i];
        problem_site_values(problem, mesh->nodes.items[node],
                            locations ? problem_coarse_location(problem, locations[node])
                                      : (Location){0},
                            (double *)&inputs[i / LANES * width] + i % LANES, LANES);
    }
    scope_free(scratch);
}

static Setting *setting_new(Scope *scope, const Problem *problem, Expr value, IntList nodes)
{
    KernelPlan plan = {.uniforms = uniform_symbols(scope, problem),
                       .banks = {problem_site_symbols(scope, problem)}};
    problem_slacken(problem, &value, 1);
    PUSH(scope, plan.outputs, value);
    Setting setting = {.kernel = kernel_new(scope, problem->graph, &plan),
                       .count = nodes.count,
                       .groups = (nodes.count + LANES - 1) / LANES};
    setting.inputs = NEW(scope, Lanes, setting.groups * plan.banks[0].count);
    setting.values = NEW(scope, Lanes, setting.groups);
    setting.scratch = NEW(scope, Lanes, kernel_scratch_size(setting.kernel));
    fill_inputs(scope, problem, nodes, plan.banks[0].count, setting.inputs);
    return scope_copy(scope, &setting, 1, sizeof setting);
}

static void add_set_values(Scope *scope, const Layout *layout, Constraints *constraints)
{
    const Problem *problem = layout->problem;
    EACH (constraint, problem->constraints) {
        const Field *field = constraint->field;
        IntList nodes = {0};
        EACH (node, constraint->nodes) {
            int first = layout_node_unknown(layout, field, *node);
            if (first < 0)
                continue;
            int unknown = first + constraint->component;
            constraints->is_set[unknown] = true;
            PUSH(scope, constraints->set, unknown);
            PUSH(scope, nodes, *node);
        }
        Expr value =
            problem->manufactured ? field->exact->at[constraint->component] : constraint->value;
        PUSH(scope, constraints->settings, setting_new(scope, problem, value, nodes));
    }
}

/* All the rails are of one field, the displacement. */
static void add_rails(Scope *scope, const Layout *layout, Constraints *constraints)
{
    RailList rails = constraints->rails = rails_new(scope, layout, constraints->is_set);
    IntList nodes = {0};
    EACH (rail, rails)
        PUSH(scope, nodes, rail->node);
    for (int axis = 0; axis < 3 && rails.count && layout->problem->manufactured; axis++)
        PUSH(scope, constraints->settings,
             setting_new(scope, layout->problem, rails.items[0].field->exact->at[axis], nodes));
}

Constraints *constraints_new(Scope *scope, const Layout *layout)
{
    Constraints *constraints = NEW(scope, Constraints, 1);
    constraints->is_set = NEW(scope, bool, layout->size);
    add_set_values(scope, layout, constraints);
    add_rails(scope, layout, constraints);
    constraints->values = NEW(scope, double, constraints->set.count + 3 * constraints->rails.count);
    return constraints;
}

static void evaluate_settings(const Constraints *constraints, Instant instant)
{
    double *next = constraints->values;
    EACH (item, constraints->settings) {
        const Setting *setting = *item;
        const Lanes *banks[BANK_COUNT] = {setting->inputs};
        kernel_set_instant(setting->kernel, instant);
        kernel_run(setting->kernel, setting->groups, banks, setting->values, setting->scratch);
        for (int i = 0; i < setting->count; i++)
            *next++ = setting->values[i / LANES][i % LANES];
    }
}

void constraints_residual(Constraints *constraints, Instant instant, const double *y, double *rows)
{
    evaluate_settings(constraints, instant);
    for (int i = 0; i < constraints->set.count; i++) {
        int unknown = constraints->set.items[i];
        if (!isnan(rows[unknown])) /* which may be all that is left of a broken condition */
            rows[unknown] = y[unknown] - constraints->values[i];
    }
    const double *exact = constraints->values + constraints->set.count;
    for (int i = 0, count = constraints->rails.count; i < count; i++) {
        const Rail *rail = &constraints->rails.items[i];
        double gap = rail_dot(rail, rail->condition, y);
        for (int axis = 0; axis < 3; axis++)
            gap -= rail->condition.at[axis] * exact[axis * count + i];
        rail_replace(rail, gap, rows);
    }
}

void constraints_product(const Constraints *constraints, const double *x, double *rows)
{
    EACH (unknown, constraints->set)
        rows[*unknown] = x[*unknown];
    EACH (rail, constraints->rails)
        rail_replace(rail, rail_dot(rail, rail->condition, x), rows);
}

void constraints_clear(const Constraints *constraints, double *x)
{
    EACH (unknown, constraints->set)
        x[*unknown] = 0;
    EACH (rail, constraints->rails)
        rail_replace(rail, 0, x);
}

bool constraints_satisfy(const Constraints *constraints, const double *b, double *x)
{
    bool moved = constraints->rails.count > 0;
    EACH (unknown, constraints->set) {
        x[*unknown] = b[*unknown];
        moved |= b[*unknown] != 0;
    }
    EACH (rail, constraints->rails)
        rail_replace(rail,
                     rail_dot(rail, rail->direction, b) - rail_dot(rail, rail->condition, x) +
                         rail_dot(rail, rail->direction, x),
                     x);
    return ranks_any(moved);
}
