#include "expr/removable.h"

#include <math.h>

#include "expr/special.h"
#include "expr/store.h"

/* Bounds on the search, far above what a rate law needs: nodes are shared, so it could explode. */
enum { MAX_FACTORS = 48, MAX_TERMS = 8, MAX_VISITS = 400 };
static const double ROUNDING = 1e-13;

/* A sum of multiples of nodes; the constant is the multiple of EXPR_ONE. */
typedef struct {
    int count, visits;
    Expr nodes[MAX_TERMS];
    double weights[MAX_TERMS];
} Sum;

static bool gather_terms(const Graph *graph, Expr expr, double weight, Sum *sum)
{
    ExprNode node = expr_node(graph, expr);
    Expr a = node.operands[0], b = node.operands[1];
    double factor;
    if (++sum->visits > MAX_FACTORS)
        return false;
    if (node.op == OP_NEGATE)
        return gather_terms(graph, a, -weight, sum);
    if (node.op == OP_ADD || node.op == OP_SUBTRACT)
        return gather_terms(graph, a, weight, sum) &&
               gather_terms(graph, b, node.op == OP_ADD ? weight : -weight, sum);
    if (node.op == OP_MULTIPLY && expr_is_constant(graph, a, &factor))
        return gather_terms(graph, b, weight * factor, sum);
    if (node.op == OP_DIVIDE && expr_is_constant(graph, b, &factor))
        return gather_terms(graph, a, weight / factor, sum);
    if (node.op == OP_CONSTANT) {
        weight *= node.value;
        expr = EXPR_ONE;
    }
    int i = 0;
    while (i < sum->count && sum->nodes[i] != expr)
        i++;
    if (i == MAX_TERMS)
        return false;
    sum->count += i == sum->count;
    sum->nodes[i] = expr;
    sum->weights[i] += weight;
    return true;
}

/* The constant a / b, if it is one up to rounding, and otherwise NaN. */
static double constant_ratio(const Graph *graph, Expr a, Expr b)
{
    Sum above = {0}, below = {0};
    if (!gather_terms(graph, a, 1, &above) || !gather_terms(graph, b, 1, &below) ||
        above.count != below.count)
        return NAN;
    double ratio = NAN;
    for (int i = 0; i < above.count; i++) {
        int k = 0;
        while (k < below.count && below.nodes[k] != above.nodes[i])
            k++;
        double own = k < below.count ? above.weights[i] / below.weights[k] : NAN;
        ratio = i ? ratio : own;
        if (!(fabs(own - ratio) <= ROUNDING * fabs(ratio)))
            return NAN;
    }
    return ratio;
}

/* Whether the expression is c (exp(u) - 1), in any arrangement. */
static bool is_exp_less_one(const Graph *graph, Expr expr, double *c, Expr *u)
{
    Op op = expr_node(graph, expr).op;
    Sum sum = {0};
    if ((op != OP_ADD && op != OP_SUBTRACT) || !gather_terms(graph, expr, 1, &sum) ||
        sum.count != 2 || sum.weights[0] != -sum.weights[1])
        return false;
    int varying = sum.nodes[0] == EXPR_ONE;
    ExprNode node = expr_node(graph, sum.nodes[varying]);
    *c = sum.weights[varying];
    *u = node.operands[0];
    return node.op == OP_EXP && sum.nodes[!varying] == EXPR_ONE;
}

/* expr / zero, written without that division, or NO_EXPR if `zero` is no factor of it. */
static Expr cancelled(Graph *graph, Expr expr, Expr zero, int *visits)
{
    if (++*visits > MAX_VISITS)
        return NO_EXPR;
    double c = constant_ratio(graph, expr, zero);
    if (isfinite(c))
        return expr_constant(graph, c);
    Expr u;
    if (is_exp_less_one(graph, expr, &c, &u)) {
        Expr rest = cancelled(graph, u, zero, visits);
        return rest == NO_EXPR
                   ? NO_EXPR
                   : expr_multiply(graph, expr_scale(graph, c, rest), expr_exprel(graph, u));
    }
    ExprNode node = expr_node(graph, expr);
    bool sums = node.op == OP_ADD || node.op == OP_SUBTRACT;
    if (!sums && node.op != OP_NEGATE && node.op != OP_MULTIPLY && node.op != OP_DIVIDE)
        return NO_EXPR;
    Expr a = cancelled(graph, node.operands[0], zero, visits), b = node.operands[1];
    if (a == NO_EXPR ? node.op == OP_MULTIPLY : sums) {
        a = sums ? a : node.operands[0];
        b = cancelled(graph, b, zero, visits);
    }
    if (a == NO_EXPR || b == NO_EXPR)
        return NO_EXPR;
    return node.op == OP_NEGATE ? expr_negate(graph, a) : expr_binary(graph, node.op, a, b);
}

typedef struct {
    int count;
    Expr factors[MAX_FACTORS];
    bool divides[MAX_FACTORS];
} Product;

/* Factors beyond the limit stay whole. */
static Product factorised(Graph *graph, Expr expr)
{
    Product product = {1, {expr}, {false}};
    for (int i = 0; i < product.count && product.count < MAX_FACTORS;) {
        ExprNode node = expr_node(graph, product.factors[i]);
        if (node.op != OP_MULTIPLY && node.op != OP_DIVIDE && node.op != OP_NEGATE) {
            i++;
            continue;
        }
        product.factors[i] = node.operands[0];
        product.factors[product.count] =
            node.op == OP_NEGATE ? expr_constant(graph, -1) : node.operands[1];
        product.divides[product.count++] = product.divides[i] != (node.op == OP_DIVIDE);
    }
    return product;
}

/* Cancels a factor of u between the factor exp(u) - 1 and one across the fraction bar. */
static bool cancel_in(Graph *graph, Product *product, int i, Expr u)
{
    Product zeros = factorised(graph, u);
    for (int z = 0; z < zeros.count; z++) {
        if (zeros.divides[z] || expr_is_constant(graph, zeros.factors[z], NULL))
            continue;
        for (int k = 0; k < product->count; k++) {
            if (product->divides[k] == product->divides[i])
                continue;
            Expr other = cancelled(graph, product->factors[k], zeros.factors[z], &(int){0});
            Expr own = other == NO_EXPR
                           ? NO_EXPR
                           : cancelled(graph, product->factors[i], zeros.factors[z], &(int){0});
            if (own != NO_EXPR) {
                product->factors[i] = own;
                product->factors[k] = other;
                return true;
            }
        }
    }
    return false;
}

/* Whether the expression is a sum of a constant and of exponentials, all with weights of one sign.
 */
static bool is_sum_of_exponentials(const Graph *graph, Expr expr, Sum *sum)
{
    if (!gather_terms(graph, expr, 1, sum) || sum->count < 2)
        return false;
    for (int i = 0; i < sum->count; i++)
        if (!(sum->weights[i] * sum->weights[0] > 0) ||
            (sum->nodes[i] != EXPR_ONE && expr_node(graph, sum->nodes[i]).op != OP_EXP))
            return false;
    return true;
}

/* The sum times exp(-u), term by term. */
static Expr divided_by_exponential(Graph *graph, const Sum *sum, Expr u)
{
    Expr total = EXPR_ZERO;
    for (int i = 0; i < sum->count; i++) {
        Expr v =
            sum->nodes[i] == EXPR_ONE ? EXPR_ZERO : expr_node(graph, sum->nodes[i]).operands[0];
        Expr term = expr_unary(graph, OP_EXP, expr_subtract(graph, v, u));
        total = expr_add(graph, total, expr_scale(graph, sum->weights[i], term));
    }
    return total;
}

/* exp(u) / (c + exp(v)) becomes 1 / (c exp(-u) + exp(v - u)), which is never infinity over
 * infinity. Factor i is the denominator. */
static bool move_exponential_below(Graph *graph, Product *product, int i)
{
    Sum sum = {0};
    if (!product->divides[i] || !is_sum_of_exponentials(graph, product->factors[i], &sum))
        return false;
    for (int k = 0; k < product->count; k++) {
        ExprNode node = expr_node(graph, product->factors[k]);
        if (product->divides[k] || node.op != OP_EXP)
            continue;
        product->factors[i] = divided_by_exponential(graph, &sum, node.operands[0]);
        product->factors[k] = EXPR_ONE;
        return true;
    }
    return false;
}

/* a / c - a / (c + w exp(u)) cancels as exp(u) vanishes. It equals (a / c) / (1 + c exp(-u) / w).
 */
static Expr without_complement(Graph *graph, Expr expr)
{
    Op op = expr_node(graph, expr).op;
    Sum outer = {0}, inner = {0};
    if ((op != OP_ADD && op != OP_SUBTRACT) || !gather_terms(graph, expr, 1, &outer) ||
        outer.count != 2)
        return expr;
    int varying = outer.nodes[0] == EXPR_ONE;
    ExprNode quotient = expr_node(graph, outer.nodes[varying]);
    double a;
    if (outer.nodes[!varying] != EXPR_ONE || quotient.op != OP_DIVIDE ||
        !expr_is_constant(graph, quotient.operands[0], &a) ||
        !is_sum_of_exponentials(graph, quotient.operands[1], &inner) || inner.count != 2)
        return expr;
    int growing = inner.nodes[0] == EXPR_ONE;
    double limit = outer.weights[!varying], c = inner.weights[!growing];
    if (inner.nodes[!growing] != EXPR_ONE || limit != -outer.weights[varying] * a / c)
        return expr;
    Expr u = expr_node(graph, inner.nodes[growing]).operands[0];
    Expr tail = expr_scale(graph, c / inner.weights[growing],
                           expr_unary(graph, OP_EXP, expr_negate(graph, u)));
    return expr_divide(graph, expr_constant(graph, limit), expr_add(graph, EXPR_ONE, tail));
}

static Expr regular_product(Graph *graph, Expr expr)
{
    Product product = factorised(graph, expr);
    bool changed = false;
    for (int i = 0; i < product.count; i++) {
        double c;
        Expr u;
        if (is_exp_less_one(graph, product.factors[i], &c, &u))
            changed |= cancel_in(graph, &product, i, u);
        else
            changed |= move_exponential_below(graph, &product, i);
    }
    if (!changed)
        return expr;
    Expr sides[2] = {EXPR_ONE, EXPR_ONE};
    for (int i = 0; i < product.count; i++)
        sides[product.divides[i]] =
            expr_multiply(graph, sides[product.divides[i]], product.factors[i]);
    return expr_divide(graph, sides[0], sides[1]);
}

Expr expr_without_singularities(Graph *graph, Expr expr)
{
    Scope *work = scope_child(graph_scope(graph));
    ExprList order = expr_reachable(graph, work, &expr, 1);
    Expr *image = graph_table(graph, TABLE_IMAGES, order, NO_EXPR);
    EACH (node, order)
        image[*node] =
            regular_product(graph, without_complement(graph, graph_rebuilt(graph, *node, image)));
    expr = image[expr];
    scope_free(work);
    return expr;
}
