#include "fem/operator/tangent.h"

#include <string.h>

#include "expr/derive.h"
#include "fem/operator/symbolic_lu.h"

/* Rows and columns are numbered channel * SLOTS + slot; see integrand.h for the letters. */
typedef struct {
    Scope *scope;
    Graph *graph;
    VariableList variables;
    int size;                        /* of the matrix */
    int global_end, projected_start; /* w is the slots before states_start */
    int states_start, states;
    Expr *matrix;       /* [column][row]: the tangent, B and C */
    Expr *summed;       /* likewise, what is taken out of the tangent to be summed */
    Elimination lu;     /* of A */
    IntList propagated; /* states */
    Expr *response;     /* [lent state][column]: -A^-1 B */
} Tangent;

static Expr *entry(const Tangent *tangent, int row, int column)
{
    return &tangent->matrix[column * tangent->size + row];
}

static int state_index(const Tangent *tangent, int state)
{
    return tangent->states_start + state * JET_SIZE;
}

static Expr symbol(const Tangent *tangent, int index, int order)
{
    return variable_jet(tangent->variables.items[index / JET_SIZE], order)[index % JET_SIZE];
}

static int end_of_role(VariableList variables, Role role)
{
    int count = 0;
    EACH (variable, variables)
        count += variable->role <= role;
    return count * JET_SIZE;
}

/* A slot moves its own symbol by 1 and its rate's by the shift. */
static void differentiate(Tangent *tangent, Row *rows, Expr shift)
{
    Expr *flat = scope_copy(tangent->scope, rows, (size_t)tangent->size, sizeof(Expr));
    for (int column = 0; column < tangent->size; column++) {
        ExprPair direction[] = {{symbol(tangent, column, 0), EXPR_ONE},
                                {symbol(tangent, column, 1), shift}};
        if (direction[0].from && tangent->variables.items[column / JET_SIZE].role != ROLE_FROZEN)
            expr_derive(tangent->graph, flat, tangent->size, (ExprMap){direction, 2, 2},
                        entry(tangent, 0, column));
    }
}

/* rows += sign C x, in the rows of w */
static void add_state_response(const Tangent *tangent, Op sign, const Expr *x, Expr *rows)
{
    Graph *graph = tangent->graph;
    for (int state = 0; state < tangent->states; state++)
        for (int row = 0; x[state] && row < tangent->states_start; row++) {
            Expr coupling = *entry(tangent, row, state_index(tangent, state));
            rows[row] =
                expr_binary(graph, sign, rows[row], expr_multiply(graph, coupling, x[state]));
        }
}

static void eliminate_states(Tangent *tangent)
{
    int states = tangent->states;
    Expr *block = NEW(tangent->scope, Expr, states * states),
         *x = NEW(tangent->scope, Expr, states);
    for (int i = 0; i < states; i++)
        for (int j = 0; j < states; j++) {
            Expr *source = entry(tangent, state_index(tangent, i), state_index(tangent, j));
            block[i * states + j] = *source;
            *source = EXPR_ZERO;
        }
    tangent->lu = elimination_new(tangent->scope, tangent->graph, states, block);
    tangent->response =
        NEW(tangent->scope, Expr, tangent->propagated.count * tangent->states_start);
    for (int column = 0; column < tangent->states_start; column++) {
        for (int state = 0; state < states; state++)
            x[state] = *entry(tangent, state_index(tangent, state), column);
        elimination_solve(&tangent->lu, tangent->graph, x);
        add_state_response(tangent, OP_SUBTRACT, x, entry(tangent, 0, column));
        for (int i = 0; i < tangent->propagated.count; i++)
            tangent->response[i * tangent->states_start + column] =
                expr_negate(tangent->graph, x[tangent->propagated.items[i]]);
    }
}

/* Eliminating a projected field by its mass matrix needs the identity here. */
static void require_projections(const Tangent *tangent)
{
    for (int row = tangent->projected_start; row < tangent->states_start; row += JET_SIZE)
        for (int column = tangent->projected_start; column < tangent->states_start;
             column += JET_SIZE)
            if (*entry(tangent, row, column) != (row == column ? EXPR_ONE : EXPR_ZERO))
                fail(tangent->scope, MC_BAD_INPUT,
                     "%s depends on itself through a state; keep it out of the models' formulas",
                     tangent->variables.items[row / JET_SIZE].space->field->name);
}

static void note_structure(Scope *scope, const Tangent *tangent, Expr shift, Integrand *integrand)
{
    int count = tangent->variables.count, global = tangent->global_end / JET_SIZE;
    bool *couples = integrand->couples = NEW(scope, bool, count *count);
    bool *takes_rate = integrand->takes_rate = NEW(scope, bool, count);
    for (int row = 0; row < tangent->states_start; row++)
        for (int column = 0; column < tangent->states_start; column++) {
            Expr value = *entry(tangent, row, column);
            couples[row / JET_SIZE * count + column / JET_SIZE] |= value != EXPR_ZERO;
            if (value && !takes_rate[row / JET_SIZE] &&
                tangent->variables.items[row / JET_SIZE].space->field->block ==
                    tangent->variables.items[column / JET_SIZE].space->field->block)
                takes_rate[row / JET_SIZE] = expr_depends(tangent->graph, value, shift);
        }
    const Variable *variables = tangent->variables.items;
    for (int through = global; through < tangent->projected_start / JET_SIZE; through++)
        for (int column = 0; column < global; column++)
            couples[through * count + column] =
                variable_follows(variables[through], variables[column]);
    for (int through = tangent->states_start / JET_SIZE - 1; through >= global; through--)
        for (int row = 0; row < global; row++)
            for (int column = 0; column < through; column++)
                couples[row * count + column] |=
                    couples[row * count + through] && couples[through * count + column];
}

/* Newton's correction for the states alone. */
static Expr *relaxation(const Tangent *tangent, Row *rows)
{
    Expr *corrections = NEW(tangent->scope, Expr, tangent->size);
    Expr *x = NEW(tangent->scope, Expr, tangent->states);
    for (int state = 0; state < tangent->states; state++)
        x[state] = rows[state_index(tangent, state) / JET_SIZE][0];
    elimination_solve(&tangent->lu, tangent->graph, x);
    for (int state = 0; state < tangent->states; state++)
        corrections[state_index(tangent, state)] = x[state];
    return corrections;
}

static bool is_linear_in_states(const Tangent *tangent)
{
    ExprList reached = expr_reachable(tangent->graph, tangent->scope, tangent->lu.entries,
                                      tangent->states * tangent->states);
    EACH (expr, reached)
        for (int index = tangent->states_start; index < tangent->size; index += JET_SIZE)
            if (*expr == symbol(tangent, index, 0) || *expr == symbol(tangent, index, 1))
                return false;
    return true;
}

typedef struct {
    ExprList values, symbols;
} Store;

/* Replaces an entry that varies from point to point by a symbol for its stored value. */
static void store(const Tangent *tangent, Store *kept, Expr *value)
{
    ExprNode node = expr_node(tangent->graph, *value);
    if (node.uniform)
        return;
    Expr magnitude = node.op == OP_NEGATE ? node.operands[0] : *value;
    int found = 0;
    while (found < kept->values.count && kept->values.items[found] != magnitude)
        found++;
    if (found == kept->values.count) {
        PUSH(tangent->scope, kept->values, magnitude);
        PUSH(tangent->scope, kept->symbols, expr_symbol(tangent->graph, false));
    }
    *value = kept->symbols.items[found];
    if (node.op == OP_NEGATE)
        *value = expr_unary(tangent->graph, OP_NEGATE, *value);
}

/* On a straight simplex a linear field has one gradient, and the points have equal weights. So an
 * entry between two such gradients acts through its sum over the points. */
static Store store_summed(Tangent *tangent, const Problem *problem, const Integrand *integrand)
{
    Store kept = {0};
    PointSet point_set = integrand->point_set;
    const Mesh *mesh = point_set.coarse ? problem->coarse : problem->mesh;
    tangent->summed = NEW(tangent->scope, Expr, tangent->size * tangent->size);
    if (point_set.measure != OVER_CELLS || point_set.points != AT_GAUSS_POINTS ||
        mesh->degree > 1 || !shape_is_simplex(integrand->shape))
        return kept;
    bool *constant = NEW(tangent->scope, bool, tangent->global_end);
    for (int i = 0; i < tangent->global_end; i++)
        constant[i] = i % JET_SIZE && tangent->variables.items[i / JET_SIZE].space->mesh == mesh;
    for (int row = 0; row < tangent->global_end; row++)
        for (int column = 0; column < tangent->global_end && constant[row]; column++) {
            Expr *value = entry(tangent, row, column);
            if (!constant[column])
                continue;
            if (expr_node(tangent->graph, *value).uniform)
                *value = expr_scale(tangent->graph, mesh->dimension + 1, *value);
            store(tangent, &kept, value);
            tangent->summed[value - tangent->matrix] = *value;
            *value = EXPR_ZERO;
        }
    return kept;
}

/* In the order in which a product reads it. */
static Store store_tangent(Tangent *tangent)
{
    Store kept = {0};
    for (int row = 0; row < tangent->states_start; row++)
        for (int column = 0; column < tangent->states_start; column++)
            store(tangent, &kept, entry(tangent, row, column));
    for (int i = 0; i < tangent->propagated.count * tangent->states_start; i++)
        store(tangent, &kept, &tangent->response[i]);
    return kept;
}

static Store store_factors(Tangent *tangent)
{
    Store kept = {0};
    for (int row = 0; row < tangent->size; row++)
        for (int column = 0; column < tangent->size; column++)
            if (row >= tangent->states_start || column >= tangent->states_start)
                store(tangent, &kept, entry(tangent, row, column));
    for (int i = 0; i < tangent->states * tangent->states; i++)
        store(tangent, &kept, &tangent->lu.entries[i]);
    return kept;
}

/* The rows from `first` to `end` - 1 times the direction's columns below `columns`. */
static Expr *multiply(const Tangent *tangent, int first, int end, int columns)
{
    Graph *graph = tangent->graph;
    Expr *rows = NEW(tangent->scope, Expr, tangent->size);
    for (int row = first; row < end; row++)
        for (int column = 0; column < columns; column++)
            rows[row] = expr_add(
                graph, rows[row],
                expr_multiply(graph, *entry(tangent, row, column), symbol(tangent, column, 0)));
    return rows;
}

static Expr *propagated(const Tangent *tangent)
{
    Graph *graph = tangent->graph;
    Expr *rows = NEW(tangent->scope, Expr, tangent->size);
    for (int i = 0; i < tangent->propagated.count * tangent->states_start; i++) {
        Expr *row =
            &rows[state_index(tangent, tangent->propagated.items[i / tangent->states_start])];
        Expr direction = symbol(tangent, i % tangent->states_start, 0);
        *row = expr_add(graph, *row, expr_multiply(graph, tangent->response[i], direction));
    }
    return rows;
}

/* The states' part of the first or second vector. */
static Expr *state_symbols(const Tangent *tangent, int order)
{
    Expr *x = NEW(tangent->scope, Expr, tangent->states);
    for (int state = 0; state < tangent->states; state++)
        x[state] = symbol(tangent, state_index(tangent, state), order);
    return x;
}

static Expr *condensed(const Tangent *tangent)
{
    Expr *rows = NEW(tangent->scope, Expr, tangent->size), *x = state_symbols(tangent, 1);
    elimination_solve(&tangent->lu, tangent->graph, x);
    add_state_response(tangent, OP_ADD, x, rows);
    return rows;
}

static Expr *recovered(const Tangent *tangent)
{
    Expr *rows = multiply(tangent, tangent->states_start, tangent->size, tangent->states_start);
    Expr *x = state_symbols(tangent, 1);
    for (int state = 0; state < tangent->states; state++)
        x[state] = expr_subtract(tangent->graph, x[state], rows[state_index(tangent, state)]);
    elimination_solve(&tangent->lu, tangent->graph, x);
    for (int state = 0; state < tangent->states; state++)
        rows[state_index(tangent, state)] = x[state];
    return rows;
}

/* dg = B dw + A ds and df = tangent dw + C A^-1 dg. Built from what is stored, so that checking it
 * checks what the solver uses. */
static Expr *whole(const Tangent *tangent)
{
    Expr *rows = multiply(tangent, 0, tangent->size, tangent->states_start);
    Expr *x = state_symbols(tangent, 0);
    elimination_multiply(&tangent->lu, tangent->graph, x);
    for (int state = 0; state < tangent->states; state++) {
        Expr *row = &rows[state_index(tangent, state)];
        x[state] = *row = expr_add(tangent->graph, *row, x[state]);
    }
    elimination_solve(&tangent->lu, tangent->graph, x);
    add_state_response(tangent, OP_ADD, x, rows);
    return rows;
}

void tangent_build(Scope *scope, const Problem *problem, Integrand *integrand)
{
    const QFunctionInputs *inputs = &(QFunctionInputs){.problem = problem,
                                                       .measure = integrand->point_set.measure,
                                                       .variables = integrand->variables};
    Row *rows = integrand->rows;
    Tangent tangent = {.scope = scope_child(scope),
                       .graph = inputs->problem->graph,
                       .variables = inputs->variables,
                       .size = inputs->variables.count * JET_SIZE,
                       .global_end = end_of_role(inputs->variables, ROLE_GLOBAL),
                       .projected_start = end_of_role(inputs->variables, ROLE_FROZEN),
                       .states_start = end_of_role(inputs->variables, ROLE_PROJECTED)};
    tangent.states = (tangent.size - tangent.states_start) / JET_SIZE;
    tangent.matrix = NEW(tangent.scope, Expr, tangent.size * tangent.size);
    EACH (variable, integrand->propagated)
        if (*variable * JET_SIZE >= tangent.states_start)
            PUSH(tangent.scope, tangent.propagated, *variable - tangent.states_start / JET_SIZE);
    differentiate(&tangent, rows, inputs->problem->shift);
    eliminate_states(&tangent);
    require_projections(&tangent);
    note_structure(scope, &tangent, inputs->problem->shift, integrand);

    integrand->qfunctions[QFUNCTION_SOLVE_LOCAL] =
        qfunction_of_rows(scope, inputs, (Row *)relaxation(&tangent, rows));
    integrand->linear_in_states = is_linear_in_states(&tangent);

    Store summed = store_summed(&tangent, problem, integrand), kept = store_tangent(&tangent),
          factors = store_factors(&tangent);
    integrand->summed_width = summed.values.count;
    integrand->tangent_width = kept.values.count;
    integrand->factors_width = factors.values.count;
    EACH (value, kept.values)
        PUSH(tangent.scope, summed.values, *value);
    EACH (value, factors.values)
        PUSH(tangent.scope, summed.values, *value);
    integrand->qfunctions[QFUNCTION_LINEARISE] =
        qfunction_of_rows_and_values(scope, inputs, integrand->guarded_rows, summed.values);

    int global = tangent.global_end, projected = tangent.projected_start,
        non_pointwise = tangent.states_start;
    Expr *linear[QFUNCTION_COUNT] = {0};
    linear[QFUNCTION_PROJECT] = multiply(&tangent, projected, non_pointwise, projected);
    linear[QFUNCTION_PRODUCT] = multiply(&tangent, 0, global, non_pointwise);
    linear[QFUNCTION_PROPAGATE] = propagated(&tangent);
    linear[QFUNCTION_CONDENSE] = condensed(&tangent);
    linear[QFUNCTION_RECOVER] = recovered(&tangent);
    linear[QFUNCTION_WHOLE] = whole(&tangent);
    tangent.matrix = tangent.summed;
    linear[QFUNCTION_SUMMED] = multiply(&tangent, 0, global, global);
    for (QFunctionKind name = QFUNCTION_PROJECT; name < QFUNCTION_COUNT; name++) {
        QFunctionInputs with_store = *inputs;
        if (name <= QFUNCTION_PROPAGATE || name == QFUNCTION_WHOLE)
            with_store.tangent = name == QFUNCTION_SUMMED ? summed.symbols : kept.symbols;
        if (name > QFUNCTION_PROPAGATE)
            with_store.factors = factors.symbols;
        integrand->qfunctions[name] = qfunction_of_rows(scope, &with_store, (Row *)linear[name]);
    }
    integrand->qfunctions[QFUNCTION_SUMMED]->once = true;
    scope_free(tangent.scope);
}
