/* Turns formulas in the fields' symbols into a kernel on the reference cell. */
#include <math.h>

#include "fem/element/element_operator.h"

ExprList uniform_symbols(Scope *scope, const Problem *problem)
{
    Expr symbols[] = {problem->time, problem->shift, problem->load, problem->slack,
                      problem->not_a_number};
    return (ExprList){scope_copy(scope, symbols, COUNT(symbols), sizeof(Expr)), COUNT(symbols),
                      COUNT(symbols)};
}

void kernel_set_instant(Kernel *kernel, Instant instant)
{
    kernel_set_uniforms(kernel,
                        (double[]){instant.time, instant.shift, instant.load, instant.slack, NAN});
}

/* Grad = inverse^T (reference gradient); the gradient's symbols then stand for the latter. */
static void pull_back(Scope *scope, const StageInputs *inputs, ExprList values)
{
    const Problem *problem = inputs->problem;
    Graph *graph = problem->graph;
    ExprMap map = {0};
    EACH (channel, inputs->channels)
        for (int order = 0; order < 2; order++) {
            const Expr *gradient = channel_slots(*channel, order) + 1;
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
static void add_port(Scope *scope, PortList *ports, ExprList *bank, Port port, const Expr *slots)
{
    int end = SLOTS;
    while (end > 0 && !slots[end - 1])
        end--;
    while (port.first_slot < end && !slots[port.first_slot])
        port.first_slot++;
    port.slots = end - port.first_slot;
    port.position = bank->count;
    for (int slot = port.first_slot; slot < end; slot++)
        PUSH(scope, *bank, slots[slot]);
    if (port.slots)
        PUSH(scope, *ports, port);
}

Stage *stage_of_values(Scope *scope, const StageInputs *inputs, ExprList values)
{
    const Problem *problem = inputs->problem;
    Scope *temporary = scope_child(scope);
    Stage *stage = NEW(scope, Stage, 1);
    KernelPlan plan = {.uniforms = uniform_symbols(temporary, problem), .outputs = values};
    plan.outputs.items = scope_copy(temporary, values.items, (size_t)values.count, sizeof(Expr));
    pull_back(temporary, inputs, plan.outputs);

    ExprList reached = expr_reachable(problem->graph, temporary, plan.outputs.items, values.count);
    bool *used = NEW(temporary, bool, graph_size(problem->graph));
    EACH (expr, reached)
        used[*expr] = true;
    for (int channel = 0; channel < inputs->channels.count; channel++)
        for (int order = 0; order < 2; order++) {
            const Expr *slots = channel_slots(inputs->channels.items[channel], order);
            Row wanted = {used[slots[0]] ? slots[0] : EXPR_ZERO};
            for (int slot = 1; slot < SLOTS; slot++)
                for (int other = 1; other < SLOTS; other++)
                    if (slots[other] && used[slots[other]])
                        wanted[slot] = slots[slot];
            add_port(scope, &stage->inputs, &plan.banks[1],
                     (Port){.channel = channel, .order = order}, wanted);
        }
    plan.banks[0] = geometry_symbols(temporary, problem, inputs->measure);
    plan.banks[2] = inputs->factors;
    plan.banks[NARROW_BANK] = inputs->tangent;
    plan.banks[COMMON_BANK] = inverse_symbols(temporary, problem);
    stage->kernel = kernel_new(scope, problem->graph, &plan);
    stage->input_width = plan.banks[1].count;
    stage->output_width = values.count;
    scope_free(temporary);
    return stage;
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

Stage *stage_of_rows(Scope *scope, const StageInputs *inputs, Row *rows)
{
    return stage_of_rows_and_values(scope, inputs, rows, (ExprList){0});
}

Stage *stage_of_rows_and_values(Scope *scope, const StageInputs *inputs, Row *rows, ExprList more)
{
    PortList ports = {0};
    ExprList values = {0};
    for (int channel = 0; channel < inputs->channels.count; channel++) {
        Row weighed = {rows[channel][0]};
        if (inputs->channels.items[channel].role != ROLE_STATE)
            weigh(inputs->problem, rows[channel], weighed);
        add_port(scope, &ports, &values, (Port){.channel = channel}, weighed);
    }
    EACH (value, more)
        PUSH(scope, values, *value);
    Stage *stage = stage_of_values(scope, inputs, values);
    stage->outputs = ports;
    return stage;
}
