/* Interval arithmetic over the graph. */
#include "expr/interval.h"

#include <math.h>

#include "expr/store.h"

/* The numbers that a node may take (none, if the ends are NaN), and whether it may be NaN. That
 * matters because a comparison with NaN is false. */
typedef struct {
    double low, high;
    bool undefined;
} Range;

static const Range EVERYTHING = {-INFINITY, INFINITY, false}, NOTHING = {NAN, NAN, true};

typedef struct {
    ExprNode node; /* its operands are numbers of steps */
    int arity;
    int modulus; /* the step b if this is mod(a, b), or NO_EXPR */
    Range range;
    long round; /* in which the range was found */
} Step;

struct Bounds {
    Step *steps;
    int *stack;
    int count, symbol;
    long round;
};

static Range between(double a, double b)
{
    return (Range){fmin(a, b), fmax(a, b), isnan(a) || isnan(b)};
}

static Range hull(Range a, Range b)
{
    return (Range){fmin(a.low, b.low), fmax(a.high, b.high), a.undefined || b.undefined};
}

static bool is_empty(Range a)
{
    return isnan(a.low);
}

static bool is_point(Range a)
{
    return a.low == a.high;
}

static bool holds(Range a, double value)
{
    return a.low <= value && value <= a.high;
}

/* Whether the range holds phase + k period, for some whole k. */
static bool holds_phase(Range a, double phase, double period)
{
    return ceil((a.low - phase) / period) <= floor((a.high - phase) / period);
}

static Range at_ends(Op op, Range a)
{
    return between(op_apply(op, a.low, 0, 0), op_apply(op, a.high, 0, 0));
}

/* A monotonic function that is defined from `low` to `high`. */
static Range within(Op op, Range a, double low, double high)
{
    if (a.high < low || a.low > high)
        return NOTHING;
    Range result = at_ends(op, between(fmax(a.low, low), fmin(a.high, high)));
    result.undefined = a.low < low || a.high > high;
    return result;
}

static Range wave(Op op, Range a, double crest)
{
    Range result = at_ends(op, a);
    if (holds_phase(a, crest, 2 * M_PI))
        result.high = 1;
    if (holds_phase(a, crest + M_PI, 2 * M_PI))
        result.low = -1;
    return result;
}

static Range unary_range(Op op, Range a)
{
    switch (op) {
    case OP_ABS:
    case OP_COSH:
        return holds(a, 0) ? hull(at_ends(op, a), at_ends(op, between(0, 0))) : at_ends(op, a);
    case OP_SQRT:
    case OP_LOG:
        return within(op, a, 0, INFINITY);
    case OP_LOG1P:
        return within(op, a, -1, INFINITY);
    case OP_ASIN:
    case OP_ACOS:
        return within(op, a, -1, 1);
    case OP_SIN:
        return wave(op, a, M_PI_2);
    case OP_COS:
        return wave(op, a, 0);
    case OP_TAN:
        return holds_phase(a, M_PI_2, M_PI) ? EVERYTHING : at_ends(op, a);
    default:
        return at_ends(op, a);
    }
}

/* For a function that is monotonic in each operand. */
static Range at_corners(Op op, Range a, Range b)
{
    return hull(between(op_apply(op, a.low, b.low, 0), op_apply(op, a.low, b.high, 0)),
                between(op_apply(op, a.high, b.low, 0), op_apply(op, a.high, b.high, 0)));
}

static Range quotient_range(Range a, Range b)
{
    Range result = holds(b, 0) ? EVERYTHING : at_corners(OP_DIVIDE, a, b);
    result.undefined |= holds(a, 0) && holds(b, 0);
    return result;
}

static Range power_range(Range a, Range b)
{
    if (a.low >= 0)
        return at_corners(OP_POWER, between(fabs(a.low), fabs(a.high)), b);
    if (!is_point(b))
        return hull(EVERYTHING, NOTHING);
    Range ends = at_corners(OP_POWER, a, b); /* NaN below 0, unless the exponent is whole */
    return a.high < 0 ? ends : hull(ends, between(pow(-0.0, b.low), pow(0.0, b.low)));
}

static Range verdict(bool can_fail, bool can_hold)
{
    return (Range){can_fail ? 0 : 1, can_hold ? 1 : 0, false};
}

static Range comparison_range(Op op, Range a, Range b)
{
    bool undefined = a.undefined || b.undefined;
    if (op == OP_LESS)
        return verdict(undefined || a.high >= b.low, a.low < b.high);
    if (op == OP_LESS_EQUAL)
        return verdict(undefined || a.high > b.low, a.low <= b.high);
    return verdict(undefined || !is_point(hull(a, b)), a.low <= b.high && b.low <= a.high);
}

static Range binary_range(Op op, Range a, Range b)
{
    switch (op) {
    case OP_MULTIPLY: /* an infinite end stands for large numbers, whose product with 0 is 0 */
        return at_corners(OP_CHAIN, a, b);
    case OP_DIVIDE:
        return quotient_range(a, b);
    case OP_POWER:
        return power_range(a, b);
    case OP_ATAN2: /* it jumps across the negative axis */
        return holds(a, 0) && b.low <= 0 ? between(-M_PI, M_PI) : at_corners(op, a, b);
    default:
        return at_corners(op, a, b);
    }
}

static bool is_false(Range test)
{
    return test.low == 0 && test.high == 0 && !test.undefined;
}

static Range select_range(Range test, Range yes, Range no)
{
    if (!holds(test, 0))
        return yes;
    return is_false(test) ? no : hull(yes, no);
}

static Range arithmetic_range(const Bounds *bounds, const Step *step, Range a, Range b)
{
    Op op = step->node.op;
    if (is_empty(a) || is_empty(b))
        return NOTHING;
    if (is_point(a) && is_point(b)) {
        double value = op_apply(op, a.low, b.low, 0);
        return between(value, value);
    }
    if (op_arity(op) == 1)
        return unary_range(op, a);
    if (op == OP_MULTIPLY && step->node.operands[0] == step->node.operands[1]) {
        Range size = unary_range(OP_ABS, a);
        return binary_range(op, size, size);
    }
    Range result = binary_range(op, a, b);
    if (step->modulus != NO_EXPR) {
        Range limits = hull(bounds->steps[step->modulus].range, between(0, 0));
        result.low = fmin(fmax(result.low, limits.low), limits.high);
        result.high = fmax(fmin(result.high, limits.high), limits.low);
    }
    return result;
}

static double lesser(double a, double b)
{
    return a < b ? a : b;
}

static double greater(double a, double b)
{
    return a > b ? a : b;
}

/* Sums and products of finite ranges are most of a long formula, and need none of the care above.
 * Returns false for anything else. */
static bool plain_range(const Step *step, Range a, Range b, Range *result)
{
    if (step->modulus != NO_EXPR || !(a.high - a.low + (b.high - b.low) < INFINITY))
        return false;
    bool undefined = a.undefined || b.undefined;
    switch (step->node.op) {
    case OP_ADD:
        *result = (Range){a.low + b.low, a.high + b.high, undefined};
        return true;
    case OP_SUBTRACT:
        *result = (Range){a.low - b.high, a.high - b.low, undefined};
        return true;
    case OP_MULTIPLY: {
        double p = a.low * b.low, q = a.low * b.high, r = a.high * b.low, s = a.high * b.high;
        *result = (Range){lesser(lesser(p, q), lesser(r, s)), greater(greater(p, q), greater(r, s)),
                          undefined};
        return step->node.operands[0] != step->node.operands[1]; /* a square is not negative */
    }
    default:
        return false;
    }
}

static Range step_range(const Bounds *bounds, const Step *step)
{
    Op op = step->node.op;
    const int *operands = step->node.operands;
    Range a = bounds->steps[operands[0]].range;
    Range b = step->arity > 1 ? bounds->steps[operands[1]].range : a;
    Range result;
    if (plain_range(step, a, b, &result))
        return result;
    if (op == OP_SELECT)
        return select_range(a, b, bounds->steps[operands[2]].range);
    if (op == OP_LESS || op == OP_LESS_EQUAL || op == OP_EQUAL)
        return comparison_range(op, a, b);
    result = arithmetic_range(bounds, step, a, b);
    result.undefined |= a.undefined || b.undefined;
    if (op == OP_CHAIN && (holds(a, 0) || holds(b, 0)))
        return hull(result, between(0, 0));
    return result;
}

/* The b in a - b floor(a / b), or NO_EXPR if the node has another form. */
static Expr modulus_of(const Graph *graph, ExprNode node)
{
    if (node.op != OP_SUBTRACT)
        return NO_EXPR;
    Expr a = node.operands[0];
    ExprNode whole = expr_node(graph, node.operands[1]);
    if (whole.op == OP_FLOOR && whole.operands[0] == a)
        return EXPR_ONE;
    if (whole.op != OP_MULTIPLY)
        return NO_EXPR;
    for (int k = 0; k < 2; k++) {
        Expr b = whole.operands[k];
        ExprNode periods = expr_node(graph, whole.operands[1 - k]);
        if (periods.op == OP_FLOOR && periods.operands[0] == graph_find(graph, OP_DIVIDE, a, b, 0))
            return b;
    }
    return NO_EXPR;
}

Bounds *bounds_new(Scope *scope, const Graph *graph, Expr expr, Expr symbol)
{
    Scope *work = scope_child(scope);
    ExprList order = expr_reachable(graph, work, (Expr[]){expr, EXPR_ZERO, EXPR_ONE}, 3);
    int *step_of = graph_table(graph, TABLE_IMAGES, order, NO_EXPR);
    step_of[symbol] = NO_EXPR;
    Bounds *bounds = NEW(scope, Bounds, 1);
    bounds->steps = NEW(scope, Step, order.count);
    for (int i = 0; i < order.count; i++) {
        Step *step = &bounds->steps[i];
        step_of[order.items[i]] = i;
        step->node = expr_node(graph, order.items[i]);
        step->arity = op_arity(step->node.op);
        Expr modulus = modulus_of(graph, step->node);
        step->modulus = modulus == NO_EXPR ? NO_EXPR : step_of[modulus];
        for (int k = 0; k < step->arity; k++)
            step->node.operands[k] = step_of[step->node.operands[k]];
        step->range =
            step->node.op == OP_CONSTANT ? between(step->node.value, step->node.value) : EVERYTHING;
    }
    bounds->stack = NEW(scope, int, order.count);
    bounds->count = step_of[expr] + 1;
    bounds->symbol = step_of[symbol];
    scope_free(work);
    return bounds;
}

/* An operand that has no bounds yet, or -1. A branch that cannot be taken is skipped, so a long
 * table costs only the rows within the range. */
static int next_operand(const Bounds *bounds, const Step *step)
{
    const int *operands = step->node.operands;
    for (int k = 0; k < step->arity; k++) {
        const Range *test = &bounds->steps[operands[0]].range;
        bool untaken =
            step->node.op == OP_SELECT && k > 0 && (k == 1 ? is_false(*test) : !holds(*test, 0));
        if (!untaken && bounds->steps[operands[k]].round != bounds->round)
            return operands[k];
    }
    return -1;
}

Interval bounds_over(Bounds *bounds, Interval range)
{
    int depth = 0;
    bounds->round++;
    bounds->stack[depth++] = bounds->count - 1;
    while (depth) {
        int index = bounds->stack[depth - 1];
        Step *step = &bounds->steps[index];
        int operand = next_operand(bounds, step);
        if (operand >= 0) {
            bounds->stack[depth++] = operand;
            continue;
        }
        if (index == bounds->symbol)
            step->range = between(range.low, range.high);
        else if (step->arity)
            step->range = step_range(bounds, step);
        step->round = bounds->round;
        depth--;
    }
    Range result = bounds->steps[bounds->count - 1].range;
    return (Interval){result.low, result.high};
}

int bounds_cost(const Bounds *bounds)
{
    int cost = 0;
    for (int i = 0; i < bounds->count; i++)
        cost += bounds->steps[i].round == bounds->round;
    return cost;
}
