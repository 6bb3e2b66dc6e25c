#include "fem/operator/point_jacobian.h"

#include "expr/derive.h"

/* A column is the derivative in the direction that moves its symbol by 1 and that symbol's rate by
 * the shift. */
static void differentiate(PointJacobian *jacobian, Row *rows, Expr shift)
{
    Expr *flat = scope_copy(jacobian->scope, rows, (size_t)jacobian->size, sizeof(Expr));
    for (int column = 0; column < jacobian->size; column++) {
        Expr symbol = jacobian_symbol(jacobian, column, 0);
        if (!symbol || jacobian_variable(jacobian, column).role == ROLE_FROZEN)
            continue;
        ExprPair direction[] = {{symbol, EXPR_ONE}, {jacobian_symbol(jacobian, column, 1), shift}};
        expr_derive(jacobian->graph, flat, jacobian->size, VIEW(ExprMap, direction, 2),
                    jacobian_entry(jacobian, 0, column));
    }
}

void point_jacobian_add_coupling(const PointJacobian *jacobian, Op sign, const Expr *x, Expr *rows)
{
    Graph *graph = jacobian->graph;
    for (int state = 0; state < jacobian->states; state++) {
        if (x[state] == EXPR_ZERO)
            continue;
        const Expr *column = jacobian_entry(jacobian, 0, jacobian_state_index(jacobian, state));
        for (int row = 0; row < jacobian->states_start; row++)
            rows[row] =
                expr_binary(graph, sign, rows[row], expr_multiply(graph, column[row], x[state]));
    }
}

/* Moves A out of the matrix and into its factors. */
static void factorise_states(PointJacobian *jacobian)
{
    int states = jacobian->states;
    Expr *a = NEW(jacobian->scope, Expr, states * states);
    for (int i = 0; i < states; i++)
        for (int j = 0; j < states; j++) {
            Expr *entry = jacobian_entry(jacobian, jacobian_state_index(jacobian, i),
                                         jacobian_state_index(jacobian, j));
            a[i * states + j] = *entry;
            *entry = EXPR_ZERO;
        }
    jacobian->lu = symbolic_lu_new(jacobian->scope, jacobian->graph, states, a);
}

/* Turns D into T = D - C A^-1 B, column by column. */
static void eliminate_states(PointJacobian *jacobian)
{
    int columns = jacobian->states_start;
    Expr *x = jacobian->solved = NEW(jacobian->scope, Expr, columns * jacobian->states);
    jacobian->response = NEW(jacobian->scope, Expr, jacobian->propagated.count * columns);
    for (int column = 0; column < columns; column++, x += jacobian->states) {
        for (int state = 0; state < jacobian->states; state++)
            x[state] = *jacobian_entry(jacobian, jacobian_state_index(jacobian, state), column);
        symbolic_lu_solve(&jacobian->lu, jacobian->graph, x);
        point_jacobian_add_coupling(jacobian, OP_SUBTRACT, x, jacobian_entry(jacobian, 0, column));
        for (int i = 0; i < jacobian->propagated.count; i++)
            jacobian->response[i * columns + column] =
                expr_negate(jacobian->graph, x[jacobian->propagated.items[i]]);
    }
}

/* Projected fields are eliminated by their mass matrix, so their own part of T must be I. */
static void require_projections(const PointJacobian *jacobian)
{
    int first = jacobian->local_start, end = jacobian->states_start;
    for (int row = first; row < end; row += JET_SIZE)
        for (int column = first; column < end; column += JET_SIZE)
            if (*jacobian_entry(jacobian, row, column) != (row == column ? EXPR_ONE : EXPR_ZERO))
                fail(jacobian->scope, MC_BAD_INPUT,
                     "%s depends on itself through a state; keep it out of the models' formulas",
                     variable_field(jacobian_variable(jacobian, row))->name);
}

PointJacobian point_jacobian_new(Scope *scope, const Problem *problem, const Integrand *integrand)
{
    VariableList variables = integrand->variables;
    RoleBounds bounds = variables_bounds(variables);
    int size = variables.count * JET_SIZE;
    PointJacobian jacobian = {.scope = scope,
                              .graph = problem->graph,
                              .variables = variables,
                              .size = size,
                              .global_end = bounds.global_end * JET_SIZE,
                              .local_start = bounds.local_start * JET_SIZE,
                              .states_start = bounds.states_start * JET_SIZE,
                              .states = variables.count - bounds.states_start,
                              .matrix = NEW(scope, Expr, size * size),
                              .summed = NEW(scope, Expr, size * size)};
    EACH (v, integrand->propagated)
        if (variables.items[*v].role == ROLE_STATE)
            PUSH(scope, jacobian.propagated, *v - bounds.states_start);
    differentiate(&jacobian, integrand->rows, problem->shift);
    factorise_states(&jacobian);
    eliminate_states(&jacobian);
    require_projections(&jacobian);
    return jacobian;
}

static bool varies(const PointJacobian *jacobian, Expr entry)
{
    return !expr_node(jacobian->graph, entry).uniform;
}

bool point_jacobian_scale(PointJacobian *jacobian)
{
    int states = jacobian->states, entries = jacobian->states_start * states, saved = 0;
    for (int i = 0; i < entries; i++)
        saved +=
            varies(jacobian, *jacobian_entry(jacobian, jacobian_state_index(jacobian, i % states),
                                             i / states)) -
            varies(jacobian, jacobian->solved[i]);
    for (int i = 0; i < states * states; i++)
        saved += varies(jacobian, jacobian->lu.entries[i]);
    if (saved <= states)
        return false;
    for (int i = 0; i < entries; i++)
        *jacobian_entry(jacobian, jacobian_state_index(jacobian, i % states), i / states) =
            jacobian->solved[i];
    for (int i = 0; i < states * states; i++)
        jacobian->lu.entries[i] = i / states == i % states ? EXPR_ONE : EXPR_ZERO;
    return true;
}

/* The pattern of T by variables. A global row also reaches the columns of each variable that it
 * uses and that is eliminated. Of the interpolated variables, the matrix follows only the nodal
 * ones, to their host: see matrix.h. */
static bool *find_couplings(Scope *scope, const PointJacobian *jacobian)
{
    const Variable *variables = jacobian->variables.items;
    int count = jacobian->variables.count;
    RoleBounds bounds = variables_bounds(jacobian->variables);
    bool *couples = NEW(scope, bool, (size_t)count *(size_t)count);
    for (int row = 0; row < jacobian->states_start; row++)
        for (int column = 0; column < jacobian->states_start; column++)
            if (*jacobian_entry(jacobian, row, column) != EXPR_ZERO)
                couples[row / JET_SIZE * count + column / JET_SIZE] = true;
    for (int row = bounds.global_end; row < bounds.local_start; row++)
        for (int column = 0; column < bounds.global_end; column++)
            couples[row * count + column] =
                variable_is_hosted_by(variables[row], variables[column]);
    for (int through = bounds.states_start - 1; through >= bounds.global_end; through--)
        for (int row = 0; row < bounds.global_end; row++)
            for (int column = 0; column < through; column++)
                couples[row * count + column] |=
                    couples[row * count + through] && couples[through * count + column];
    return couples;
}

static bool row_takes_rate(const PointJacobian *jacobian, int row, Expr shift)
{
    const Block *block = variable_field(jacobian_variable(jacobian, row))->block;
    for (int column = 0; column < jacobian->states_start; column++) {
        Expr entry = *jacobian_entry(jacobian, row, column);
        if (entry && variable_field(jacobian_variable(jacobian, column))->block == block &&
            expr_depends(jacobian->graph, entry, shift))
            return true;
    }
    return false;
}

static bool is_linear_in_states(const PointJacobian *jacobian)
{
    ExprList reached = expr_reachable(jacobian->graph, jacobian->scope, jacobian->lu.entries,
                                      jacobian->states * jacobian->states);
    EACH (expr, reached)
        for (int index = jacobian->states_start; index < jacobian->size; index += JET_SIZE)
            if (*expr == jacobian_symbol(jacobian, index, 0) ||
                *expr == jacobian_symbol(jacobian, index, 1))
                return false;
    return true;
}

void point_jacobian_describe(Scope *scope, const PointJacobian *jacobian, Expr shift,
                             Integrand *integrand)
{
    integrand->couples = find_couplings(scope, jacobian);
    int globals = jacobian->global_end / JET_SIZE;
    for (int i = 0; i < globals * globals; i++)
        integrand->has_matrix |=
            integrand->couples[i / globals * jacobian->variables.count + i % globals];
    integrand->takes_rate = NEW(scope, bool, jacobian->variables.count);
    for (int row = 0; row < jacobian->states_start; row++)
        if (!integrand->takes_rate[row / JET_SIZE])
            integrand->takes_rate[row / JET_SIZE] = row_takes_rate(jacobian, row, shift);
    integrand->linear_in_states = is_linear_in_states(jacobian);
}
