#include "fem/element/qfunction.h"

#include <math.h>
#include <string.h>

ExprList uniform_symbols(Scope *scope, const Problem *problem)
{
    const Expr own[] = {problem->time, problem->shift, problem->load, problem->slack,
                        problem->not_a_number};
    ExprList symbols = {0};
    for (int i = 0; i < COUNT(own); i++)
        PUSH(scope, symbols, own[i]);
    EACH (parameter, problem_whole(problem)->parameters)
        PUSH(scope, symbols, parameter->symbol);
    return symbols;
}

void kernel_set_instant(Kernel *kernel, const Problem *problem, Instant instant)
{
    const double own[] = {instant.time, instant.shift, instant.load, instant.slack, NAN};
    double *values = kernel_uniforms(kernel);
    memcpy(values, own, sizeof own);
    for (int i = COUNT(own); i < kernel_uniform_count(kernel); i++)
        values[i] = *problem_whole(problem)->parameters.items[i - COUNT(own)].value;
    kernel_set_uniforms(kernel, values);
}

/* Substitutes Grad u = J^-T (reference gradient of u), where J is the Jacobian of the cell's map.
 * The symbols of a gradient then stand for the reference gradient. */
static void pull_back(Scope *scope, const QFunctionInputs *inputs, ExprList values)
{
    const Problem *problem = inputs->problem;
    Graph *graph = problem->graph;
    ExprMap map = {0};
    EACH (variable, inputs->variables)
        for (int order = 0; order < 2; order++) {
            const Expr *gradient = variable_jet(*variable, order) + 1;
            for (int j = 0; j < 3 && gradient[j]; j++) {
                Expr sum = EXPR_ZERO;
                for (int i = 0; i < 3; i++)
                    sum = expr_add(
                        graph, sum,
                        expr_multiply(graph, problem->geometry.inverse[i][j], gradient[i]));
                PUSH(scope, map, (ExprPair){gradient[j], sum});
            }
        }
    expr_substitute(graph, values.items, values.count, map);
}

/* Appends the entries of a jet from the first to the last that is not zero, if there is one. */
static void add_argument(Scope *scope, KernelArgumentList *arguments, ExprList *bank,
                         KernelArgument argument, const Expr *jet)
{
    int first = 0, end = JET_SIZE;
    while (end > 0 && !jet[end - 1])
        end--;
    while (first < end && !jet[first])
        first++;
    if (first == end)
        return;
    argument.first_derivative = first;
    argument.derivatives = end - first;
    argument.position = bank->count;
    PUSH(scope, *arguments, argument);
    for (int derivative = first; derivative < end; derivative++)
        PUSH(scope, *bank, jet[derivative]);
}

/* A gradient is taken whole if any of it is used. */
static void add_inputs(Scope *scope, QFunction *qfunction, ExprList *bank, VariableList variables,
                       const bool *used)
{
    for (int v = 0; v < variables.count; v++)
        for (int order = 0; order < 2; order++) {
            const Expr *jet = variable_jet(variables.items[v], order);
            bool uses_gradient = false;
            for (int derivative = 1; derivative < JET_SIZE; derivative++)
                uses_gradient |= jet[derivative] && used[jet[derivative]];
            Row wanted = {used[jet[0]] ? jet[0] : EXPR_ZERO};
            if (uses_gradient)
                memcpy(wanted + 1, jet + 1, sizeof(Expr) * (JET_SIZE - 1));
            add_argument(scope, &qfunction->inputs, bank,
                         (KernelArgument){.variable = v, .order = order}, wanted);
        }
}

QFunction *qfunction_of_values(Scope *scope, const QFunctionInputs *inputs, ExprList values)
{
    const Problem *problem = inputs->problem;
    Scope *temporary = scope_child(scope);
    QFunction *qfunction = NEW(scope, QFunction, 1);
    KernelPlan plan = {.uniforms = uniform_symbols(temporary, problem), .outputs = values};
    plan.outputs.items = scope_copy(temporary, values.items, (size_t)values.count, sizeof(Expr));
    pull_back(temporary, inputs, plan.outputs);

    ExprList reached = expr_reachable(problem->graph, temporary, plan.outputs.items, values.count);
    bool *used = NEW(temporary, bool, graph_size(problem->graph));
    EACH (expr, reached)
        used[*expr] = true;
    add_inputs(scope, qfunction, &plan.banks[BANK_VARIABLES], inputs->variables, used);
    plan.banks[BANK_GEOMETRY] = inputs->geometry.symbols;
    plan.banks[BANK_FACTORS] = inputs->factors;
    plan.banks[BANK_TANGENT] = inputs->tangent;
    plan.banks[BANK_INVERSES] = inputs->geometry.inverses;
    qfunction->kernel = kernel_new(scope, problem->graph, &plan);
    qfunction->input_width = plan.banks[BANK_VARIABLES].count;
    qfunction->output_width = values.count;
    scope_free(temporary);
    return qfunction;
}

/* w (source v + flux . Grad v) = (w source) v + (w J^-1 flux) . (reference gradient of v) */
static void apply_weight(const Problem *problem, const Row row, Row weighted)
{
    Graph *graph = problem->graph;
    const GeometrySymbols *geometry = &problem->geometry;
    weighted[0] = expr_multiply(graph, geometry->weight, row[0]);
    for (int i = 0; i < 3; i++) {
        Expr sum = EXPR_ZERO;
        for (int j = 0; j < 3; j++) {
            Expr factor = expr_multiply(graph, geometry->weight, geometry->inverse[i][j]);
            sum = expr_add(graph, sum, expr_multiply(graph, factor, row[1 + j]));
        }
        weighted[1 + i] = sum;
    }
}

QFunction *qfunction_of_rows(Scope *scope, const QFunctionInputs *inputs, Row *rows)
{
    return qfunction_of_rows_and_values(scope, inputs, rows, (ExprList){0});
}

QFunction *qfunction_of_rows_and_values(Scope *scope, const QFunctionInputs *inputs, Row *rows,
                                        ExprList more)
{
    KernelArgumentList arguments = {0};
    ExprList values = {0};
    for (int variable = 0; variable < inputs->variables.count; variable++) {
        Row weighted = {rows[variable][0]};
        if (inputs->variables.items[variable].role != ROLE_STATE)
            apply_weight(inputs->problem, rows[variable], weighted);
        add_argument(scope, &arguments, &values, (KernelArgument){.variable = variable}, weighted);
    }
    EACH (value, more)
        PUSH(scope, values, *value);
    QFunction *qfunction = qfunction_of_values(scope, inputs, values);
    qfunction->outputs = arguments;
    return qfunction;
}
