/* With the mean eigenvalue m, the eigenvalues are m (1 + x), where x^3 = a x + b. An eigenvalue is
 * not smooth where it meets another, but a symmetric function of those that meet is. So close ones
 * are summed by a series in their invariants, and never computed. */
#include "expr/spectral.h"

#include "expr/formula/formula.h"
#include "expr/tensor.h"

/* The series serves for a below CLOSE, where |x| < 0.004. Up to the exponent 25 it is then exact to
 * 1e-13 in the second derivative, and beyond CLOSE cancellation costs about as much. */
static const double CLOSE = 1e-5;
enum { SERIES_DEGREE = 9, NEWTON_STEPS = 3 };

/* The sum of (1 + x)^p - 1 over the roots, from Newton's identities for their power sums. */
static Value binomial_series(Graph *graph, Expr a, Expr b, Expr p)
{
    Expr sums[SERIES_DEGREE + 1] = {expr_constant(graph, 3), EXPR_ZERO, expr_scale(graph, 2, a)};
    Expr binomial = p, total = EXPR_ZERO;
    for (int n = 2; n <= SERIES_DEGREE; n++) {
        if (n > 2)
            sums[n] = expr_add(graph, expr_multiply(graph, a, sums[n - 2]),
                               expr_multiply(graph, b, sums[n - 3]));
        Expr factor = expr_scale(graph, 1.0 / n, expr_add(graph, p, expr_constant(graph, 1 - n)));
        binomial = expr_multiply(graph, binomial, factor);
        total = expr_add(graph, total, expr_multiply(graph, binomial, sums[n]));
    }
    return value_scalar(total);
}

static Expr let(Names *names, const char *name, const char *text)
{
    Value value = formula_read(names, text, (Place){0});
    names_bind(names, name, value);
    return value.at[0];
}

/* Binds the root x that lies apart from the other two. It is +-R y, where y^3 - 3 y = 2 r has a
 * simple root between sqrt(3) and 2. */
static void bind_outer_root(Names *names)
{
    let(names, "R", "if(b < 0, -1, 1) * sqrt(a / 3)");
    let(names, "r", "b / (2 * R^3)");
    let(names, "y", "sqrt(3) + r * (2 - sqrt(3) + 0.05 * (1 - r))");
    for (int step = 0; step < NEWTON_STEPS; step++)
        let(names, "y", "2 / 3 * (y^3 + r) / (y^2 - 1)");
    let(names, "x", "R * y");
}

/* The formulas are read in symbols, as the branch not taken may be undefined. */
Value value_trace_of_power(Graph *graph, Value tensor, Value exponent)
{
    Expr mean = expr_scale(graph, 1.0 / 3, value_trace(graph, tensor).at[0]);
    Value spread =
        value_binary(graph, OP_DIVIDE, value_deviator(graph, value_symmetric(graph, tensor)),
                     value_scalar(mean));
    ExprPair inputs[] = {{expr_symbol(graph, false),
                          expr_scale(graph, 0.5, value_inner(graph, spread, spread).at[0])},
                         {expr_symbol(graph, false), value_determinant(graph, spread).at[0]},
                         {expr_symbol(graph, false), exponent.at[0]}};
    Expr a = inputs[0].from, b = inputs[1].from, p = inputs[2].from;
    Names *names = names_root(graph);
    names_bind(names, "a", value_scalar(a));
    names_bind(names, "b", value_scalar(b));
    names_bind(names, "p", value_scalar(p));
    names_bind(names, "close", value_scalar(expr_constant(graph, CLOSE)));
    names_bind(names, "three", binomial_series(graph, a, b, p));

    /* The other two eigenvalues are m h (1 +- sqrt(d)). */
    bind_outer_root(names);
    let(names, "h", "1 - x / 2");
    Expr d = let(names, "d", "(a - 3 / 4 * x^2) / h^2");
    names_bind(names, "two", binomial_series(graph, d, EXPR_ZERO, p));
    let(names, "pair", "if(d < close, 2 + two, (1 + sqrt(d))^p + (1 - sqrt(d))^p)");
    Expr sum = let(names, "sum", "if(a < close, 3 + three, (1 + x)^p + h^p * pair)");
    expr_substitute(graph, &sum, 1, (ExprMap){inputs, COUNT(inputs), COUNT(inputs)});
    return value_scalar(
        expr_multiply(graph, expr_binary(graph, OP_POWER, mean, exponent.at[0]), sum));
}
