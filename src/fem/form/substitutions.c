#include "fem/form/substitutions.h"

#include "expr/derive.h"
#include "fem/form/problem.h"

void problem_insert_parameters(const Problem *problem, Expr *exprs, int count)
{
    if (!problem_whole(problem)->parameters.count)
        return;
    Scope *scope = scope_child(problem->scope);
    ExprMap map = {0};
    EACH (parameter, problem_whole(problem)->parameters)
        PUSH(scope, map,
             (ExprPair){parameter->symbol, expr_constant(problem->graph, *parameter->value)});
    expr_substitute(problem->graph, exprs, count, map);
    scope_free(scope);
}

static Expr differentiate(const Problem *problem, const Field *field, Expr expr, Axis axis)
{
    Expr derivative;
    if (!expr_total(problem->graph, expr, axis, &derivative))
        fail(problem->scope, MC_BAD_INPUT, "the value given for %s cannot be differentiated",
             field->name);
    return derivative;
}

/* Maps a field's symbols, on both sides of a face, to a value and its derivatives. */
static void map_field(const Problem *problem, Scope *scope, const Field *field, Value value,
                      ExprMap *map)
{
    for (int component = 0; component < field->components; component++)
        for (int derivative = 0; derivative < JET_SIZE; derivative++) {
            if (field->jets[0][component][0][derivative] == EXPR_ZERO)
                break;
            Expr to = value.at[component_index(field->type, problem->mesh->dimension, component)];
            if (derivative > 0)
                to = differentiate(problem, field, to, (Axis)(derivative - 1));
            Expr rate = problem->not_a_number; /* it stays if the value is itself a rate */
            expr_total(problem->graph, to, AXIS_TIME, &rate);
            for (int side = 0; side < 2; side++) {
                PUSH(scope, *map, (ExprPair){field->jets[side][component][0][derivative], to});
                PUSH(scope, *map, (ExprPair){field->jets[side][component][1][derivative], rate});
            }
        }
}

/* An exact value may use other fields, whose own exact values use none. The first round maps those,
 * and the second puts them into the rest. */
void problem_make_exact(const Problem *problem, int cell, Expr *exprs, int count)
{
    Scope *scope = scope_child(problem->scope);
    ExprMap map = {0};
    for (int round = 0; round < 2; round++) {
        ExprMap known = map;
        map = (ExprMap){0};
        EACH (field, problem_whole(problem)->fields) {
            Value exact = cells_have((*field)->cells, cell) ? *(*field)->exact : (*field)->resting;
            expr_substitute(problem->graph, exact.at, COUNT(exact.at), known);
            map_field(problem, scope, *field, exact, &map);
        }
    }
    expr_substitute(problem->graph, exprs, count, map);
    problem_restrict(problem, cell, exprs, count);
    scope_free(scope);
}

void problem_restrict(const Problem *problem, int cell, Expr *exprs, int count)
{
    Scope *scope = scope_child(problem->scope);
    ExprMap map = {0};
    EACH (field, problem_whole(problem)->fields)
        if (!cells_have((*field)->cells, cell))
            map_field(problem, scope, *field, (*field)->resting, &map);
    expr_substitute(problem->graph, exprs, count, map);
    map.count = 0;
    EACH (indicator, problem->indicators)
        PUSH(scope, map,
             (ExprPair){indicator->symbol, indicator->cells[cell] ? EXPR_ONE : EXPR_ZERO});
    expr_substitute(problem->graph, exprs, count, map);
    scope_free(scope);
}

void problem_at_rest(const Problem *problem, Expr *exprs, int count)
{
    Scope *scope = scope_child(problem->scope);
    ExprMap map = {0};
    EACH (field, problem_whole(problem)->fields)
        map_field(problem, scope, *field, (*field)->resting, &map);
    expr_substitute(problem->graph, exprs, count, map);
    scope_free(scope);
}

Expr problem_at_centre(const Problem *problem, int cell, Expr expr)
{
    Scope *scope = scope_child(problem->scope);
    const Mesh *mesh = problem->mesh;
    ExprList symbols = problem_site_symbols(scope, problem);
    double *values = NEW(scope, double, symbols.count);
    Location centre = {cell, shape_node(mesh->cells.items[cell].shape, 0, 0)};
    problem_site_values(problem, mesh_centre(mesh, cell), problem_coarse_location(problem, centre),
                        values, 1);
    ExprMap map = {0};
    PUSH(scope, map, (ExprPair){problem->load, EXPR_ONE});
    for (int i = 0; i < symbols.count; i++)
        PUSH(scope, map, (ExprPair){symbols.items[i], expr_constant(problem->graph, values[i])});
    problem_restrict(problem, cell, &expr, 1);
    expr_substitute(problem->graph, &expr, 1, map);
    scope_free(scope);
    return expr;
}

static bool is_comparison(Op op)
{
    return op == OP_LESS || op == OP_LESS_EQUAL || op == OP_EQUAL;
}

/* a < b must hold by the margin slack |d(b - a)/dt|, and a <= b may fail by it. A comparison
 * of parameters alone has no margin. */
static Expr slackened(const Problem *problem, ExprNode comparison)
{
    Graph *graph = problem->graph;
    Expr gap = expr_subtract(graph, comparison.operands[1], comparison.operands[0]);
    Expr slope = EXPR_ZERO;
    expr_total(graph, gap, AXIS_TIME, &slope);
    Expr margin = expr_multiply(graph, problem->slack, expr_unary(graph, OP_ABS, slope));
    if (comparison.op == OP_LESS)
        return expr_binary(graph, OP_LESS, margin, gap);
    Expr excess = expr_unary(graph, comparison.op == OP_EQUAL ? OP_ABS : OP_NEGATE, gap);
    return expr_binary(graph, OP_LESS_EQUAL, excess, margin);
}

void problem_slacken(const Problem *problem, Expr *exprs, int count)
{
    Scope *scope = scope_child(problem->scope);
    ExprList nodes = expr_reachable(problem->graph, scope, exprs, count);
    ExprMap map = {0};
    EACH (expr, nodes) {
        ExprNode node = expr_node(problem->graph, *expr);
        if (node.uniform && is_comparison(node.op))
            PUSH(scope, map, (ExprPair){*expr, slackened(problem, node)});
    }
    expr_substitute(problem->graph, exprs, count, map);
    scope_free(scope);
}
