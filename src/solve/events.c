#include "solve/events.h"

#include <math.h>
#include <stdlib.h>

#include "expr/derive.h"
#include "expr/interval.h"

/* Bounds that stay undecided may only be loose, so halving on their word alone has a budget. */
enum { HALVINGS = 400000, PLACES_TRIED = 9, MOST_EVENTS = 1000000 };
static const double JUMP_RESOLUTION = 1e-14, TURN_RESOLUTION = 1e-7, APART = 1e-10;

double time_rounded(double time)
{
    if (time == 0)
        return 0;
    double digits = 11 - floor(log10(fabs(time))), scale = pow(10, fabs(digits));
    return digits >= 0 ? round(time * scale) / scale : round(time / scale) * scale;
}

typedef struct {
    Scope *scope;
    const Problem *problem;
    Place place;
    double end;
    EventList events;
    Bounds *bounds; /* the rest belongs to the search in hand */
    bool jump;
    double resolution;
    long budget;
} Search;

static double value_at(const Search *search, double time)
{
    return bounds_over(search->bounds, (Interval){time, time}).low;
}

/* Finds where an expression that is constant in pieces changes. */
static void halve(Search *search, Interval range)
{
    Interval values = bounds_over(search->bounds, range);
    if (values.low == values.high)
        return;
    double first = value_at(search, range.low), last = value_at(search, range.high);
    bool changes = first < last || first > last;
    double middle = (range.low + range.high) / 2, width = range.high - range.low;
    if (width <= search->resolution * search->end) {
        if (search->events.count > MOST_EVENTS)
            reject(search->scope, search->place,
                   "this switches or turns over %d times; make it slower or the run shorter",
                   MOST_EVENTS);
        if (changes)
            PUSH(search->scope, search->events, (Event){time_rounded(middle), search->jump});
    } else if (changes || search->budget-- > 0 || width > 1e-5 * search->end) {
        halve(search, (Interval){range.low, middle});
        halve(search, (Interval){middle, range.high});
    }
}

static void find_changes(Search *search, Expr piecewise, bool jump, double resolution)
{
    const Problem *problem = search->problem;
    search->bounds = bounds_new(search->scope, problem->graph, piecewise, problem->time);
    search->jump = jump;
    search->resolution = resolution;
    search->budget = HALVINGS;
    halve(search, (Interval){0, search->end});
}

static bool of_time_alone(const Problem *problem, Expr expr)
{
    return expr_node(problem->graph, expr).uniform &&
           expr_depends(problem->graph, expr, problem->time);
}

static void find_jumps(Search *search, Expr signal, bool everywhere)
{
    const Problem *problem = search->problem;
    ExprList nodes = expr_reachable(problem->graph, search->scope, &signal, 1);
    EACH (expr, nodes) {
        Op op = expr_node(problem->graph, *expr).op;
        if ((op == OP_FLOOR || op == OP_LESS || op == OP_LESS_EQUAL) &&
            of_time_alone(problem, *expr))
            find_changes(search, *expr, everywhere, JUMP_RESOLUTION);
    }
}

static void find_turns(Search *search, Expr part)
{
    Graph *graph = search->problem->graph;
    Expr slope;
    if (!of_time_alone(search->problem, part) || !expr_total(graph, part, AXIS_TIME, &slope))
        return;
    find_changes(search, expr_binary(graph, OP_LESS, EXPR_ZERO, slope), false, TURN_RESOLUTION);
    find_changes(search, expr_binary(graph, OP_LESS, slope, EXPR_ZERO), false, TURN_RESOLUTION);
}

/* Of the largest parts of the signal that depend on time alone. */
static void find_turns_of_parts(Search *search, Expr signal)
{
    const Graph *graph = search->problem->graph;
    ExprList nodes = expr_reachable(graph, search->scope, &signal, 1);
    find_turns(search, signal);
    EACH (expr, nodes) {
        ExprNode node = expr_node(graph, *expr);
        for (int i = 0; !node.uniform && i < op_arity(node.op); i++)
            find_turns(search, node.operands[i]);
    }
}

/* Whether time and place are entwined, as in a travelling pulse, and not just multiplied. */
static bool travels(const Search *search, Expr signal)
{
    const Problem *problem = search->problem;
    ExprList nodes = expr_reachable(problem->graph, search->scope, &signal, 1);
    EACH (expr, nodes) {
        ExprNode node = expr_node(problem->graph, *expr);
        if (!node.uniform && node.op != OP_MULTIPLY && node.op != OP_DIVIDE &&
            node.op != OP_SELECT && node.op != OP_NEGATE &&
            expr_depends(problem->graph, *expr, problem->time))
            return true;
    }
    return false;
}

/* A travelling signal is followed at a few places across the mesh. Once it has been seen there,
 * error control keeps up with it. */
static void search_signal(Search *search, Signal signal)
{
    const Problem *problem = search->problem;
    Expr value = signal.value;
    ExprPair full = {problem->load, EXPR_ONE};
    expr_substitute(problem->graph, &value, 1, (ExprMap){&full, 1, 1});
    search->place = signal.place;
    find_jumps(search, value, true);
    find_turns_of_parts(search, value);
    for (int k = 0; k < PLACES_TRIED && travels(search, value); k++) {
        long cell = (problem->mesh->cells.count - 1L) * k / (PLACES_TRIED - 1);
        Expr local = problem_at_centre(problem, (int)cell, value);
        find_jumps(search, local, false);
        find_turns_of_parts(search, local);
    }
}

static int compare_events(const void *first, const void *second)
{
    const Event *a = first, *b = second;
    return (a->time > b->time) - (a->time < b->time);
}

/* Sorts the events, and drops those too close to another to need a step of their own. */
static EventList merged(Scope *scope, EventList events, double end)
{
    PUSH(scope, events, (Event){end, true});
    qsort(events.items, (size_t)events.count, sizeof(Event), compare_events);
    EventList kept = {0};
    PUSH(scope, kept, (Event){0, true});
    EACH (event, events) {
        Event *last = &kept.items[kept.count - 1];
        double apart = event->jump && last->jump ? APART : 10 * TURN_RESOLUTION;
        if (event->time - last->time > apart * end)
            PUSH(scope, kept, *event);
        else if (event->jump && kept.count > 1)
            *last = *event;
    }
    kept.items[kept.count - 1].time = end;
    return (EventList){scope_copy(scope, kept.items + 1, (size_t)kept.count - 1, sizeof(Event)),
                       kept.count - 1, kept.count - 1};
}

EventList events_find(Scope *scope, const Problem *problem, double end)
{
    Search search = {.scope = scope, .problem = problem, .end = end};
    EACH (signal, problem->signals)
        search_signal(&search, *signal);
    return merged(scope, search.events, end);
}

/* Between two jumps with no end of a step between them, the signal must take no value beyond those
 * that the steps on either side see. */
static void require_seen(Search *search, Signal signal, StepsAround *around, const void *context)
{
    const Problem *problem = search->problem;
    ExprPair full = {problem->load, EXPR_ONE};
    expr_substitute(problem->graph, &signal.value, 1, (ExprMap){&full, 1, 1});
    search->events = (EventList){0};
    search->place = signal.place;
    find_jumps(search, signal.value, true);
    EventList jumps = merged(search->scope, search->events, search->end);
    Bounds *bounds = bounds_new(search->scope, problem->graph, signal.value, problem->time);
    for (int i = 0; i + 1 < jumps.count; i++) {
        double on = i ? jumps.items[i - 1].time : 0, off = jumps.items[i].time;
        double middle = (on + off) / 2, before, after;
        around(context, middle, &before, &after);
        double slack = 1e-9 * (after - before);
        if (before > on + slack || after <= off + slack)
            continue;
        Interval pulse = bounds_over(bounds, (Interval){middle, middle});
        Interval early = bounds_over(bounds, (Interval){before, before});
        Interval late = bounds_over(bounds, (Interval){after, after});
        double low = fmin(early.low, late.low), high = fmax(early.high, late.high);
        if (pulse.low < 2 * low - high || pulse.high > 2 * high - low)
            reject(search->scope, signal.place,
                   "no step ends within the pulse from %.10g to %.10g ms, so it would be missed; "
                   "use a step of at most %.10g ms there, or the adaptive method",
                   on, off, time_rounded(off - on));
    }
}

void events_require_seen(Scope *scope, const Problem *problem, double end, StepsAround *around,
                         const void *context)
{
    Search search = {.scope = scope_child(scope), .problem = problem, .end = end};
    EACH (signal, problem->signals)
        require_seen(&search, *signal, around, context);
    scope_free(search.scope);
}
