/* Turns formulas in the fields' symbols into a kernel on the reference cell. */
#include <math.h>
#include <string.h>

#include "fem/element/element_operator.h"

ExprList uniform_symbols(Scope *scope, const Problem *problem)
{
    const Expr own[] = {problem->time, problem->shift, problem->load, problem->slack,
                        problem->not_a_number};
    ExprList symbols = {0};
    for (int i = 0; i < COUNT(own); i++)
        PUSH(scope, symbols, own[i]);
    EACH (parameter, problem->parameters)
        PUSH(scope, symbols, parameter->symbol);
    return symbols;
}

void kernel_set_instant(Kernel *kernel, const Problem *problem, Instant instant)
{
    const double own[] = {instant.time, instant.shift, instant.load, instant.slack, NAN};
    double *values = kernel_uniforms(kernel);
    memcpy(values, own, sizeof own);
    for (int i = COUNT(own); i < kernel_uniform_count(kernel); i++)
        values[i] = *problem->parameters.items[i - COUNT(own)].value;
    kernel_set_uniforms(kernel, values);
}

/* Grad = inverse^T (reference gradient); the gradient's symbols then stand for the latter. */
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

/* Adds a port for the slots from the first to the last that is not zero, if there is one. */
static void add_argument(Scope *scope, KernelArgumentList *arguments, ExprList *bank,
                         KernelArgument argument, const Expr *slots)
{
    int end = JET_SIZE;
    while (end > 0 && !slots[end - 1])
        end--;
    while (argument.first_slot < end && !slots[argument.first_slot])
        argument.first_slot++;
    argument.slots = end - argument.first_slot;
    argument.position = bank->count;
    for (int slot = argument.first_slot; slot < end; slot++)
        PUSH(scope, *bank, slots[slot]);
    if (argument.slots)
        PUSH(scope, *arguments, argument);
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
    for (int variable = 0; variable < inputs->variables.count; variable++)
        for (int order = 0; order < 2; order++) {
            const Expr *slots = variable_jet(inputs->variables.items[variable], order);
            Row wanted = {used[slots[0]] ? slots[0] : EXPR_ZERO};
            for (int slot = 1; slot < JET_SIZE; slot++)
                for (int other = 1; other < JET_SIZE; other++)
                    if (slots[other] && used[slots[other]])
                        wanted[slot] = slots[slot];
            add_argument(scope, &qfunction->inputs, &plan.banks[1],
                         (KernelArgument){.variable = variable, .order = order}, wanted);
        }
    plan.banks[0] = geometry_symbols(temporary, problem, inputs->measure);
    plan.banks[2] = inputs->factors;
    plan.banks[FLOAT_BANK] = inputs->tangent;
    plan.banks[COMMON_BANK] = inverse_symbols(temporary, problem);
    qfunction->kernel = kernel_new(scope, problem->graph, &plan);
    qfunction->input_width = plan.banks[1].count;
    qfunction->output_width = values.count;
    scope_free(temporary);
    return qfunction;
}

/* source v + flux . Grad v = source v + (inverse flux) . (reference gradient of v) */
static void weigh(const Problem *problem, const Row row, Row weighed)
{
    Graph *graph = problem->graph;
    const GeometrySymbols *geometry = &problem->geometry;
    weighed[0] = expr_multiply(graph, geometry->weight, row[0]);
    for (int i = 0; i < 3; i++) {
        Expr sum = EXPR_ZERO;
        for (int j = 0; j < 3; j++) {
            Expr factor = expr_multiply(graph, geometry->weight, geometry->inverse[i][j]);
            sum = expr_add(graph, sum, expr_multiply(graph, factor, row[1 + j]));
        }
        weighed[1 + i] = sum;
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
        Row weighed = {rows[variable][0]};
        if (inputs->variables.items[variable].role != ROLE_STATE)
            weigh(inputs->problem, rows[variable], weighed);
        add_argument(scope, &arguments, &values, (KernelArgument){.variable = variable}, weighed);
    }
    EACH (value, more)
        PUSH(scope, values, *value);
    QFunction *qfunction = qfunction_of_values(scope, inputs, values);
    qfunction->outputs = arguments;
    return qfunction;
}
