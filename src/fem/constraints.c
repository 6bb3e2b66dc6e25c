#include "fem/constraints.h"

#include "fem/pass.h"

typedef struct {
    Kernel *kernel;
    int count, groups;
    Lanes *positions, *values, *scratch;
} Setting;

struct Constraints {
    LIST(Setting) settings;
    IntList unknowns;
    double *values;
};

static Setting setting_new(Scope *scope, const Problem *problem, Expr value, IntList nodes)
{
    int dimension = problem->mesh->dimension;
    KernelPlan plan = {.uniforms = uniform_symbols(scope, problem)};
    for (int axis = 0; axis < dimension; axis++)
        PUSH(scope, plan.banks[0], problem->geometry.position[axis]);
    problem_slacken(problem, &value, 1);
    PUSH(scope, plan.outputs, value);
    Setting setting = {.kernel = kernel_new(scope, problem->graph, &plan),
                       .count = nodes.count,
                       .groups = (nodes.count + LANES - 1) / LANES};
    setting.positions = NEW(scope, Lanes, setting.groups * dimension);
    setting.values = NEW(scope, Lanes, setting.groups);
    setting.scratch = NEW(scope, Lanes, kernel_scratch_size(setting.kernel));
    for (int i = 0; i < nodes.count; i++)
        for (int axis = 0; axis < dimension; axis++)
            setting.positions[i / LANES * dimension + axis][i % LANES] =
                problem->mesh->nodes.items[nodes.items[i]].at[axis];
    return setting;
}

Constraints *constraints_new(Scope *scope, const Layout *layout)
{
    const Problem *problem = layout->problem;
    Constraints *constraints = NEW(scope, Constraints, 1);
    EACH (constraint, problem->constraints) {
        const Field *field = constraint->field;
        const Space *space = layout_space(layout, field);
        IntList nodes = {0};
        EACH (node, constraint->nodes)
            if (space->numbers[*node] >= 0) {
                PUSH(scope, nodes, *node);
                PUSH(scope, constraints->unknowns,
                     space->first + field->components * space->numbers[*node] +
                         constraint->component);
            }
        Expr value =
            problem->manufactured ? field->exact->at[constraint->component] : constraint->value;
        PUSH(scope, constraints->settings, setting_new(scope, problem, value, nodes));
    }
    constraints->values = NEW(scope, double, constraints->unknowns.count);
    return constraints;
}

IntList constraints_unknowns(const Constraints *constraints)
{
    return constraints->unknowns;
}

const double *constraints_values(Constraints *constraints, Instant instant)
{
    double *next = constraints->values;
    EACH (setting, constraints->settings) {
        const Lanes *banks[BANK_COUNT] = {setting->positions};
        kernel_set_instant(setting->kernel, instant);
        kernel_run(setting->kernel, setting->groups, banks, setting->values, setting->scratch);
        for (int i = 0; i < setting->count; i++)
            *next++ = setting->values[i / LANES][i % LANES];
    }
    return constraints->values;
}
