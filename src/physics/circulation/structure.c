/* Which equation decides which unknown, from a greatest matching of the two. What such a matching
 * can leave over, on either side, is the part that is short of equations or has too many (Dulmage
 * and Mendelsohn 1958). */
#include "base/text.h"
#include "physics/circulation/circulation.h"

enum { EQUATIONS, UNKNOWNS, SIDES, UNMATCHED = -1 };

typedef struct {
    Scope *scope;
    int counts[SIDES];
    bool *uses;           /* [equation][unknown] */
    int *partners[SIDES]; /* on the other side */
} Matching;

static Matching matching_new(Scope *scope, const Circulation *circulation)
{
    int equations = circulation->equations.count, unknowns = circulation->unknowns.count;
    return (Matching){scope,
                      {equations, unknowns},
                      NEW(scope, bool, (size_t)equations *(size_t)unknowns),
                      {NEW(scope, int, equations), NEW(scope, int, unknowns)}};
}

static bool *use(const Matching *matching, int equation, int unknown)
{
    return &matching->uses[(size_t)equation * (size_t)matching->counts[UNKNOWNS] + (size_t)unknown];
}

static bool are_joined(const Matching *matching, int side, int own, int other)
{
    return side == EQUATIONS ? *use(matching, own, other) : *use(matching, other, own);
}

/* Looks for a partner, moving others if need be. `seen` marks those tried on the other side. */
static bool find_partner(Matching *matching, int side, int own, bool *seen)
{
    for (int other = 0; other < matching->counts[!side]; other++) {
        if (seen[other] || !are_joined(matching, side, own, other))
            continue;
        seen[other] = true;
        int rival = matching->partners[!side][other];
        if (rival == UNMATCHED || find_partner(matching, side, rival, seen)) {
            matching->partners[side][own] = other;
            matching->partners[!side][other] = own;
            return true;
        }
    }
    return false;
}

/* Keeps every equation and unknown that has a partner among those that do. */
static void extend(Matching *matching)
{
    for (int equation = 0; equation < matching->counts[EQUATIONS]; equation++)
        if (matching->partners[EQUATIONS][equation] == UNMATCHED)
            find_partner(matching, EQUATIONS, equation,
                         NEW(matching->scope, bool, matching->counts[UNKNOWNS]));
}

static void match(Matching *matching)
{
    for (int side = 0; side < SIDES; side++)
        for (int i = 0; i < matching->counts[side]; i++)
            matching->partners[side][i] = UNMATCHED;
    extend(matching);
}

/* Those on one side that some greatest matching leaves without a partner. */
static IntList left_over(Matching *matching, int side)
{
    bool *seen = NEW(matching->scope, bool, matching->counts[!side]);
    const int *partners = matching->partners[side];
    IntList found = {0};
    for (int own = 0; own < matching->counts[side]; own++)
        if (partners[own] == UNMATCHED)
            find_partner(matching, side, own, seen);
    for (int own = 0; own < matching->counts[side]; own++)
        if (partners[own] == UNMATCHED || seen[partners[own]])
            PUSH(matching->scope, found, own);
    return found;
}

typedef enum { IN_SOME_BRANCH, IN_EVERY_BRANCH } Branches;

static bool passes_on(ExprNode node, const bool *varies, Branches branches)
{
    if (node.op == OP_FLOOR || (node.op >= OP_LESS && node.op <= OP_EQUAL))
        return false;
    bool chooses = node.op == OP_SELECT || node.op == OP_MIN || node.op == OP_MAX;
    bool some = false, every = true;
    for (int i = node.op == OP_SELECT; i < op_arity(node.op); i++) {
        some |= varies[node.operands[i]];
        every &= varies[node.operands[i]];
    }
    return chooses && branches == IN_EVERY_BRANCH ? every : some;
}

typedef struct {
    const Graph *graph;
    const Circulation *circulation;
    ExprList nodes; /* of all the equations */
    bool *varies;   /* [node] */
} Formulas;

/* Adds the equations whose values vary with an unknown, or with its rate. Returns whether any does.
 */
static bool note_uses(const Formulas *circuit, Matching *matching, int unknown, int order,
                      Branches branches)
{
    Expr symbol = circuit->circulation->unknowns.items[unknown].field->jets[0][0][order][0];
    EACH (expr, circuit->nodes)
        circuit->varies[*expr] = *expr == symbol || passes_on(expr_node(circuit->graph, *expr),
                                                              circuit->varies, branches);
    bool used = false;
    for (int i = 0; i < matching->counts[EQUATIONS]; i++)
        if (circuit->varies[circuit->circulation->equations.items[i].residual])
            used = *use(matching, i, unknown) = true;
    return used;
}

static void note_wall(const Circulation *circulation, Matching *matching, int unknown,
                      bool with_pressure)
{
    const Field *field = circulation->unknowns.items[unknown].field;
    for (int i = 0; i < matching->counts[EQUATIONS]; i++) {
        const Chamber *chamber = circulation->equations.items[i].walled;
        if (chamber && (field == chamber->volume || (with_pressure && field == chamber->pressure)))
            *use(matching, i, unknown) = true;
    }
}

static const char *names_of(Scope *scope, const Circulation *circulation, IntList unknowns)
{
    TextList names = {0};
    EACH (unknown, unknowns)
        PUSH(scope, names, circulation->unknowns.items[*unknown].field->name);
    return text_join(scope, names, ", ");
}

static void require_used(Scope *scope, const Circulation *circulation, const bool *used,
                         bool steady)
{
    EACH (unknown, circulation->unknowns) {
        long i = unknown - circulation->unknowns.items;
        bool of_chamber = i < 2L * circulation->chambers.count;
        const char *rates = steady ? ", as rates are zero in a case with no 'time'" : "";
        if (of_chamber && !used[i] && !used[i ^ 1])
            reject(scope, unknown->place,
                   "no equation uses %s.volume or %s.pressure%s; add one under 'equations'",
                   circulation->chambers.items[i / 2].name, circulation->chambers.items[i / 2].name,
                   rates);
        if (!of_chamber && !used[i])
            reject(
                scope, unknown->place,
                "no equation uses '%s', except perhaps in a test%s; add one, or remove the unknown",
                unknown->field->name, rates);
    }
}

static const char *excess_text(const Circulation *circulation, Matching *matching, IntList excess)
{
    Scope *scope = matching->scope;
    IntList unknowns = {0};
    EACH (equation, excess)
        if (matching->partners[EQUATIONS][*equation] != UNMATCHED)
            PUSH(scope, unknowns, matching->partners[EQUATIONS][*equation]);
    if (!unknowns.count)
        return "this equation has no unknown to decide";
    return text_format(scope, "this is one of %d equations for %s alone", excess.count,
                       names_of(scope, circulation, unknowns));
}

static void require_matched(const Circulation *circulation, Matching *matching)
{
    Scope *scope = matching->scope;
    IntList excess = left_over(matching, EQUATIONS), open = left_over(matching, UNKNOWNS);
    if (!excess.count && !open.count)
        return;
    int given = matching->counts[EQUATIONS] - circulation->chambers.count;
    int needed = matching->counts[UNKNOWNS] - circulation->chambers.count;
    const char *fault =
        given == needed
            ? "the circuit is singular"
            : text_format(scope, "the circuit has %d equation%s and needs %d, one for each %s",
                          given, given == 1 ? "" : "s", needed,
                          circulation->chambers.count ? "unknown and chamber" : "unknown");
    if (!excess.count) {
        const YamlNode *equations = yaml_child(circulation->circuit, "equations");
        reject(scope, (equations ? equations : circulation->section)->key_place,
               "%s; add what would decide %s", fault, names_of(scope, circulation, open));
    }
    Place place = circulation->equations.items[excess.items[excess.count - 1]].place;
    if (!open.count)
        reject(scope, place, "%s: %s; remove one", fault,
               excess_text(circulation, matching, excess));
    reject(scope, place, "%s: %s; replace one by what would decide %s", fault,
           excess_text(circulation, matching, excess), names_of(scope, circulation, open));
}

/* At index 1 the equations give the rates and the algebraic unknowns from the rest, in whatever
 * state the valves are. A wall that resists motion does not give its pressure. */
static void mark_high_index(const Formulas *circuit, Matching *matching, bool walls_resist_motion)
{
    const Circulation *circulation = circuit->circulation;
    const CircuitUnknown *unknowns = circulation->unknowns.items;
    for (int unknown = 0; unknown < matching->counts[UNKNOWNS]; unknown++) {
        note_uses(circuit, matching, unknown, unknowns[unknown].differential, IN_EVERY_BRANCH);
        if (!unknowns[unknown].differential)
            note_wall(circulation, matching, unknown, !walls_resist_motion);
    }
    match(matching);
    IntList open = left_over(matching, UNKNOWNS);
    EACH (unknown, open)
        unknowns[*unknown].field->index = unknowns[*unknown].differential ? 0 : 2;
}

void circuit_analyse(const Setup *setup, const Circulation *circulation, bool walls_resist_motion)
{
    Scope *scope = scope_child(setup->scope);
    bool steady = !yaml_child(setup->root, "time");
    int count = circulation->unknowns.count;
    ExprList residuals = {0};
    EACH (equation, circulation->equations)
        PUSH(scope, residuals, equation->residual);
    Formulas circuit = {setup->graph, circulation,
                        expr_reachable(setup->graph, scope, residuals.items, residuals.count),
                        NEW(scope, bool, graph_size(setup->graph))};
    Matching whole = matching_new(scope, circulation),
             first_order = matching_new(scope, circulation);
    bool *used = NEW(scope, bool, count);
    for (int unknown = 0; unknown < count; unknown++) {
        bool differential = !steady && note_uses(&circuit, &whole, unknown, 1, IN_SOME_BRANCH);
        circulation->unknowns.items[unknown].differential = differential;
        used[unknown] = note_uses(&circuit, &whole, unknown, 0, IN_SOME_BRANCH) || differential;
        note_wall(circulation, &whole, unknown, true);
    }
    require_used(scope, circulation, used, steady);
    match(&whole);
    require_matched(circulation, &whole);
    if (!steady) {
        mark_high_index(&circuit, &first_order, walls_resist_motion);
        /* Starting from those pairs, a failure is more likely to name the right unknown. */
        whole.partners[EQUATIONS] = first_order.partners[EQUATIONS];
        whole.partners[UNKNOWNS] = first_order.partners[UNKNOWNS];
        extend(&whole);
    }
    for (int i = 0; i < count; i++)
        circulation->equations.items[i].decides =
            circulation->unknowns.items[whole.partners[EQUATIONS][i]].field;
    scope_free(scope);
}
