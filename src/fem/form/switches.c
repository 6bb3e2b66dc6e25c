#include "fem/form/switches.h"

#include "base/text.h"
#include "expr/derive.h"
#include "expr/formula/formula.h"

/* How far a test must go to undo a switch, relative to the sizes of its unknowns. This hysteresis
 * keeps rounding from throwing a switch to and fro. */
static const double HYSTERESIS = 1e-10;

static Expr scalar_formula(Names *names, const char *text)
{
    return formula_read(names, text, (Place){0}).at[0];
}

static void bind_scalar(Names *names, const char *name, Expr value)
{
    names_bind(names, name, value_scalar(value));
}

static Field *add_switch(Problem *problem, const Block *block, Domain domain, Place place)
{
    const char *name =
        text_format(problem->scope, SWITCH_PREFIX "%d", problem->state_events.count + 1);
    Field *field = problem_field(
        problem, (Field){.name = name, .kind = FIELD_SCALAR, .block = block, .typical = 1});
    Expr rate = field->jets[0][0][1][0];
    problem_term(problem, (Term){field, domain, .source = value_scalar(rate), .place = place});
    return field;
}

static Expr is_on(Graph *graph, const Field *field)
{
    return expr_binary(graph, OP_LESS, expr_constant(graph, 0.5), field->value.at[0]);
}

static void add_assignment(Scope *scope, StateEvent *event, Field *field, Expr value)
{
    PUSH(scope, event->fields, field);
    PUSH(scope, event->values, value);
}

/* HYSTERESIS times the sum over the scalar unknowns y of |d gap / dy| (|y| + typical). */
static Expr hysteresis_of(const Problem *problem, Expr gap)
{
    Graph *graph = problem->graph;
    Expr sum = EXPR_ZERO;
    EACH (field, problem->fields) {
        Expr symbol = (*field)->value.at[0], slope;
        if ((*field)->kind != FIELD_SCALAR || !expr_depends(graph, gap, symbol))
            continue;
        expr_gradient(graph, gap, &symbol, 1, &slope);
        Expr size = expr_add(graph, expr_unary(graph, OP_ABS, symbol),
                             expr_constant(graph, (*field)->typical));
        sum = expr_add(graph, sum, expr_multiply(graph, expr_unary(graph, OP_ABS, slope), size));
    }
    return expr_scale(graph, HYSTERESIS, sum);
}

typedef struct {
    Problem *problem;
    ExprMap known; /* from each test so far to whether its switch is on */
    Term term;     /* the one at hand: a copy, since switches add terms */
} Switcher;

/* What stands for "0 < gap" or "0 <= gap". A gap of exactly 0 is on the side that the test says. */
static Expr switched_test(Switcher *switcher, Op op, Expr gap)
{
    Problem *problem = switcher->problem;
    const Term *term = &switcher->term;
    Expr test = expr_binary(problem->graph, op, EXPR_ZERO, gap);
    EACH (known, switcher->known)
        if (known->from == test)
            return known->to;
    Field *field = add_switch(problem, term->field->block, term->domain, term->place);
    field->optional = true;
    Expr on = is_on(problem->graph, field);
    Names *names = names_root(problem->graph);
    bind_scalar(names, "gap", gap);
    bind_scalar(names, "on", on);
    bind_scalar(names, "margin", hysteresis_of(problem, gap));
    const char *due =
        op == OP_LESS ? "if(on, gap <= 0, gap > margin)" : "if(on, gap < -margin, gap >= 0)";
    StateEvent event = {.due = scalar_formula(names, due), .follows = true, .place = term->place};
    add_assignment(problem->scope, &event, field, scalar_formula(names, "not on"));
    PUSH(problem->scope, problem->state_events, event);
    PUSH(problem->scope, switcher->known, (ExprPair){test, on});
    return on;
}

static bool is_inequality(Op op)
{
    return op == OP_LESS || op == OP_LESS_EQUAL;
}

static bool has_branches(Op op)
{
    return is_inequality(op) || op == OP_MIN || op == OP_MAX || op == OP_ABS;
}

/* abs(a) is taken as max(a, -a). */
static Expr switched_node(Switcher *switcher, ExprNode node)
{
    Graph *graph = switcher->problem->graph;
    Expr a = node.operands[0];
    Expr b = node.op == OP_ABS ? expr_negate(graph, a) : node.operands[1];
    if (is_inequality(node.op))
        return switched_test(switcher, node.op, expr_subtract(graph, b, a));
    Expr lead = node.op == OP_MIN ? expr_subtract(graph, b, a) : expr_subtract(graph, a, b);
    return expr_select(graph, switched_test(switcher, OP_LESS, lead), a, b);
}

/* Inner tests come first, so that an outer one sees their switches. */
static Expr switched_formula(Switcher *switcher, Expr original)
{
    Graph *graph = switcher->problem->graph;
    Scope *scope = switcher->problem->scope;
    ExprList nodes = expr_reachable(graph, scope, &original, 1);
    ExprMap map = {0};
    EACH (expr, nodes) {
        ExprNode node = expr_node(graph, *expr);
        if (node.uniform || !has_branches(node.op))
            continue;
        expr_substitute(graph, node.operands, op_arity(node.op), map);
        PUSH(scope, map, (ExprPair){*expr, switched_node(switcher, node)});
    }
    if (!map.count)
        return original;
    Expr switched = original;
    expr_substitute(graph, &switched, 1, map);
    /* A branch may be undefined beyond its test, as a square root is. */
    Names *names = names_root(graph);
    bind_scalar(names, "original", original);
    bind_scalar(names, "switched", switched);
    return scalar_formula(names, "if(abs(switched) < 1e300, switched, original)");
}

void switches_add_for_piecewise_terms(Problem *problem)
{
    Switcher switcher = {.problem = problem};
    int count = problem->terms.count;
    for (int i = 0; i < count; i++) {
        switcher.term = problem->terms.items[i];
        if (!switcher.term.piecewise)
            continue;
        Expr source = switched_formula(&switcher, switcher.term.source.at[0]);
        problem->terms.items[i].source.at[0] = source;
    }
}

static void add_jump(Problem *problem, const Jump *jump)
{
    Scope *scope = problem->scope;
    Field *field = add_switch(problem, jump->block, jump->domain, jump->place);
    Names *names = names_root(problem->graph);
    bind_scalar(names, "test", jump->when);
    bind_scalar(names, "spent", is_on(problem->graph, field));

    StateEvent reset = {
        .due = scalar_formula(names, "spent and not test"), .follows = true, .place = jump->place};
    add_assignment(scope, &reset, field, EXPR_ZERO);
    PUSH(scope, problem->state_events, reset);

    StateEvent event = {.due = scalar_formula(names, "test and not spent"), .place = jump->place};
    add_assignment(scope, &event, field, EXPR_ONE);
    for (int i = 0; i < jump->fields.count; i++)
        add_assignment(scope, &event, jump->fields.items[i], jump->values.items[i]);
    PUSH(scope, problem->state_events, event);
}

void switches_add_for_jumps(Problem *problem)
{
    EACH (jump, problem->jumps)
        add_jump(problem, jump);
}
