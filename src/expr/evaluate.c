#include "expr/evaluate.h"

#include <math.h>

#include "expr/store.h"

static double apply(ExprNode node, const double *results, NanRule rule)
{
    double operands[3] = {0};
    for (int i = 0; i < op_arity(node.op); i++) {
        operands[i] = results[node.operands[i]];
        bool is_branch = node.op == OP_SELECT && i > 0;
        if (rule == NAN_IS_MISSING && isnan(operands[i]) && !is_branch)
            return NAN;
    }
    return op_apply(node.op, operands[0], operands[1], operands[2]);
}

/* Operands have lower numbers than their users, so one pass in rising order is enough. */
double expr_evaluate(const Graph *graph, Expr expr, ExprList symbols, const double *values,
                     NanRule rule)
{
    Scope *scope = scope_child(graph_scope(graph));
    double *results = NEW(scope, double, expr + 1);
    ExprList needed = expr_reachable(graph, scope, &expr, 1);
    EACH (each, needed)
        results[*each] = NAN;
    for (int i = 0; i < symbols.count; i++)
        if (symbols.items[i] <= expr)
            results[symbols.items[i]] = values[i];
    EACH (each, needed) {
        ExprNode node = expr_node(graph, *each);
        if (node.op == OP_CONSTANT)
            results[*each] = node.value;
        else if (node.op != OP_SYMBOL)
            results[*each] = apply(node, results, rule);
    }
    double result = results[expr];
    scope_free(scope);
    return result;
}

static bool passes_infinity(Op op, int operand)
{
    switch (op) {
    case OP_DIVIDE:
        return operand == 0;
    case OP_SELECT:
        return operand != 0;
    case OP_EXP:
    case OP_EXPM1:
    case OP_TANH:
    case OP_ATAN:
    case OP_ATAN2:
    case OP_ERF:
    case OP_POWER:
    case OP_MIN:
    case OP_MAX:
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL:
        return false;
    default:
        return true;
    }
}

bool expr_is_infinite(const Graph *graph, Expr expr)
{
    Scope *work = scope_child(graph_scope(graph));
    ExprList order = expr_reachable(graph, work, &expr, 1);
    int *infinite = graph_table(graph, TABLE_FLAGS, order, false);
    EACH (each, order) {
        ExprNode node = expr_node(graph, *each);
        infinite[*each] = (node.op == OP_CONSTANT && isinf(node.value)) ||
                          (node.op == OP_DIVIDE && node.operands[1] == EXPR_ZERO);
        for (int k = 0; k < op_arity(node.op); k++)
            infinite[*each] |= infinite[node.operands[k]] && passes_infinity(node.op, k);
    }
    scope_free(work);
    return infinite[expr];
}
