#include "fem/evaluate/crossings.h"

#include <math.h>

#include "expr/derive.h"
#include "expr/interval.h"
#include "expr/special.h"

enum { MAX_BREAKPOINTS = 1000000 };

/* Bounds that cannot decide may only be loose, so the bisections that rest on them alone have a
 * budget, in operations of the formula. Each crossing that is found renews it. While it is spent,
 * the run is still cut into as many intervals as it would pay for. A search that spends it halves
 * that of the later ones, down to a minimum. These are judgements. */
static const double BUDGET = 1e6, MIN_BUDGET = 2e4, MIN_BISECTIONS = 16;
/* Crossings closer than this fraction of the time may be rounding, and do not renew the budget. */
static const double DISTINCT = 1e-7;
/* A jump is located to the last digit, so that rounding gives its exact time. */
static const double JUMP_RESOLUTION = 1e-15;

static void require_few(const Crossings *crossings, double count)
{
    if (count > MAX_BREAKPOINTS)
        reject(crossings->scope, crossings->place,
               "this has over %d edges or turns; give it a longer period, or shorten the run",
               MAX_BREAKPOINTS);
}

void crossings_add(Crossings *crossings, double time, bool jump)
{
    require_few(crossings, crossings->found.count);
    if (time <= crossings->end)
        PUSH(crossings->scope, crossings->found, (Breakpoint){time, jump});
}

/* The search for the changes of one expression that is constant in pieces. */
typedef struct {
    Crossings *crossings;
    Bounds *bounds;
    bool jump;
    double allowance, left; /* counts of bisections */
    double latest;          /* the time of the latest change */
} Bisection;

static double value_at(Bounds *bounds, double time)
{
    return bounds_over(bounds, (Interval){time, time}).low;
}

static void note_change(Bisection *bisection, double time)
{
    crossings_add(bisection->crossings, time, bisection->jump);
    if (time - bisection->latest > DISTINCT * time)
        bisection->left = bisection->allowance;
    bisection->latest = time;
}

/* `first` and `last` are the values at the ends of the range. */
static void bisect(Bisection *bisection, Interval range, double first, double last)
{
    double end = bisection->crossings->end;
    if (range.low > end)
        return;
    bool changes = first < last || first > last;
    if (!changes) {
        Interval values = bounds_over(bisection->bounds, range);
        if (values.low == values.high)
            return;
    }
    double middle = (range.low + range.high) / 2, width = range.high - range.low;
    if (width <= (bisection->jump ? JUMP_RESOLUTION : TURN_RESOLUTION) * time_size(middle, end)) {
        if (changes)
            note_change(bisection, middle);
    } else if (changes || bisection->left-- > 0 || width * bisection->allowance > end) {
        double between = value_at(bisection->bounds, middle);
        bisect(bisection, (Interval){range.low, middle}, first, between);
        bisect(bisection, (Interval){middle, range.high}, between, last);
    }
}

/* The search starts from a power of two, so that a later end leaves its results as they are. */
static void find_changes(Crossings *crossings, Expr piecewise, bool jump)
{
    const Problem *problem = crossings->problem;
    if (expr_is_constant(problem->graph, piecewise, NULL))
        return;
    Scope *scope = scope_child(crossings->scope);
    Bounds *bounds = bounds_new(scope, problem->graph, piecewise, problem->time);
    double first = value_at(bounds, 0), span = exp2(ceil(log2(crossings->end)));
    double budget = fmax(ldexp(BUDGET, -*crossings->overdrawn), MIN_BUDGET);
    double allowance = fmax(budget / bounds_cost(bounds), MIN_BISECTIONS);
    Bisection bisection = {crossings, bounds, jump, allowance, .left = allowance};
    require_few(crossings, fabs(value_at(bounds, crossings->end) - first)); /* of a floor */
    bisect(&bisection, (Interval){0, span}, first, value_at(bounds, span));
    *crossings->overdrawn += bisection.left < 0;
    scope_free(scope);
}

static void find_turns(Crossings *crossings, Expr part, int derivatives)
{
    Graph *graph = crossings->problem->graph;
    for (int order = 0; order < derivatives; order++) {
        if (!expr_total(graph, part, AXIS_TIME, &part))
            return;
        find_changes(crossings, expr_sign(graph, part), false);
    }
}

/* The forcing has no parameters left, so a uniform node is a constant or varies in time. */
void crossings_find(Crossings *crossings, Expr forcing, int derivatives)
{
    const Graph *graph = crossings->problem->graph;
    Scope *scope = scope_child(crossings->scope);
    ExprList nodes = expr_reachable(graph, scope, &forcing, 1), largest = {0};
    EACH (expr, nodes) {
        ExprNode node = expr_node(graph, *expr);
        if (node.uniform && (node.op == OP_FLOOR || node.op == OP_LESS || node.op == OP_LESS_EQUAL))
            find_changes(crossings, *expr, true);
        for (int k = 0; k < op_arity(node.op) && !node.uniform; k++)
            PUSH(scope, largest, node.operands[k]);
    }
    PUSH(scope, largest, forcing);
    expr_sort_unique(&largest);
    EACH (part, largest)
        if (expr_node(graph, *part).uniform && op_arity(expr_node(graph, *part).op))
            find_turns(crossings, *part, derivatives);
    scope_free(scope);
}
