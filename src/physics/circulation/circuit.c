/* From the formulas of a circuit to its equations. */
#include "physics/circulation/circuit.h"

#include <math.h>

#include "case/evaluate.h"
#include "physics/circulation/form.h"
#include "physics/mechanics/equilibrium.h"

static bool is_uniform(const Setup *setup, Expr expr)
{
    return expr_node(setup->graph, expr).uniform;
}

static bool is_unknown_or_rate(const Circulation *circulation, Expr symbol)
{
    EACH (unknown, circulation->unknowns)
        if (symbol == scalar_symbol(unknown->field, 0) ||
            symbol == scalar_symbol(unknown->field, 1))
            return true;
    return false;
}

Expr circuit_formula(const Setup *setup, const Circulation *circulation, Value value, Place place)
{
    if (value.type != SCALAR)
        reject(setup->scope, place, "this is %s; a circuit has only numbers",
               value_type_name(value.type));
    ExprList nodes = expr_reachable(setup->graph, setup->scope, value.at, 1);
    EACH (expr, nodes) {
        ExprNode node = expr_node(setup->graph, *expr);
        if (!node.uniform && node.op == OP_SYMBOL && !is_unknown_or_rate(circulation, *expr))
            reject(setup->scope, place,
                   "this varies in space; a circuit has only t, parameters and its own unknowns");
    }
    return setup_origin(setup, value, place).at[0];
}

/* Whether some value of an operand makes the result independent of another operand. */
static bool can_cancel_others(Op op, int operand)
{
    if (op == OP_DIVIDE || op == OP_SELECT)
        return operand == 0;
    return op == OP_MULTIPLY || op == OP_POWER || op == OP_CHAIN;
}

/* The structure of a circuit is which unknowns each formula uses. It depends on the value of a
 * factor, since an inductance of zero leaves a flow with no rate. So the parameters in factors are
 * fixed, while those in divisors and in added terms stay free. */
static Expr fix_structure(const Setup *setup, Expr formula, Place place)
{
    ExprList nodes = expr_reachable(setup->graph, setup->scope, &formula, 1);
    ExprMap map = {0};
    EACH (expr, nodes) {
        ExprNode node = expr_node(setup->graph, *expr);
        if (node.uniform)
            continue;
        for (int i = 0; i < op_arity(node.op); i++) {
            Expr operand = node.operands[i];
            if (!is_uniform(setup, operand) || !can_cancel_others(node.op, i))
                continue;
            Expr fixed = setup_fix_parameters(setup, operand, place);
            if (fixed != operand)
                PUSH(setup->scope, map, (ExprPair){operand, fixed});
        }
    }
    if (map.count)
        expr_substitute(setup->graph, &formula, 1, map);
    return formula;
}

static void add_equation(const Setup *setup, Circulation *circulation, Value residual, Place place)
{
    residual.at[0] = fix_structure(setup, residual.at[0], place);
    PUSH(setup->scope, circulation->equations,
         (CircuitEquation){circuit_formula(setup, circulation, residual, place), .place = place});
}

static void add_chamber_equation(const Setup *setup, Circulation *circulation,
                                 const Chamber *chamber)
{
    const CircuitChamberCase *source = chamber->source;
    if (chamber->cavity) {
        PUSH(setup->scope, circulation->equations,
             (CircuitEquation){.place = source->entry->key_place, .wall_of = chamber});
        return;
    }
    Expr law = evaluate_scalar(setup, circulation->names, source->pressure);
    Expr residual = expr_subtract(setup->graph, chamber->pressure->value.at[0], law);
    add_equation(setup, circulation, value_scalar(residual), source->pressure->place);
}

/* A definition is a column of the output if it uses an unknown. */
static void add_definition(const Setup *setup, Circulation *circulation, const Input *entry)
{
    Value value = formula(circulation->names, entry->key);
    value.at[0] = fix_structure(setup, value.at[0], entry->place);
    if (is_uniform(setup, value.at[0]))
        return;
    circuit_formula(setup, circulation, value, entry->place);
    PUSH(setup->scope, circulation->definitions, (Output){entry->key, .value = value});
}

static void require_uniform(const Setup *setup, FieldValues given, const Field *field,
                            const Value *value)
{
    const Input *input = input_named(given.entries, field->name);
    if (input && !is_uniform(setup, value->at[0]))
        reject(setup->scope, input->place, "%s is one number for the whole body; use t alone",
               field->name);
}

/* A manufactured problem has no start of its own. */
static Expr initial_residual(const Setup *setup, const Circulation *circulation, Expr residual)
{
    if (setup->problem->manufactured)
        return EXPR_ZERO;
    ExprMap map = {0};
    EACH (unknown, circulation->unknowns) {
        const Field *field = unknown->field;
        PUSH(setup->scope, map, (ExprPair){scalar_symbol(field, 0), field->initial.at[0]});
        PUSH(setup->scope, map, (ExprPair){scalar_symbol(field, 1), EXPR_ZERO});
    }
    expr_substitute(setup->graph, &residual, 1, map);
    return residual;
}

static void check_initial_residuals(const Setup *setup, const void *context)
{
    const Circulation *circulation = context;
    EACH (equation, circulation->equations) {
        Expr residual = equation->initial_residual;
        problem_insert_parameters(setup->problem, &residual, 1);
        double value;
        if (expr_is_constant(setup->graph, residual, &value) && !isfinite(value))
            reject(setup->scope, equation->place,
                   "this is not finite at the start; give the unknowns other initial values");
    }
}

/* Under a preload the initial volumes are not known until after the build. */
static void require_finite_start(const Setup *setup, const Circulation *circulation)
{
    ValueCheck check = {check_initial_residuals, circulation};
    if (circulation->mechanics && equilibrium_is_preload(circulation->mechanics->equilibrium))
        setup_check_later(setup, check);
    else
        setup_check_now_and_later(setup, check);
}

void circulation_add_terms(const Setup *setup, Circulation *circulation)
{
    const CirculationCase *source = circulation->source;
    EACH (unknown, circulation->unknowns) {
        const Field *field = unknown->field;
        require_uniform(setup, setup->common->initial, field, &field->initial);
        require_uniform(setup, setup->common->exact, field, field->exact);
    }
    EACH (chamber, circulation->chambers)
        add_chamber_equation(setup, circulation, chamber);
    EACH (input, source->equations)
        add_equation(setup, circulation,
                     equation_read(circulation->names, (*input)->text, (*input)->place),
                     (*input)->place);
    EACH (entry, source->definitions)
        add_definition(setup, circulation, *entry);
    circuit_analyse(setup, circulation);

    circuit_add_walls(setup, circulation);
    EACH (equation, circulation->equations) {
        if (equation->wall_of)
            continue;
        equation->initial_residual = initial_residual(setup, circulation, equation->residual);
        circuit_add_equation(setup, circulation, equation);
    }
    require_finite_start(setup, circulation);
    circuit_add_events(setup, circulation);
}
