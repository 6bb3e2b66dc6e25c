#include "expr/special.h"

#include <math.h>

/* Within the radius the series of exprel is exact to rounding. Beyond it, cancellation costs the
 * quotient's first derivative a digit and a half. */
enum { SERIES_DEGREE = 8 };
static const double SERIES_RADIUS = 0.0625;

static bool is_comparison(const Graph *graph, Expr a)
{
    Op op = expr_node(graph, a).op;
    return op == OP_LESS || op == OP_LESS_EQUAL || op == OP_EQUAL;
}

static Expr truth(Graph *graph, Expr a)
{
    return is_comparison(graph, a) ? a : expr_select(graph, a, EXPR_ONE, EXPR_ZERO);
}

Expr expr_not(Graph *graph, Expr a)
{
    return expr_select(graph, a, EXPR_ZERO, EXPR_ONE);
}

Expr expr_and(Graph *graph, Expr a, Expr b)
{
    return expr_select(graph, a, truth(graph, b), EXPR_ZERO);
}

Expr expr_or(Graph *graph, Expr a, Expr b)
{
    return expr_select(graph, a, EXPR_ONE, truth(graph, b));
}

Expr expr_sign(Graph *graph, Expr a)
{
    Expr positive = expr_binary(graph, OP_LESS, EXPR_ZERO, a);
    return expr_subtract(graph, positive, expr_binary(graph, OP_LESS, a, EXPR_ZERO));
}

Expr expr_ceil(Graph *graph, Expr a)
{
    return expr_negate(graph, expr_unary(graph, OP_FLOOR, expr_negate(graph, a)));
}

Expr expr_mod(Graph *graph, Expr a, Expr b)
{
    if (b == EXPR_ZERO) /* the product below would vanish, and hide the division */
        return expr_constant(graph, NAN);
    Expr periods = expr_unary(graph, OP_FLOOR, expr_divide(graph, a, b));
    return expr_subtract(graph, a, expr_multiply(graph, b, periods));
}

Expr expr_log10(Graph *graph, Expr a)
{
    double value;
    if (expr_is_constant(graph, a, &value))
        return expr_constant(graph, log10(value));
    return expr_scale(graph, M_LOG10E, expr_unary(graph, OP_LOG, a));
}

Expr expr_exprel(Graph *graph, Expr x)
{
    /* The sum of x^n / (n + 1)!, by Horner's rule. */
    double factorial = 1;
    for (int n = 2; n <= SERIES_DEGREE + 1; n++)
        factorial *= n;
    Expr series = EXPR_ZERO;
    for (int n = SERIES_DEGREE; n >= 0; n--) {
        Expr higher = expr_multiply(graph, x, series);
        series = expr_add(graph, expr_constant(graph, 1 / factorial), higher);
        factorial /= n + 1;
    }
    Expr size = expr_unary(graph, OP_ABS, x);
    Expr near = expr_binary(graph, OP_LESS, size, expr_constant(graph, SERIES_RADIUS));
    return expr_select(graph, near, series, expr_divide(graph, expr_unary(graph, OP_EXPM1, x), x));
}
