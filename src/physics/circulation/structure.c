/* The structural analysis of a circuit: which equation decides which unknown, and at what
 * differential index. It looks only at which unknowns each equation uses. */
#include "base/text.h"
#include "physics/circulation/circuit.h"
#include "physics/circulation/matching.h"

typedef struct {
    Scope *scope;
    const Graph *graph;
    const Circulation *circulation;
    ExprList nodes; /* the expression nodes of all the equations */
    bool *varies;   /* [expression node]: scratch space */
} Analysis;

/* Which positions of the valves count. */
typedef enum { IN_SOME_BRANCH, IN_EVERY_BRANCH } Branches;

static Matching new_matching(const Analysis *analysis)
{
    const Circulation *circulation = analysis->circulation;
    return matching_new(analysis->scope, circulation->equations.count, circulation->unknowns.count);
}

static bool is_piecewise_constant(Op op)
{
    return op == OP_FLOOR || op == OP_LESS || op == OP_LESS_EQUAL || op == OP_EQUAL;
}

/* Whether an expression node has a derivative, given which of its operands have one. */
static bool varies_with_operands(ExprNode node, const bool *varies, Branches branches)
{
    if (is_piecewise_constant(node.op))
        return false;
    int first = node.op == OP_SELECT ? 1 : 0; /* the test does not count */
    bool some = false, every = true;
    for (int i = first; i < op_arity(node.op); i++) {
        some |= varies[node.operands[i]];
        every &= varies[node.operands[i]];
    }
    bool chooses = node.op == OP_SELECT || node.op == OP_MIN || node.op == OP_MAX;
    return chooses && branches == IN_EVERY_BRANCH ? every : some;
}

/* Notes the equations that vary with an unknown, or with its rate for order 1. Returns whether any
 * does. */
static bool note_uses(const Analysis *analysis, Matching *matching, int unknown, int order,
                      Branches branches)
{
    const Circulation *circulation = analysis->circulation;
    Expr symbol = scalar_symbol(circulation->unknowns.items[unknown].field, order);
    bool *varies = analysis->varies, used = false;
    EACH (expr, analysis->nodes)
        varies[*expr] = *expr == symbol ||
                        varies_with_operands(expr_node(analysis->graph, *expr), varies, branches);
    for (int i = 0; i < circulation->equations.count; i++)
        if (varies[circulation->equations.items[i].residual]) {
            matching_add_use(matching, i, unknown);
            used = true;
        }
    return used;
}

/* A wall relates its cavity's volume to the displacement, and through that to the pressure. */
static void note_wall(const Circulation *circulation, Matching *matching, int unknown,
                      bool with_pressure)
{
    const Field *field = circulation->unknowns.items[unknown].field;
    for (int i = 0; i < circulation->equations.count; i++) {
        const Chamber *chamber = circulation->equations.items[i].wall_of;
        if (chamber && (field == chamber->volume || (with_pressure && field == chamber->pressure)))
            matching_add_use(matching, i, unknown);
    }
}

static const char *names_of(const Analysis *analysis, IntList unknowns)
{
    TextList names = {0};
    EACH (unknown, unknowns)
        PUSH(analysis->scope, names, analysis->circulation->unknowns.items[*unknown].field->name);
    return text_join(analysis->scope, names, ", ");
}

static void require_used(const Analysis *analysis, const bool *used, bool steady)
{
    const Circulation *circulation = analysis->circulation;
    const char *rates = steady ? ", as rates are zero in a case with no 'time'" : "";
    for (int i = 0; i < circulation->chambers.count; i++) {
        const char *name = circulation->chambers.items[i].name;
        int volume = 2 * i, pressure = volume + 1;
        if (!used[volume] && !used[pressure])
            reject(analysis->scope, circulation->unknowns.items[volume].place,
                   "no equation uses %s.volume or %s.pressure%s; add one under 'equations'", name,
                   name, rates);
    }
    for (int i = 2 * circulation->chambers.count; i < circulation->unknowns.count; i++) {
        const CircuitUnknown *unknown = &circulation->unknowns.items[i];
        if (!used[i])
            reject(
                analysis->scope, unknown->place,
                "no equation uses '%s', except perhaps in a test%s; add one, or remove the unknown",
                unknown->field->name, rates);
    }
}

/* A chamber's own equation is not the user's to count. */
static const char *count_text(const Analysis *analysis)
{
    const Circulation *circulation = analysis->circulation;
    int given = circulation->equations.count - circulation->chambers.count;
    int needed = circulation->unknowns.count - circulation->chambers.count;
    if (given == needed)
        return "the circuit is singular";
    return text_format(analysis->scope,
                       "the circuit has %d equation%s and needs %d, one for each %s", given,
                       given == 1 ? "" : "s", needed,
                       circulation->chambers.count ? "unknown and chamber" : "unknown");
}

static const char *excess_text(const Analysis *analysis, const Matching *matching, IntList excess)
{
    IntList unknowns = {0};
    EACH (equation, excess)
        if (matching->partners[EQUATIONS][*equation] != UNMATCHED)
            PUSH(analysis->scope, unknowns, matching->partners[EQUATIONS][*equation]);
    if (!unknowns.count)
        return "this equation has no unknown to decide";
    return text_format(analysis->scope, "this is one of %d equations for %s alone", excess.count,
                       names_of(analysis, unknowns));
}

static void require_matched(const Analysis *analysis, Matching *matching)
{
    Scope *scope = analysis->scope;
    const Circulation *circulation = analysis->circulation;
    IntList excess = matching_left_over(matching, EQUATIONS);
    IntList undecided = matching_left_over(matching, UNKNOWNS);
    if (!excess.count && !undecided.count)
        return;
    const char *fault = count_text(analysis);
    if (!excess.count)
        reject(scope, circulation->source->equations_place, "%s; add what would decide %s", fault,
               names_of(analysis, undecided));
    Place place = circulation->equations.items[excess.items[excess.count - 1]].place;
    if (!undecided.count)
        reject(scope, place, "%s: %s; remove one", fault, excess_text(analysis, matching, excess));
    reject(scope, place, "%s: %s; replace one by what would decide %s", fault,
           excess_text(analysis, matching, excess), names_of(analysis, undecided));
}

/* Matches the equations with the highest derivative of each unknown, in whatever position the
 * valves are. A wall that lags behind its loads does not give that pressure. `walls_differentiated`
 * lets a wall give the rate of its volume. */
static Matching match_highest_derivatives(const Analysis *analysis, bool walls_differentiated)
{
    const Circulation *circulation = analysis->circulation;
    const Mechanics *solid = circulation->mechanics;
    bool walls_lag = solid && solid->lags;
    Matching matching = new_matching(analysis);
    for (int unknown = 0; unknown < circulation->unknowns.count; unknown++) {
        bool differential = circulation->unknowns.items[unknown].differential;
        note_uses(analysis, &matching, unknown, differential ? 1 : 0, IN_EVERY_BRANCH);
        if (!differential || walls_differentiated)
            note_wall(circulation, &matching, unknown, !walls_lag);
    }
    matching_extend(&matching);
    return matching;
}

/* At index 1 the equations give the rates and the algebraic unknowns from the rest. An algebraic
 * unknown that they leave open needs some equation to be differentiated, and has index 2. That is a
 * lower bound, since the analysis does not go on to differentiate the circuit's own equations. */
static void mark_index_two(const Analysis *analysis, Matching *highest)
{
    IntList open = matching_left_over(highest, UNKNOWNS);
    EACH (number, open) {
        const CircuitUnknown *unknown = &analysis->circulation->unknowns.items[*number];
        if (!unknown->differential)
            unknown->field->index = 2;
    }
}

/* The derivative of a wall's equation relates dV/dt to the solid's velocity. It gives the pressure
 * if the flow depends on that. But behind closed valves the pressure is a multiplier like that of
 * J = 1: under inertia it acts only on the acceleration, and has index 3. */
static void mark_index_three(const Analysis *analysis)
{
    const Circulation *circulation = analysis->circulation;
    if (!circulation->mechanics || !circulation->mechanics->velocity)
        return;
    Matching differentiated = match_highest_derivatives(analysis, true);
    IntList open = matching_left_over(&differentiated, UNKNOWNS);
    EACH (number, open) {
        Field *field = circulation->unknowns.items[*number].field;
        EACH (chamber, circulation->chambers)
            if (chamber->cavity && field == chamber->pressure && field_has_high_index(field))
                field->index = 3;
    }
}

void circuit_analyse(const Setup *setup, const Circulation *circulation)
{
    Scope *scope = scope_child(setup->scope);
    bool steady = !setup->common->end;
    ExprList residuals = {0};
    EACH (equation, circulation->equations)
        PUSH(scope, residuals, equation->residual);
    Analysis analysis = {.scope = scope,
                         .graph = setup->graph,
                         .circulation = circulation,
                         .nodes =
                             expr_reachable(setup->graph, scope, residuals.items, residuals.count),
                         .varies = NEW(scope, bool, graph_size(setup->graph))};

    Matching matching = new_matching(&analysis);
    bool *used = NEW(scope, bool, circulation->unknowns.count);
    for (int unknown = 0; unknown < circulation->unknowns.count; unknown++) {
        bool differential = !steady && note_uses(&analysis, &matching, unknown, 1, IN_SOME_BRANCH);
        circulation->unknowns.items[unknown].differential = differential;
        used[unknown] = note_uses(&analysis, &matching, unknown, 0, IN_SOME_BRANCH) || differential;
        note_wall(circulation, &matching, unknown, true);
    }
    require_used(&analysis, used, steady);
    matching_extend(&matching);
    require_matched(&analysis, &matching);

    if (!steady) {
        Matching highest = match_highest_derivatives(&analysis, false);
        mark_index_two(&analysis, &highest);
        mark_index_three(&analysis);
        /* Starting from those pairs, a failure is more likely to name the right unknown. */
        matching.partners[EQUATIONS] = highest.partners[EQUATIONS];
        matching.partners[UNKNOWNS] = highest.partners[UNKNOWNS];
        matching_extend(&matching);
    }
    for (int i = 0; i < circulation->equations.count; i++)
        circulation->equations.items[i].unknown =
            circulation->unknowns.items[matching.partners[EQUATIONS][i]].field;
    scope_free(scope);
}
