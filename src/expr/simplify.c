/* Constructors that simplify. Signs move outwards and uniform factors gather in front, so that
 * expressions that differ only by those share a node. No rule looks deeper than one operand. */
#include <math.h>

#include "expr/store.h"

enum { MAX_EXPANDED_POWER = 16 };

static bool is_uniform(const Graph *graph, Expr expr)
{
    return graph->nodes.items[expr].uniform;
}

static bool are_constant(const Graph *graph, Expr a, Expr b)
{
    return expr_is_constant(graph, a, NULL) && expr_is_constant(graph, b, NULL);
}

static Expr fold(Graph *graph, Op op, Expr a, Expr b)
{
    return expr_constant(graph,
                         op_apply(op, expr_node(graph, a).value, expr_node(graph, b).value, 0));
}

/* Takes a minus sign off the expression, and says whether there was one. */
static bool take_sign(const Graph *graph, Expr *expr)
{
    ExprNode node = expr_node(graph, *expr);
    if (node.op == OP_NEGATE)
        *expr = node.operands[0];
    return node.op == OP_NEGATE;
}

static Expr with_sign(Graph *graph, bool negative, Expr expr)
{
    return negative ? expr_negate(graph, expr) : expr;
}

/* Orders the operands of a commutative operation: constants, uniform nodes, and the rest by age. A
 * constant's age depends on whether its value was seen before, and must not decide the shape of a
 * kernel. */
static void put_in_order(const Graph *graph, Expr *a, Expr *b)
{
    int a_type = is_uniform(graph, *a) + expr_is_constant(graph, *a, NULL);
    int b_type = is_uniform(graph, *b) + expr_is_constant(graph, *b, NULL);
    if (a_type == b_type ? *b < *a : b_type > a_type) {
        Expr first = *b;
        *b = *a;
        *a = first;
    }
}

static Expr commutative(Graph *graph, Op op, Expr a, Expr b)
{
    put_in_order(graph, &a, &b);
    return graph_intern(graph, op, a, b, 0);
}

Expr expr_negate(Graph *graph, Expr a)
{
    return expr_unary(graph, OP_NEGATE, a);
}

Expr expr_scale(Graph *graph, double factor, Expr a)
{
    return expr_multiply(graph, expr_constant(graph, factor), a);
}

Expr expr_unary(Graph *graph, Op op, Expr a)
{
    if (expr_is_constant(graph, a, NULL))
        return fold(graph, op, a, EXPR_ZERO);
    if (op == OP_NEGATE && take_sign(graph, &a))
        return a;
    if (op == OP_ABS || op == OP_COS || op == OP_COSH)
        take_sign(graph, &a);
    return graph_intern(graph, op, a, 0, 0);
}

/* a - b, where neither has a sign. */
static Expr difference(Graph *graph, Expr a, Expr b)
{
    if (a == b)
        return EXPR_ZERO;
    Expr opposite = graph_find(graph, OP_SUBTRACT, b, a, 0);
    return opposite == NO_EXPR ? graph_intern(graph, OP_SUBTRACT, a, b, 0)
                               : expr_negate(graph, opposite);
}

/* a + b, or a - b. */
static Expr sum(Graph *graph, Expr a, bool minus, Expr b)
{
    if (are_constant(graph, a, b))
        return fold(graph, minus ? OP_SUBTRACT : OP_ADD, a, b);
    if (b == EXPR_ZERO)
        return a;
    if (a == EXPR_ZERO)
        return with_sign(graph, minus, b);
    bool a_negative = take_sign(graph, &a), b_negative = take_sign(graph, &b) != minus;
    if (a_negative != b_negative)
        return a_negative ? difference(graph, b, a) : difference(graph, a, b);
    return with_sign(graph, a_negative,
                     a == b ? expr_scale(graph, 2, a) : commutative(graph, OP_ADD, a, b));
}

Expr expr_add(Graph *graph, Expr a, Expr b)
{
    return sum(graph, a, false, b);
}

Expr expr_subtract(Graph *graph, Expr a, Expr b)
{
    return sum(graph, a, true, b);
}

/* a b, where they are in order and neither has a sign. */
static Expr product(Graph *graph, Expr a, Expr b)
{
    ExprNode left = expr_node(graph, a), right = expr_node(graph, b);
    if (a == EXPR_ZERO)
        return EXPR_ZERO;
    if (left.op == OP_CONSTANT && fabs(left.value) == 1)
        return with_sign(graph, left.value < 0, b);
    if (a == b && left.op == OP_SQRT) /* so that the square of a norm is smooth at 0 */
        return left.operands[0];
    if (left.uniform && !right.uniform && right.op == OP_MULTIPLY &&
        is_uniform(graph, right.operands[0]))
        return expr_multiply(graph, expr_multiply(graph, a, right.operands[0]), right.operands[1]);
    return graph_intern(graph, OP_MULTIPLY, a, b, 0);
}

Expr expr_multiply(Graph *graph, Expr a, Expr b)
{
    if (are_constant(graph, a, b))
        return fold(graph, OP_MULTIPLY, a, b);
    bool negative = take_sign(graph, &a) != take_sign(graph, &b);
    put_in_order(graph, &a, &b);
    return with_sign(graph, negative, product(graph, a, b));
}

static Expr chain(Graph *graph, Expr a, Expr b)
{
    bool negative = take_sign(graph, &a) != take_sign(graph, &b);
    put_in_order(graph, &a, &b);
    double factor;
    bool plain = expr_is_constant(graph, a, &factor) && isfinite(factor);
    return with_sign(graph, negative,
                     plain ? product(graph, a, b) : graph_intern(graph, OP_CHAIN, a, b, 0));
}

Expr expr_divide(Graph *graph, Expr a, Expr b)
{
    if (are_constant(graph, a, b))
        return fold(graph, OP_DIVIDE, a, b);
    if (a == EXPR_ZERO || b == EXPR_ONE)
        return a;
    bool negative = take_sign(graph, &a) != take_sign(graph, &b);
    return with_sign(graph, negative, graph_intern(graph, OP_DIVIDE, a, b, 0));
}

/* base^(halves / 2), by repeated squaring. */
static Expr expanded_power(Graph *graph, Expr base, int halves)
{
    Expr result = EXPR_ONE, square = base;
    for (int rest = halves / 2; rest; rest /= 2) {
        if (rest % 2)
            result = expr_multiply(graph, result, square);
        if (rest > 1)
            square = expr_multiply(graph, square, square);
    }
    return halves % 2 ? expr_multiply(graph, result, expr_unary(graph, OP_SQRT, base)) : result;
}

static Expr power(Graph *graph, Expr base, Expr exponent)
{
    double n;
    if (base == EXPR_ONE)
        return EXPR_ONE;
    if (!expr_is_constant(graph, exponent, &n) || fabs(n) > MAX_EXPANDED_POWER ||
        2 * n != floor(2 * n))
        return graph_intern(graph, OP_POWER, base, exponent, 0);
    Expr positive = expanded_power(graph, base, (int)fabs(2 * n));
    return n < 0 ? expr_divide(graph, EXPR_ONE, positive) : positive;
}

Expr expr_binary(Graph *graph, Op op, Expr a, Expr b)
{
    if (are_constant(graph, a, b))
        return fold(graph, op, a, b);
    switch (op) {
    case OP_ADD:
        return expr_add(graph, a, b);
    case OP_SUBTRACT:
        return expr_subtract(graph, a, b);
    case OP_MULTIPLY:
        return expr_multiply(graph, a, b);
    case OP_DIVIDE:
        return expr_divide(graph, a, b);
    case OP_POWER:
        return power(graph, a, b);
    case OP_CHAIN:
        return chain(graph, a, b);
    case OP_MIN:
    case OP_MAX:
        return a == b ? a : commutative(graph, op, a, b);
    case OP_EQUAL:
        return commutative(graph, op, a, b);
    default:
        return graph_intern(graph, op, a, b, 0);
    }
}

Expr expr_select(Graph *graph, Expr test, Expr yes, Expr no)
{
    if (expr_is_constant(graph, test, NULL))
        return test == EXPR_ZERO ? no : yes;
    return yes == no ? yes : graph_intern(graph, OP_SELECT, test, yes, no);
}
