#include "fem/evaluate/breakpoints.h"

#include <math.h>
#include <stdlib.h>

#include "expr/interval.h"
#include "fem/evaluate/crossings.h"
#include "mesh/measures.h"

/* A travelling pulse is examined at the centres of this many cells. */
enum { SAMPLE_CELLS = 9 };
/* Two jumps closer than this fraction of their time are one, which was rounded in two ways. */
static const double SAME_JUMP = 1e-12;
/* A forcing has moved far after this fraction of its range, and not at all by the second value,
 * which is what remains of a formula that cancels. Both are judgements. */
static const double FAR = 0.25, ROUNDING = 1e-13;
/* Fixed steps may miss a phase of a pulse that stands out by this fraction of the whole range. */
static const double SLIGHT = 0.05;

typedef struct {
    Scope *scope;
    const Problem *problem;
    Place place; /* of the forcing in hand */
    double end;
    int overdrawn;   /* see Crossings */
    IntList samples; /* cells, found when they are first needed */
} Search;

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

static void sort_breakpoints(BreakpointList breakpoints)
{
    if (breakpoints.count)
        qsort(breakpoints.items, (size_t)breakpoints.count, sizeof(Breakpoint),
              compare_breakpoints);
}

/* Sorts the breakpoints, and drops those too close to another to need a step of their own. */
static BreakpointList merged(Scope *scope, BreakpointList breakpoints, double end)
{
    PUSH(scope, breakpoints, (Breakpoint){end, true});
    sort_breakpoints(breakpoints);
    BreakpointList kept = {0};
    PUSH(scope, kept, (Breakpoint){0, true});
    EACH (breakpoint, breakpoints) {
        Breakpoint *last = &kept.items[kept.count - 1];
        double time = breakpoint->time = time_rounded(breakpoint->time);
        double min_distance = breakpoint->jump && last->jump
                                  ? time_min_interval(time, end)
                                  : 10 * TURN_RESOLUTION * time_size(time, end);
        if (time - last->time > min_distance)
            PUSH(scope, kept, *breakpoint);
        else if (breakpoint->jump && kept.count > 1)
            *last = *breakpoint;
    }
    kept.items[kept.count - 1].time = end;
    return VIEW(BreakpointList, kept.items + 1, kept.count - 1); /* without time 0 */
}

/* The cells nearest to some points along the diagonal of the mesh's box, so that their numbers play
 * no part. The points are a little off it, where no two cells are equally near. */
static IntList sample_cells(Search *search)
{
    const Mesh *mesh = search->problem->mesh;
    if (search->samples.count)
        return search->samples;
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    for (int sample = 0; sample < SAMPLE_CELLS; sample++) {
        Point target = point_mix(low, high, (double)sample / (SAMPLE_CELLS - 1));
        for (int axis = 0; axis < 3; axis++)
            target.at[axis] += 1e-6 * sqrt(2 + axis) * (high.at[axis] - low.at[axis]);
        int nearest = 0;
        double min = INFINITY;
        for (int cell = 0; cell < mesh->cells.count; cell++) {
            double distance = point_distance(mesh_centre(mesh, cell), target);
            nearest = distance < min ? cell : nearest;
            min = fmin(min, distance);
        }
        PUSH(search->scope, search->samples, nearest);
    }
    return search->samples;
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

static Interval hull(Interval a, Interval b)
{
    return (Interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static Interval bounds_at(Bounds *bounds, double time)
{
    return bounds_over(bounds, (Interval){time, time});
}

static bool stands_out(Interval pulse, Interval around, double margin)
{
    return pulse.low < around.low - margin || pulse.high > around.high + margin;
}

/* Rejects a pulse whose two edges would be merged. The crossings are in order. */
static void require_room(const Search *search, Expr forcing, BreakpointList crossings)
{
    double start = -INFINITY;
    EACH (crossing, crossings) {
        if (!crossing->jump)
            continue;
        double time = crossing->time, width = time - start;
        if (width > SAME_JUMP * time_size(time, search->end) &&
            width <= time_min_interval(time, search->end)) {
            Bounds *bounds = bounds_everywhere(search, forcing);
            Interval around =
                hull(bounds_at(bounds, start - width), bounds_at(bounds, time + width));
            if (stands_out(bounds_at(bounds, time - width / 2), around, around.high - around.low))
                reject(search->scope, search->place,
                       "the pulse of %.2g ms at t = %.10g ms is lost in the rounding of that time; "
                       "make it longer, or earlier",
                       width, start);
        }
        start = time;
    }
}

static BreakpointList own_breakpoints(Search *search, Expr forcing, int derivatives)
{
    Crossings crossings = {search->scope, search->problem, search->end, .place = search->place,
                           .overdrawn = &search->overdrawn};
    crossings_find(&crossings, forcing, derivatives);
    sort_breakpoints(crossings.found);
    require_room(search, forcing, crossings.found);
    return merged(search->scope, crossings.found, search->end);
}

static bool has_breakpoint(BreakpointList breakpoints, double time)
{
    Breakpoint key = {time, false};
    return bsearch(&key, breakpoints.items, (size_t)breakpoints.count, sizeof key,
                   compare_breakpoints) != NULL;
}

/* The time between two breakpoints at one position, and how far the forcing moves in it. */
typedef struct {
    double duration, change;
} Piece;
typedef LIST(Piece) PieceList;

/* Leaves out the breakpoints that the forcing has everywhere. Widens the range to its values. */
static void add_pieces(Search *search, Expr local, BreakpointList common, PieceList *pieces,
                       Interval *range)
{
    const Problem *problem = search->problem;
    BreakpointList breakpoints = own_breakpoints(search, local, 2);
    Bounds *bounds = bounds_new(search->scope, problem->graph, local, problem->time);
    const Breakpoint *last = NULL;
    *range = hull(*range, bounds_at(bounds, 0));
    EACH (breakpoint, breakpoints) {
        Interval value = bounds_at(bounds, breakpoint->time);
        *range = hull(*range, value);
        if (has_breakpoint(common, breakpoint->time))
            continue;
        if (last) {
            double change = fabs(value.low - bounds_at(bounds, last->time).low);
            PUSH(search->scope, *pieces,
                 (Piece){breakpoint->time - last->time,
                         last->jump && breakpoint->jump ? INFINITY : change});
        }
        last = breakpoint;
    }
}

/* The duration of a travelling pulse: the shortest of its pieces. A smooth piece that hardly moves
 * may be short by chance, and counts for as long as it would take to move far. */
static double width_of_travelling(Search *search, Expr forcing)
{
    BreakpointList common = own_breakpoints(search, forcing, 2);
    IntList cells = sample_cells(search);
    PieceList pieces = {0};
    Interval range = {NAN, NAN};
    EACH (cell, cells)
        add_pieces(search, problem_at_centre(search->problem, *cell, forcing), common, &pieces,
                   &range);
    double far = fmax(FAR * (range.high - range.low), ROUNDING), width = INFINITY;
    EACH (piece, pieces)
        if (piece->change > ROUNDING)
            width = fmin(width, piece->duration * fmax(far / piece->change, 1));
    return width;
}

/* Adds breakpoints at most `spacing` apart, for as long as the forcing may be changing somewhere.
 */
static void cover(Crossings *crossings, Bounds *bounds, Interval range, double spacing)
{
    Interval values = bounds_over(bounds, range);
    double middle = (range.low + range.high) / 2;
    if (values.low == values.high || range.low > crossings->end)
        return;
    if (range.high - range.low <= spacing) {
        crossings_add(crossings, middle, false);
        return;
    }
    cover(crossings, bounds, (Interval){range.low, middle}, spacing);
    cover(crossings, bounds, (Interval){middle, range.high}, spacing);
}

BreakpointList breakpoints_of(Scope *scope, const Problem *problem, ForcingList forcings,
                              double end)
{
    Search search = {.scope = scope_child(scope), .problem = problem, .end = end};
    Crossings all = {.scope = search.scope, .problem = problem, .end = end};
    EACH (forcing, forcings) {
        Expr value = forcing->value;
        all.place = search.place = forcing->place;
        BreakpointList own = own_breakpoints(&search, value, 1);
        EACH (breakpoint, own)
            crossings_add(&all, breakpoint->time, breakpoint->jump);
        double width = travels(&search, value) ? width_of_travelling(&search, value) : INFINITY;
        if (width < end)
            cover(&all, bounds_everywhere(&search, value), (Interval){0, exp2(ceil(log2(end)))},
                  0.9 * width);
    }
    BreakpointList breakpoints = merged(scope, all.found, end);
    scope_free(search.scope);
    return breakpoints;
}

BreakpointList breakpoints_find(Scope *scope, const Problem *problem, double end)
{
    return breakpoints_of(scope, problem, forcings_of(scope, problem, true), end);
}

/* Whether the value truly jumps at a time, and does not just have a corner. */
static bool is_discontinuous(const Search *search, Bounds *bounds, double time, double height)
{
    double margin = time_margin(time, search->end);
    return stands_out(bounds_at(bounds, time - margin), bounds_at(bounds, time + margin), height) ||
           stands_out(bounds_at(bounds, time + margin), bounds_at(bounds, time - margin), height);
}

/* What lies between two jumps must stay near what the steps on either side see, and closely so if
 * it starts with a true edge. A smooth peak may pass that by half the range of all the peaks, since
 * steps never meet a peak exactly. */
static void require_seen(Search *search, Expr forcing, StepsAround *around, const void *context)
{
    BreakpointList breakpoints = own_breakpoints(search, forcing, 1);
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
        Interval seen = hull(bounds_at(bounds, before), bounds_at(bounds, after));
        double margin = breakpoint.jump ? seen.high - seen.low : (range.high - range.low) / 2;
        double slight = SLIGHT * (range.high - range.low);
        if (breakpoint.jump && is_discontinuous(search, bounds, start, slight))
            margin = fmin(margin, slight);
        bool undefined = isnan(bounds_at(bounds, after).low); /* the step will say so */
        if (undefined || !stands_out(bounds_at(bounds, middle), seen, margin))
            continue;
        if (breakpoint.jump)
            reject(search->scope, search->place,
                   "no step ends within the pulse from %.10g to %.10g ms, so that phase would be "
                   "missed; "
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
        search.place = forcing->place;
        require_seen(&search, forcing->value, around, context);
        if (!travels(&search, forcing->value))
            continue;
        IntList cells = sample_cells(&search);
        EACH (cell, cells)
            require_seen(&search, problem_at_centre(problem, *cell, forcing->value), around,
                         context);
    }
    scope_free(search.scope);
}
