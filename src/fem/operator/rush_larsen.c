#include "fem/operator/rush_larsen.h"

#include <limits.h>
#include <math.h>
#include <omp.h>

#include "base/clock.h"
#include "base/simd.h"
#include "expr/derive.h"

/* A QFunction whose outputs are the new values, over one of the system's element groups. */
typedef struct {
    const ElementGroup *group;
    const QFunction *qfunction;
    ElementOperator *element_op;
} Sweep;

struct RushLarsen {
    System *system;
    LIST(Sweep) sweeps;
    Workspace *workspaces;
};

typedef struct {
    Scope *scope;
    const System *system;
    FieldList fields;
    const bool *tested;
    bool gates_first;
} Plan;

static bool is_stepped(const Plan *plan, Variable variable)
{
    EACH (field, plan->fields)
        if (*field == variable.space->field)
            return variable.role == ROLE_STATE;
    return false;
}

static Expr derivative(Graph *graph, Expr expr, Expr symbol)
{
    ExprPair direction = {symbol, EXPR_ONE};
    expr_derive(graph, &expr, 1, VIEW(ExprMap, &direction, 1), &expr);
    return expr;
}

/* The value of a symbol at which a row holds. If the row is not linear in it, this is one of
 * Newton's steps from its latest value. */
static Expr root_of(Graph *graph, Expr row, Expr symbol)
{
    Expr slope = derivative(graph, row, symbol);
    Expr root = expr_subtract(graph, symbol, expr_divide(graph, row, slope));
    ExprPair from_zero = {symbol, EXPR_ZERO};
    if (!expr_depends(graph, slope, symbol))
        expr_substitute(graph, &root, 1, VIEW(ExprMap, &from_zero, 1));
    return root;
}

/* (exp(slope dt) - 1) / slope, or its limit dt where the slope is 0. */
static Expr effective_step(const Problem *problem, Expr slope)
{
    Graph *graph = problem->graph;
    Expr step = expr_divide(graph, EXPR_ONE, problem->shift);
    if (slope == EXPR_ZERO)
        return step;
    Expr growth = expr_unary(graph, OP_EXPM1, expr_multiply(graph, slope, step));
    return expr_select(graph, growth, expr_divide(graph, growth, slope), step);
}

/* Fills in the new values of the states, and returns those that the other fields see. */
static ExprMap step_states(const Plan *plan, const Integrand *integrand, Row *values)
{
    const Problem *problem = plan->system->problem;
    Graph *graph = problem->graph;
    ExprMap seen = {0};
    for (int v = 0; v < integrand->variables.count; v++) {
        Variable variable = integrand->variables.items[v];
        Expr state = variable_jet(variable, 0)[0], rate = variable_jet(variable, 1)[0];
        if (!is_stepped(plan, variable) || !expr_depends(graph, integrand->rows[v][0], rate))
            continue;
        Expr change = root_of(graph, integrand->rows[v][0], rate);
        Expr slope = derivative(graph, change, state);
        values[v][0] =
            expr_add(graph, state, expr_multiply(graph, change, effective_step(problem, slope)));
        if (!plan->gates_first || !expr_depends(graph, slope, state))
            PUSH(plan->scope, seen, (ExprPair){state, values[v][0]});
    }
    return seen;
}

static void solve_algebraic_fields(const Plan *plan, const Integrand *integrand, ExprMap seen,
                                   Row *values)
{
    Graph *graph = plan->system->problem->graph;
    for (int v = 0; v < integrand->variables.count; v++) {
        Variable variable = integrand->variables.items[v];
        if (!is_stepped(plan, variable) || values[v][0])
            continue;
        values[v][0] = root_of(graph, integrand->rows[v][0], variable_jet(variable, 0)[0]);
        expr_substitute(graph, values[v], 1, seen);
    }
}

/* The value, or NaN where a tested requirement fails. */
static Expr guarded(const Plan *plan, const Integrand *integrand, Expr value)
{
    const Problem *problem = plan->system->problem;
    const DofMap *dofmap = plan->system->dofmap;
    EACH (holds, integrand->guards) {
        FieldList used = fields_used(plan->scope, problem, *holds);
        bool tested = true;
        EACH (field, used)
            tested &= plan->tested[dofmap_space(dofmap, *field) - dofmap->spaces.items];
        if (tested)
            value = expr_select(problem->graph, *holds, value, problem->not_a_number);
    }
    return value;
}

/* NULL if the integrand has none of the fields' equations. */
static QFunction *qfunction_of(const Plan *plan, const Integrand *integrand)
{
    VariableList variables = integrand->variables;
    int first = 0;
    while (first < variables.count && !is_stepped(plan, variables.items[first]))
        first++;
    if (first == variables.count)
        return NULL;
    Row *values = NEW(plan->scope, Row, variables.count);
    ExprMap seen = step_states(plan, integrand, values);
    solve_algebraic_fields(plan, integrand, seen, values);
    values[first][0] = guarded(plan, integrand, values[first][0]);
    QFunctionInputs inputs = {
        .problem = plan->system->problem, .geometry = integrand->geometry, .variables = variables};
    return qfunction_of_rows(plan->scope, &inputs, values);
}

static void allocate_workspaces(Scope *scope, RushLarsen *method)
{
    int dofs = 0;
    size_t scratch = 0;
    EACH (sweep, method->sweeps) {
        dofs = sweep->group->size > dofs ? sweep->group->size : dofs;
        if (element_op_scratch_size(sweep->element_op) > scratch)
            scratch = element_op_scratch_size(sweep->element_op);
    }
    method->workspaces = NEW(scope, Workspace, method->system->threads);
    for (int thread = 0; thread < method->system->threads; thread++)
        method->workspaces[thread] = workspace_new(scope, dofs, scratch);
}

RushLarsen *rush_larsen_new(Scope *scope, System *system, FieldList fields, const bool *tested,
                            bool gates_first)
{
    Plan plan = {.scope = scope,
                 .system = system,
                 .fields = fields,
                 .tested = tested,
                 .gates_first = gates_first};
    RushLarsen *method = NEW(scope, RushLarsen, 1);
    method->system = system;
    KernelList kernels = {0};
    EACH (integrand, system->integrands) {
        QFunction *qfunction = qfunction_of(&plan, *integrand);
        if (!qfunction || !qfunction->output_width)
            continue;
        PUSH(scope, kernels, qfunction->kernel);
        EACH (integral, system->integrals)
            if ((*integral)->integrand == *integrand)
                PUSH(scope, method->sweeps,
                     (Sweep){(*integral)->group, qfunction,
                             element_op_new(scope, (*integral)->group, qfunction)});
    }
    double start = clock_seconds();
    if (system->native)
        system_compile(system, kernels); /* if it cannot, they stay on the tape */
    system->seconds[PHASE_COMPILE] += clock_seconds() - start;
    allocate_workspaces(scope, method);
    return method;
}

/* The first dof whose new value in the scratch is not finite. */
static int find_undefined(const Sweep *sweep, int batch, const Workspace *work)
{
    const ElementGroup *group = sweep->group;
    const QFunction *qfunction = sweep->qfunction;
    EACH (argument, qfunction->outputs)
        for (int point = 0; point < group->rules[0].count; point++) {
            const int *dofs = group_dofs(group, batch, group->starts[argument->variable] + point);
            const Lanes *values =
                &work->scratch[point * qfunction->output_width + argument->position];
            for (int lane = 0; lane < LANES; lane++)
                if (!isfinite((*values)[lane]))
                    return dofs[lane];
        }
    return group_dofs(group, batch, group->states_start)[0];
}

/* Returns the first dof whose new value is not finite, or INT_MAX. */
static int step_batch(const Sweep *sweep, int batch, const Workspace *work, double *y,
                      const double *rate)
{
    const ElementGroup *group = sweep->group;
    const QFunction *qfunction = sweep->qfunction;
    EACH (argument, qfunction->inputs)
        group_gather(group, batch, group->starts[argument->variable],
                     group->starts[argument->variable + 1], argument->order ? rate : y,
                     work->vectors[argument->order]);
    element_op_evaluate(sweep->element_op, batch, work, NULL, work->scratch);
    int points = group->rules[0].count;
    size_t count = (size_t)points * (size_t)qfunction->output_width * LANES;
    if (!all_finite((const double *)work->scratch, count))
        return find_undefined(sweep, batch, work);
    EACH (argument, qfunction->outputs)
        for (int point = 0; point < points; point++) {
            int dof = group->starts[argument->variable] + point;
            const Lanes *values =
                &work->scratch[point * qfunction->output_width + argument->position];
            group_store_one(group, batch, dof, values, y);
        }
    return INT_MAX;
}

int rush_larsen_step(RushLarsen *method, Instant instant, double *y, const double *rate)
{
    double start = clock_seconds();
    int undefined = INT_MAX, threads = method->system->threads;
    EACH (sweep, method->sweeps)
        kernel_set_instant(sweep->qfunction->kernel, method->system->problem, instant);
#pragma omp parallel if (threads > 1) num_threads(threads) reduction(min : undefined)
    EACH (sweep, method->sweeps) {
        const Workspace *work = &method->workspaces[omp_get_thread_num()];
#pragma omp for schedule(static)
        for (int batch = 0; batch < sweep->group->batches; batch++) {
            int own = step_batch(sweep, batch, work, y, rate);
            undefined = own < undefined ? own : undefined;
        }
    }
    method->system->seconds[PHASE_STATES] += clock_seconds() - start;
    return undefined == INT_MAX ? -1 : undefined;
}
