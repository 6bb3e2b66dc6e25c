#include "fem/evaluate/breakpoints.h"

#include <math.h>
#include <stdlib.h>

#include "expr/derive.h"
#include "expr/interval.h"

/* Breakpoints are found by bisection on interval bounds of a formula. Bounds that cannot decide may
 * only be loose, so the bisections that rest on them alone have a budget. Once it is spent, only
 * intervals above a fraction of the run are halved. Both values are judgements. */
enum { BISECTION_BUDGET = 400000 };
static const double ALWAYS_BISECTED = 1e-5;
/* As fractions of the run. A jump is located well within the rounding of times, so that rounding
 * gives its exact time. A turn is smooth, and a step need only end near it. */
static const double JUMP_RESOLUTION = TIME_RESOLUTION / 1000, TURN_RESOLUTION = 1e-7;
/* A travelling pulse is examined at the centres of this many cells. */
enum { SAMPLE_CELLS = 9 };
enum { MAX_BREAKPOINTS = 1000000 };

typedef struct {
    Scope *scope;
    const Problem *problem;
    Place place;
    double end;
    BreakpointList breakpoints;
    int derivatives; /* 1 finds peaks, and 2 also the bends that tell their width */
    Bounds *bounds;  /* the rest belongs to the search in hand */
    bool jump;
    double resolution;
    long budget;
} Search;

static void add_breakpoint(Search *search, double time, bool jump)
{
    if (search->breakpoints.count > MAX_BREAKPOINTS)
        reject(search->scope, search->place,
               "this switches or turns over %d times; make it slower or the run shorter",
               MAX_BREAKPOINTS);
    PUSH(search->scope, search->breakpoints, (Breakpoint){time, jump});
}

static double value_at(const Search *search, double time)
{
    return bounds_over(search->bounds, (Interval){time, time}).low;
}

/* Finds where an expression that is constant in pieces changes. */
static void bisect(Search *search, Interval range)
{
    Interval values = bounds_over(search->bounds, range);
    if (values.low == values.high)
        return;
    double first = value_at(search, range.low), last = value_at(search, range.high);
    bool changes = first < last || first > last;
    double middle = (range.low + range.high) / 2, width = range.high - range.low;
    if (width <= search->resolution * search->end) {
        if (changes)
            add_breakpoint(search, time_rounded(middle), search->jump);
    } else if (changes || search->budget-- > 0 || width > ALWAYS_BISECTED * search->end) {
        bisect(search, (Interval){range.low, middle});
        bisect(search, (Interval){middle, range.high});
    }
}

static void find_changes(Search *search, Expr piecewise, bool jump, double resolution)
{
    const Problem *problem = search->problem;
    search->bounds = bounds_new(search->scope, problem->graph, piecewise, problem->time);
    search->jump = jump;
    search->resolution = resolution;
    search->budget = BISECTION_BUDGET;
    bisect(search, (Interval){0, search->end});
}

static bool of_time_alone(const Problem *problem, Expr expr)
{
    return expr_node(problem->graph, expr).uniform &&
           expr_depends(problem->graph, expr, problem->time);
}

static void find_jumps(Search *search, Expr forcing)
{
    const Problem *problem = search->problem;
    ExprList nodes = expr_reachable(problem->graph, search->scope, &forcing, 1);
    EACH (expr, nodes) {
        Op op = expr_node(problem->graph, *expr).op;
        if ((op == OP_FLOOR || op == OP_LESS || op == OP_LESS_EQUAL) &&
            of_time_alone(problem, *expr))
            find_changes(search, *expr, true, JUMP_RESOLUTION);
    }
}

static void find_turns(Search *search, Expr part)
{
    Graph *graph = search->problem->graph;
    for (int order = 0; order < search->derivatives; order++) {
        if (!of_time_alone(search->problem, part) || !expr_total(graph, part, AXIS_TIME, &part))
            return;
        find_changes(search, expr_binary(graph, OP_LESS, EXPR_ZERO, part), false, TURN_RESOLUTION);
        find_changes(search, expr_binary(graph, OP_LESS, part, EXPR_ZERO), false, TURN_RESOLUTION);
    }
}

/* Of the largest parts of the forcing that depend on time alone. */
static void find_turns_of_parts(Search *search, Expr forcing)
{
    const Graph *graph = search->problem->graph;
    ExprList nodes = expr_reachable(graph, search->scope, &forcing, 1);
    find_turns(search, forcing);
    EACH (expr, nodes) {
        ExprNode node = expr_node(graph, *expr);
        if (node.uniform)
            continue;
        for (int i = 0; i < op_arity(node.op); i++)
            find_turns(search, node.operands[i]);
    }
}

/* Whether the forcing is more than a function of time multiplied by one of position, as a
 * travelling pulse is. */
static bool travels(const Search *search, Expr forcing)
{
    const Problem *problem = search->problem;
    ExprList nodes = expr_reachable(problem->graph, search->scope, &forcing, 1);
    EACH (expr, nodes) {
        ExprNode node = expr_node(problem->graph, *expr);
        if (!node.uniform && node.op != OP_MULTIPLY && node.op != OP_DIVIDE &&
            node.op != OP_SELECT && node.op != OP_NEGATE &&
            expr_depends(problem->graph, *expr, problem->time))
            return true;
    }
    return false;
}

static int compare_breakpoints(const void *first, const void *second)
{
    const Breakpoint *a = first, *b = second;
    return (a->time > b->time) - (a->time < b->time);
}

/* Sorts the breakpoints, and drops those too close to another to need a step of their own. */
static BreakpointList merged(Scope *scope, BreakpointList breakpoints, double end)
{
    PUSH(scope, breakpoints, (Breakpoint){end, true});
    qsort(breakpoints.items, (size_t)breakpoints.count, sizeof(Breakpoint), compare_breakpoints);
    BreakpointList kept = {0};
    PUSH(scope, kept, (Breakpoint){0, true});
    EACH (breakpoint, breakpoints) {
        Breakpoint *last = &kept.items[kept.count - 1];
        double min_distance =
            breakpoint->jump && last->jump ? time_min_interval(end) : 10 * TURN_RESOLUTION * end;
        if (breakpoint->time - last->time > min_distance)
            PUSH(scope, kept, *breakpoint);
        else if (breakpoint->jump && kept.count > 1)
            *last = *breakpoint;
    }
    kept.items[kept.count - 1].time = end;
    return VIEW(BreakpointList, kept.items + 1, kept.count - 1); /* without time 0 */
}

static Expr under_whole_load(const Problem *problem, Expr forcing)
{
    ExprPair whole = {problem->load, EXPR_ONE};
    expr_substitute(problem->graph, &forcing, 1, VIEW(ExprMap, &whole, 1));
    problem_insert_parameters(problem, &forcing, 1);
    return forcing;
}

static Expr at_sample_cell(const Problem *problem, Expr forcing, int sample)
{
    long cell = (problem->mesh->cells.count - 1L) * sample / (SAMPLE_CELLS - 1);
    return problem_at_centre(problem, (int)cell, forcing);
}

/* Bounds over the mesh's box: each coordinate becomes its middle plus its reach times a sine. */
static Bounds *bounds_everywhere(const Search *search, Expr forcing)
{
    const Problem *problem = search->problem;
    Graph *graph = problem->graph;
    Point low, high;
    ExprPair pairs[3];
    mesh_bounds(problem->mesh, &low, &high);
    for (int axis = 0; axis < problem->mesh->dimension; axis++) {
        Expr x = problem->geometry.position[axis];
        Expr reach = expr_constant(graph, (high.at[axis] - low.at[axis]) / 2);
        Expr middle = expr_constant(graph, (high.at[axis] + low.at[axis]) / 2);
        pairs[axis] = (ExprPair){
            x, expr_add(graph, middle, expr_multiply(graph, reach, expr_unary(graph, OP_SIN, x)))};
    }
    expr_substitute(graph, &forcing, 1, VIEW(ExprMap, pairs, problem->mesh->dimension));
    return bounds_new(search->scope, graph, forcing, problem->time);
}

static BreakpointList breakpoints_of(Search search, Expr forcing, int derivatives)
{
    search.breakpoints = (BreakpointList){0};
    search.derivatives = derivatives;
    find_jumps(&search, forcing);
    find_turns_of_parts(&search, forcing);
    return merged(search.scope, search.breakpoints, search.end);
}

static bool has_breakpoint(BreakpointList breakpoints, double time)
{
    Breakpoint key = {time, false};
    return bsearch(&key, breakpoints.items, (size_t)breakpoints.count, sizeof key,
                   compare_breakpoints) != NULL;
}

/* The duration of a travelling pulse: the shortest time between two breakpoints that it has at one
 * position, leaving out those that it has everywhere. */
static double width_of_travelling(const Search *search, Expr forcing)
{
    BreakpointList common = breakpoints_of(*search, forcing, 2);
    double width = INFINITY;
    for (int sample = 0; sample < SAMPLE_CELLS; sample++) {
        BreakpointList local =
            breakpoints_of(*search, at_sample_cell(search->problem, forcing, sample), 2);
        double last = -INFINITY;
        EACH (breakpoint, local)
            if (!has_breakpoint(common, breakpoint->time)) {
                width = fmin(width, breakpoint->time - last);
                last = breakpoint->time;
            }
    }
    return width;
}

/* Adds breakpoints at most `spacing` apart, for as long as the forcing may be changing somewhere.
 */
static void cover(Search *search, Bounds *bounds, Interval range, double spacing)
{
    Interval values = bounds_over(bounds, range);
    double middle = (range.low + range.high) / 2;
    if (values.low == values.high)
        return;
    if (range.high - range.low <= spacing) {
        add_breakpoint(search, middle, false);
        return;
    }
    cover(search, bounds, (Interval){range.low, middle}, spacing);
    cover(search, bounds, (Interval){middle, range.high}, spacing);
}

BreakpointList breakpoints_find(Scope *scope, const Problem *problem, double end)
{
    Search search = {.scope = scope, .problem = problem, .end = end};
    EACH (forcing, problem->forcings) {
        Expr value = under_whole_load(problem, forcing->value);
        search.place = forcing->place;
        BreakpointList own = breakpoints_of(search, value, 1);
        EACH (breakpoint, own)
            add_breakpoint(&search, breakpoint->time, breakpoint->jump);
        double width = travels(&search, value) ? width_of_travelling(&search, value) : INFINITY;
        if (width < end)
            cover(&search, bounds_everywhere(&search, value), (Interval){0, end}, 0.9 * width);
    }
    return merged(scope, search.breakpoints, end);
}

static Interval hull(Interval a, Interval b)
{
    return (Interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static Interval bounds_at(Bounds *bounds, double time)
{
    return bounds_over(bounds, (Interval){time, time});
}

/* A pulse between two jumps must stay near what the steps on either side see. A smooth peak may
 * pass that by half the range of all the peaks, since steps never meet a peak exactly. */
static void require_seen(const Search *search, Expr forcing, StepsAround *around,
                         const void *context)
{
    BreakpointList breakpoints = breakpoints_of(*search, forcing, 1);
    Bounds *bounds = bounds_everywhere(search, forcing);
    Interval range = bounds_at(bounds, 0);
    EACH (breakpoint, breakpoints)
        range = hull(range, bounds_at(bounds, breakpoint->time));
    double last_jump = 0, before, after;
    for (int i = 0; i + 1 < breakpoints.count; i++) {
        Breakpoint breakpoint = breakpoints.items[i];
        double start = breakpoint.jump ? last_jump : breakpoint.time;
        double middle = (start + breakpoint.time) / 2;
        if (breakpoint.jump)
            last_jump = breakpoint.time;
        around(context, middle, &before, &after);
        double slack = step_slack(after - before);
        if (before > start + slack || after <= breakpoint.time + slack)
            continue;
        Interval pulse = bounds_at(bounds, middle);
        Interval seen = hull(bounds_at(bounds, before), bounds_at(bounds, after));
        double margin = breakpoint.jump ? seen.high - seen.low : (range.high - range.low) / 2;
        bool undefined = isnan(bounds_at(bounds, after).low); /* the step will say so */
        if (undefined || !(pulse.low < seen.low - margin || pulse.high > seen.high + margin))
            continue;
        if (breakpoint.jump)
            reject(search->scope, search->place,
                   "no step ends within the pulse from %.10g to %.10g ms, so it would be missed; "
                   "use a step of at most %.10g ms there, or the adaptive method",
                   start, breakpoint.time, time_rounded(breakpoint.time - start));
        reject(search->scope, search->place,
               "no step ends within the pulse at %.6g ms, so it would be missed; use shorter steps "
               "there, or the adaptive method",
               breakpoint.time);
    }
}

void breakpoints_require_seen(Scope *scope, const Problem *problem, ForcingList forcings,
                              double end, StepsAround *around, const void *context)
{
    Search search = {.scope = scope_child(scope), .problem = problem, .end = end};
    EACH (forcing, forcings) {
        Expr value = under_whole_load(problem, forcing->value);
        search.place = forcing->place;
        require_seen(&search, value, around, context);
        if (!travels(&search, value))
            continue;
        for (int sample = 0; sample < SAMPLE_CELLS; sample++)
            require_seen(&search, at_sample_cell(problem, value, sample), around, context);
    }
    scope_free(search.scope);
}
