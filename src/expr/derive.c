/* Automatic differentiation of the graph. Forward and reverse mode use the same slopes, which are
 * the partial derivatives of each operation by its operands.
 *
 * The chain rule meets 0 * infinity where a function levels off while its operand overflows, as in
 * exp(-exp(x)); where a root is vertical, as in x^2 sqrt(x) at 0; and in a branch that is not
 * taken. There, and only there, it multiplies with OP_CHAIN, in which zero wins. No value is ever
 * capped, so an overflow that reaches a result stays visible. */
#include <math.h>

#include "expr/store.h"

static Expr reciprocal(Graph *graph, Expr a)
{
    return expr_divide(graph, EXPR_ONE, a);
}

static Expr square(Graph *graph, Expr a)
{
    return expr_multiply(graph, a, a);
}

static Expr times(Graph *graph, bool zero_wins, Expr a, Expr b)
{
    return expr_binary(graph, zero_wins ? OP_CHAIN : OP_MULTIPLY, a, b);
}

/* dy/dx for y = op(x). */
static Expr unary_slope(Graph *graph, Op op, Expr x, Expr y)
{
    switch (op) {
    case OP_NEGATE:
        return expr_constant(graph, -1);
    case OP_ABS:
        return expr_select(graph, expr_binary(graph, OP_LESS, x, EXPR_ZERO),
                           expr_constant(graph, -1), EXPR_ONE);
    case OP_SQRT:
        return expr_scale(graph, 0.5, reciprocal(graph, y));
    case OP_EXP:
        return y;
    case OP_EXPM1:
        return expr_unary(graph, OP_EXP, x);
    case OP_LOG:
        return reciprocal(graph, x);
    case OP_LOG1P:
        return reciprocal(graph, expr_add(graph, EXPR_ONE, x));
    case OP_SIN:
        return expr_unary(graph, OP_COS, x);
    case OP_COS:
        return expr_negate(graph, expr_unary(graph, OP_SIN, x));
    case OP_TAN:
        return expr_add(graph, EXPR_ONE, square(graph, y));
    case OP_ASIN:
    case OP_ACOS: {
        Expr root = expr_unary(graph, OP_SQRT, expr_subtract(graph, EXPR_ONE, square(graph, x)));
        return expr_scale(graph, op == OP_ASIN ? 1 : -1, reciprocal(graph, root));
    }
    case OP_ATAN:
        return reciprocal(graph, expr_add(graph, EXPR_ONE, square(graph, x)));
    case OP_SINH:
        return expr_unary(graph, OP_COSH, x);
    case OP_COSH:
        return expr_unary(graph, OP_SINH, x);
    case OP_TANH:
        return expr_subtract(graph, EXPR_ONE, square(graph, y));
    case OP_ERF:
        return expr_scale(graph, M_2_SQRTPI,
                          expr_unary(graph, OP_EXP, expr_negate(graph, square(graph, x))));
    default:
        return EXPR_ZERO;
    }
}

/* dy/dx for y = x^n. The cheaper n y / x is 0/0 at x = 0, unless that is a pole anyway. */
static Expr power_slope(Graph *graph, Expr x, Expr n, Expr y)
{
    double exponent;
    if (expr_is_constant(graph, n, &exponent) && exponent < 0)
        return expr_multiply(graph, n, expr_multiply(graph, y, reciprocal(graph, x)));
    return times(graph, true, n,
                 expr_binary(graph, OP_POWER, x, expr_subtract(graph, n, EXPR_ONE)));
}

/* The partial derivative of a node by its operand k. */
static Expr slope(Graph *graph, Expr y, int k)
{
    ExprNode node = expr_node(graph, y);
    Expr a = node.operands[0], b = node.operands[1];
    switch (node.op) {
    case OP_ADD:
        return EXPR_ONE;
    case OP_SUBTRACT:
        return expr_constant(graph, k ? -1 : 1);
    case OP_MULTIPLY:
    case OP_CHAIN:
        if (a == b)
            return k ? EXPR_ZERO : expr_scale(graph, 2, a);
        return k ? a : b;
    case OP_DIVIDE:
        return expr_multiply(graph, k ? expr_negate(graph, y) : EXPR_ONE, reciprocal(graph, b));
    case OP_POWER:
        return k ? times(graph, true, y, expr_unary(graph, OP_LOG, a))
                 : power_slope(graph, a, b, y);
    case OP_ATAN2:
        return expr_multiply(
            graph, k ? expr_negate(graph, a) : b,
            reciprocal(graph, expr_add(graph, square(graph, a), square(graph, b))));
    default:
        return unary_slope(graph, node.op, a, y);
    }
}

/* A node that equals one of two others. */
typedef struct {
    Expr test, yes, no;
} Choice;

static bool is_choice(Op op)
{
    return op == OP_SELECT || op == OP_MIN || op == OP_MAX;
}

/* Where their operands are equal, min and max follow their second operand: the varying one, if the
 * other is uniform. */
static Choice choice_of(Graph *graph, ExprNode node)
{
    Expr a = node.operands[0], b = node.operands[1];
    if (node.op == OP_SELECT)
        return (Choice){a, b, node.operands[2]};
    return (Choice){node.op == OP_MIN ? expr_binary(graph, OP_LESS, a, b)
                                      : expr_binary(graph, OP_LESS, b, a),
                    a, b};
}

/* Whether the slope by operand k can vanish while that operand is infinite. */
static bool levels_off(Op op, int k)
{
    return op == OP_EXP || op == OP_EXPM1 || op == OP_TANH || op == OP_ATAN || op == OP_ERF ||
           op == OP_ATAN2 || op == OP_POWER || (op == OP_DIVIDE && k == 1);
}

/* Whether the slope can be infinite where the value is finite. */
static bool is_vertical(const Graph *graph, ExprNode node)
{
    double exponent;
    if (node.op == OP_POWER && expr_is_constant(graph, node.operands[1], &exponent))
        return exponent > 0 && exponent < 1;
    return node.op == OP_POWER || node.op == OP_SQRT || node.op == OP_ASIN || node.op == OP_ACOS;
}

static bool needs_guard(const Graph *graph, ExprNode node, int k)
{
    return node.op == OP_CHAIN || levels_off(node.op, k) || is_vertical(graph, node);
}

typedef struct {
    Graph *graph;
    Expr *rates; /* NO_EXPR where it is not known */
    int *steep;  /* the rate may be infinite, though the value is finite */
} Forward;

static Expr choice_rate(Forward *sweep, Expr expr)
{
    Choice choice = choice_of(sweep->graph, expr_node(sweep->graph, expr));
    Expr yes = sweep->rates[choice.yes], no = sweep->rates[choice.no];
    sweep->steep[expr] = sweep->steep[choice.yes] || sweep->steep[choice.no];
    return yes == NO_EXPR || no == NO_EXPR ? NO_EXPR
                                           : expr_select(sweep->graph, choice.test, yes, no);
}

static Expr smooth_rate(Forward *sweep, Expr expr)
{
    Graph *graph = sweep->graph;
    ExprNode node = expr_node(graph, expr);
    Expr total = EXPR_ZERO;
    for (int k = 0; k < op_arity(node.op); k++) {
        Expr operand = node.operands[k], rate = sweep->rates[operand];
        Expr factor = rate == EXPR_ZERO ? EXPR_ZERO : slope(graph, expr, k);
        if (factor == EXPR_ZERO)
            continue;
        if (rate == NO_EXPR)
            return NO_EXPR;
        bool guard = sweep->steep[operand] || needs_guard(graph, node, k);
        total = expr_add(graph, total, times(graph, guard, factor, rate));
        /* Dividing by a root makes a pole of the point where the root is vertical. */
        bool pole = node.op == OP_DIVIDE && k == 1 && expr_node(graph, operand).op == OP_SQRT;
        sweep->steep[expr] |= is_vertical(graph, node) || (sweep->steep[operand] && !pole);
    }
    return total;
}

/* Symbols outside the direction change at the rate `otherwise`. */
static void sweep_forward(Graph *graph, const Expr *exprs, int count, ExprMap direction,
                          Expr otherwise, Expr *derivatives)
{
    Scope *work = scope_child(graph->scope);
    ExprList order = expr_reachable(graph, work, exprs, count);
    Forward sweep = {graph, graph_table(graph, TABLE_IMAGES, order, NO_EXPR),
                     graph_table(graph, TABLE_FLAGS, order, false)};
    EACH (pair, direction)
        sweep.rates[pair->from] = pair->to;
    EACH (expr, order) {
        Op op = expr_node(graph, *expr).op;
        if (sweep.rates[*expr] != NO_EXPR)
            continue;
        if (op == OP_SYMBOL)
            sweep.rates[*expr] = otherwise;
        else if (is_choice(op))
            sweep.rates[*expr] = choice_rate(&sweep, *expr);
        else
            sweep.rates[*expr] = smooth_rate(&sweep, *expr);
    }
    for (int i = 0; i < count; i++)
        derivatives[i] = sweep.rates[exprs[i]];
    scope_free(work);
}

void expr_derive(Graph *graph, const Expr *exprs, int count, ExprMap direction, Expr *derivatives)
{
    sweep_forward(graph, exprs, count, direction, EXPR_ZERO, derivatives);
}

void expr_declare(Graph *graph, Expr symbol, Axis axis, Expr derivative)
{
    PUSH(graph->scope, graph->declared[axis], (ExprPair){symbol, derivative});
}

bool expr_total(Graph *graph, Expr expr, Axis axis, Expr *derivative)
{
    Expr total;
    sweep_forward(graph, &expr, 1, graph->declared[axis], NO_EXPR, &total);
    if (total != NO_EXPR)
        *derivative = total;
    return total != NO_EXPR;
}

typedef struct {
    Expr adjoint;
    bool active;    /* it depends on a symbol of the gradient */
    bool unbounded; /* it may overflow */
    bool exposed;   /* were it not finite, the result would not be either: it needs no guard */
} Backward;

static void classify(const Graph *graph, Backward *nodes, Expr expr)
{
    ExprNode node = expr_node(graph, expr);
    Op op = node.op;
    nodes[expr].unbounded = op == OP_EXP || op == OP_EXPM1 || op == OP_SINH || op == OP_COSH ||
                            (op == OP_DIVIDE && nodes[node.operands[1]].active) ||
                            (op == OP_POWER && !expr_is_constant(graph, node.operands[1], NULL));
    for (int k = 0; k < op_arity(op); k++) {
        nodes[expr].active |= nodes[node.operands[k]].active;
        nodes[expr].unbounded |= nodes[node.operands[k]].unbounded;
    }
}

static void accumulate(Graph *graph, Backward *node, Expr term)
{
    node->adjoint = expr_add(graph, node->adjoint, term);
}

static void pass_back(Graph *graph, Backward *nodes, Expr expr)
{
    ExprNode node = expr_node(graph, expr);
    Backward self = nodes[expr];
    if (is_choice(node.op)) {
        Choice to = choice_of(graph, node);
        accumulate(graph, &nodes[to.yes], expr_select(graph, to.test, self.adjoint, EXPR_ZERO));
        accumulate(graph, &nodes[to.no], expr_select(graph, to.test, EXPR_ZERO, self.adjoint));
        return;
    }
    for (int k = 0; k < op_arity(node.op); k++) {
        Backward *operand = &nodes[node.operands[k]];
        Expr factor = operand->active ? slope(graph, expr, k) : EXPR_ZERO;
        if (factor == EXPR_ZERO)
            continue;
        bool hides = node.op == OP_CHAIN || (levels_off(node.op, k) && operand->unbounded);
        bool guard = hides || !self.exposed || is_vertical(graph, node);
        accumulate(graph, operand, times(graph, guard, self.adjoint, factor));
        operand->exposed |= self.exposed && !hides;
    }
}

void expr_gradient(Graph *graph, Expr expr, const Expr *symbols, int count, Expr *derivatives)
{
    Scope *work = scope_child(graph->scope);
    ExprList order = expr_reachable(graph, work, &expr, 1);
    Backward *nodes = NEW(work, Backward, graph_size(graph));
    for (int i = 0; i < count; i++)
        nodes[symbols[i]].active = true;
    EACH (node, order)
        classify(graph, nodes, *node);
    nodes[expr].adjoint = EXPR_ONE;
    nodes[expr].exposed = true;
    for (int i = order.count - 1; i >= 0; i--) {
        Expr next = order.items[i];
        if (nodes[next].active && nodes[next].adjoint != EXPR_ZERO)
            pass_back(graph, nodes, next);
    }
    for (int i = 0; i < count; i++)
        derivatives[i] = nodes[symbols[i]].adjoint;
    scope_free(work);
}
