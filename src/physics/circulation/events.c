/* What makes a circuit jump or turn. Whether each test holds is an unknown with no rate, a switch.
 * So the equations are smooth within a step, and the switches are saved with the state. */
#include "base/text.h"
#include "case/evaluate.h"
#include "expr/derive.h"
#include "physics/circulation/circulation.h"

/* How far, relative to the sizes of its unknowns, a test must go to undo a switch. */
static const double BACKLASH = 1e-10;

static Field *add_switch(const Setup *setup, const Circulation *circulation, Expr *is_on)
{
    Problem *problem = setup->problem;
    Field *field = problem_field(
        problem,
        (Field){.name = text_format(setup->scope, "switch %d", problem->state_events.count + 1),
                .kind = FIELD_SCALAR,
                .block = problem_block(setup->problem, "circulation"),
                .typical = 1});
    circuit_add_term(setup, circulation, field, field->jets[0][0][1][0], EXPR_ZERO);
    *is_on = formula(with(setup->coordinates, "switch", field->value), "switch > 0.5").at[0];
    return field;
}

static void add_setting(Scope *scope, StateEvent *event, Field *field, Expr value)
{
    PUSH(scope, event->fields, field);
    PUSH(scope, event->values, value);
}

static Expr backlash_of(const Setup *setup, const Circulation *circulation, Expr gap)
{
    Graph *graph = setup->graph;
    Expr sum = EXPR_ZERO, slope;
    EACH (unknown, circulation->unknowns) {
        Expr symbol = unknown->field->value.at[0];
        expr_gradient(graph, gap, &symbol, 1, &slope);
        Expr size = expr_add(graph, expr_unary(graph, OP_ABS, symbol),
                             expr_constant(graph, unknown->field->typical));
        sum = expr_add(graph, sum, expr_multiply(graph, expr_unary(graph, OP_ABS, slope), size));
    }
    return expr_scale(graph, BACKLASH, sum);
}

/* The switch for "0 < gap" or "0 <= gap". A gap of exactly 0 is on the side that the test says. */
static Expr switch_for(const Setup *setup, Circulation *circulation, Op op, Expr gap, Place place)
{
    Expr test = expr_binary(setup->graph, op, EXPR_ZERO, gap), is_on;
    EACH (known, circulation->switches)
        if (known->from == test)
            return known->to;
    Field *field = add_switch(setup, circulation, &is_on);
    Names *names = with(setup->coordinates, "gap", value_scalar(gap));
    names_bind(names, "on", value_scalar(is_on));
    names_bind(names, "backlash", value_scalar(backlash_of(setup, circulation, gap)));
    const char *due =
        op == OP_LESS ? "if(on, gap <= 0, gap > backlash)" : "if(on, gap < -backlash, gap >= 0)";
    StateEvent event = {formula(names, due).at[0], .follows = true, .place = place};
    add_setting(setup->scope, &event, field, formula(names, "not on").at[0]);
    PUSH(setup->scope, setup->problem->state_events, event);
    PUSH(setup->scope, circulation->switches, (ExprPair){test, is_on});
    return is_on;
}

/* A test, a min, a max or an abs, with a switch in its place. */
static Expr switched(const Setup *setup, Circulation *circulation, ExprNode node, Place place)
{
    Graph *graph = setup->graph;
    Expr a = node.operands[0];
    Expr b = node.op == OP_ABS ? expr_negate(graph, a) : node.operands[1];
    if (node.op == OP_LESS || node.op == OP_LESS_EQUAL)
        return switch_for(setup, circulation, node.op, expr_subtract(graph, b, a), place);
    Expr lead = node.op == OP_MIN ? expr_subtract(graph, b, a) : expr_subtract(graph, a, b);
    return expr_select(graph, switch_for(setup, circulation, OP_LESS, lead, place), a, b);
}

static bool locates_events(const Setup *setup)
{
    const YamlNode *method = yaml_find(setup->root, "time.method");
    return yaml_child(setup->root, "time") && (!method || text_equal(method->text, "adaptive")) &&
           !setup->problem->manufactured;
}

Expr circuit_with_switches(const Setup *setup, Circulation *circulation, Expr expr, Place place)
{
    if (!locates_events(setup))
        return expr;
    Graph *graph = setup->graph;
    ExprList nodes = expr_reachable(graph, setup->scope, &expr, 1);
    ExprMap map = {0};
    EACH (each, nodes) {
        ExprNode node = expr_node(graph, *each);
        if (node.uniform || (node.op != OP_ABS && (node.op < OP_MIN || node.op > OP_LESS_EQUAL)))
            continue;
        expr_substitute(graph, node.operands, op_arity(node.op), map);
        PUSH(setup->scope, map, (ExprPair){*each, switched(setup, circulation, node, place)});
    }
    /* A branch may be undefined beyond its test, as the root of a pressure is. */
    Names *names = with(setup->coordinates, "free", value_scalar(expr));
    expr_substitute(graph, &expr, 1, map);
    names_bind(names, "held", value_scalar(expr));
    return map.count ? formula(names, "if(abs(held) < 1e300, held, free)").at[0] : expr;
}

static Field *field_to_set(const Setup *setup, const Circulation *circulation,
                           const YamlNode *entry)
{
    TextList names = {0};
    EACH (unknown, circulation->unknowns) {
        if (text_equal(unknown->field->name, entry->key) && !unknown->differential)
            reject(setup->scope, entry->key_place,
                   "'%s' has no rate, so its equation would undo this at once; set an unknown that "
                   "has one, such as by rate(NAME) = 0",
                   entry->key);
        if (text_equal(unknown->field->name, entry->key))
            return unknown->field;
        PUSH(setup->scope, names, unknown->field->name);
    }
    reject(setup->scope, entry->key_place, "the circuit has no unknown '%s'; %s", entry->key,
           text_advice(setup->scope, entry->key, names));
}

/* Its switch says that it has happened since its test last failed. */
static void add_event(const Setup *setup, const Circulation *circulation, const YamlNode *node)
{
    Scope *scope = setup->scope;
    const YamlNode *when = yaml_require(scope, node, "when"),
                   *set = yaml_require(scope, node, "set");
    Expr spent;
    Field *field = add_switch(setup, circulation, &spent);
    Names *names = with(setup->coordinates, "spent", value_scalar(spent));
    Value test = evaluate_any(setup, circulation->names, when);
    names_bind(names, "test", value_scalar(circuit_formula(setup, circulation, test, when->place)));
    StateEvent ready = {formula(names, "spent and not test").at[0], .follows = true,
                        .place = when->place};
    StateEvent event = {formula(names, "test and not spent").at[0], .place = when->place};
    add_setting(scope, &ready, field, EXPR_ZERO);
    add_setting(scope, &event, field, EXPR_ONE);
    EACH (entry, set->children)
        add_setting(scope, &event, field_to_set(setup, circulation, *entry),
                    circuit_formula(setup, circulation,
                                    evaluate_any(setup, circulation->names, *entry),
                                    (*entry)->place));
    PUSH(scope, setup->problem->state_events, ready);
    PUSH(scope, setup->problem->state_events, event);
}

void circuit_add_events(const Setup *setup, const Circulation *circulation)
{
    const YamlNode *events = yaml_child(circulation->circuit, "events");
    if (yaml_count(events) && !yaml_child(setup->root, "time"))
        reject(setup->scope, events->key_place, "events need time to happen in; add 'time'");
    if (yaml_count(events) && setup->problem->manufactured)
        reject(setup->scope, events->key_place,
               "an 'exact' solution leaves events nothing to change; remove one of the two");
    for (int i = 0; i < yaml_count(events); i++)
        add_event(setup, circulation, events->children.items[i]);
}
