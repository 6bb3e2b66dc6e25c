#include "fem/evaluate/forcings.h"

/* What is known of a node of the graph. */
typedef struct {
    bool varies;       /* in time */
    bool uses_unknown; /* a field, its gradient or its rate */
    bool in_origin;    /* it is an input of the case, or a part of one */
    bool visited;
    const Forcing *origin; /* the innermost input that has it, or else one that it has */
} Part;

static void mark_unknowns(const Problem *problem, Part *parts)
{
    EACH (field, problem_whole(problem)->fields)
        for (int side = 0; side < 2; side++)
            for (int component = 0; component < (*field)->components; component++)
                for (int order = 0; order < 2; order++)
                    for (int derivative = 0; derivative < JET_SIZE; derivative++)
                        parts[(*field)->jets[side][component][order][derivative]].uses_unknown =
                            true;
    parts[EXPR_ZERO].uses_unknown = false;
}

static void mark_origins(const Problem *problem, Part *parts)
{
    const Graph *graph = problem->graph;
    EACH (origin, problem->origins)
        if (!parts[origin->value].origin)
            parts[origin->value].origin = origin;
    for (Expr expr = graph_size(graph) - 1; expr >= 0; expr--) {
        ExprNode node = expr_node(graph, expr);
        parts[expr].in_origin = parts[expr].origin != NULL;
        for (int k = 0; k < op_arity(node.op); k++)
            if (!parts[node.operands[k]].origin)
                parts[node.operands[k]].origin = parts[expr].origin;
    }
}

static Part *classify(Scope *scope, const Problem *problem)
{
    const Graph *graph = problem->graph;
    Part *parts = NEW(scope, Part, graph_size(graph));
    mark_unknowns(problem, parts);
    mark_origins(problem, parts);
    parts[problem->time].varies = true;
    for (Expr expr = 0; expr < graph_size(graph); expr++) {
        ExprNode node = expr_node(graph, expr);
        Part *part = &parts[expr];
        for (int k = 0; k < op_arity(node.op); k++) {
            const Part *operand = &parts[node.operands[k]];
            part->varies |= operand->varies;
            part->uses_unknown |= operand->uses_unknown;
            if (!part->origin && operand->varies && node.operands[k] != problem->time)
                part->origin = operand->origin;
        }
    }
    return parts;
}

/* Whether the forcings of a node are those of its operands. A factor or a region that stays the
 * same could only hide a pulse. What the equations make of the inputs adds none. A sum is kept
 * whole within one input, where a pulse may be the difference of two steps. */
static bool is_transparent(const Part *parts, Expr expr, ExprNode node)
{
    bool first_stays = !parts[node.operands[0]].varies;
    bool second_stays = !parts[node.operands[1]].varies;
    if (parts[expr].uses_unknown || (parts[expr].origin && !parts[expr].in_origin))
        return true;
    switch (node.op) {
    case OP_NEGATE:
        return true;
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
    case OP_CHAIN:
        return first_stays || second_stays;
    case OP_DIVIDE:
        return second_stays;
    case OP_SELECT:
        return first_stays;
    default:
        return false;
    }
}

ForcingList forcings_in(Scope *scope, const Problem *problem, ExprList formulas)
{
    Scope *work = scope_child(scope);
    Part *parts = classify(work, problem);
    EACH (formula, formulas)
        parts[*formula].visited = true;
    ExprList found = {0};
    for (Expr expr = graph_size(problem->graph) - 1; expr > problem->time; expr--) {
        if (!parts[expr].visited || !parts[expr].varies)
            continue;
        ExprNode node = expr_node(problem->graph, expr);
        if (!is_transparent(parts, expr, node))
            PUSH(work, found, expr);
        else
            for (int k = 0; k < op_arity(node.op); k++)
                parts[node.operands[k]].visited = true;
    }

    Expr *values = scope_copy(work, found.items, (size_t)found.count, sizeof(Expr));
    ExprPair whole_load = {problem->load, EXPR_ONE};
    expr_substitute(problem->graph, values, found.count, VIEW(ExprMap, &whole_load, 1));
    problem_insert_parameters(problem, values, found.count);
    ForcingList forcings = {0};
    for (int i = found.count - 1; i >= 0; i--) { /* in the order of the case */
        const Forcing *origin = parts[found.items[i]].origin;
        PUSH(scope, forcings, (Forcing){values[i], origin ? origin->place : (Place){0}});
    }
    scope_free(work);
    return forcings;
}

static void add_value(Scope *scope, ExprList *formulas, Value value)
{
    for (int i = 0; i < COUNT(value.at); i++)
        PUSH(scope, *formulas, value.at[i]);
}

ForcingList forcings_of(Scope *scope, const Problem *problem, bool with_exact)
{
    ExprList formulas = {0};
    EACH (term, problem->terms) {
        add_value(scope, &formulas, term->source);
        add_value(scope, &formulas, term->flux);
    }
    EACH (dirichlet, problem->dirichlet)
        PUSH(scope, formulas, dirichlet->value);
    EACH (jump, problem->jumps)
        PUSH(scope, formulas, jump->when);
    EACH (event, problem->state_events)
        PUSH(scope, formulas, event->due);
    EACH (clock, problem->clocks)
        PUSH(scope, formulas, *clock);
    EACH (field, problem->fields) {
        if ((*field)->cells) /* so that it rests somewhere */
            add_value(scope, &formulas, (*field)->resting);
        if (with_exact && problem->manufactured)
            add_value(scope, &formulas, *(*field)->exact);
    }
    return forcings_in(scope, problem, formulas);
}
