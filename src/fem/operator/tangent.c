/* Each formula below is a vector with the indices of a PointJacobian, and so one Row a variable. */
#include "fem/operator/tangent.h"

#include "fem/operator/tangent_storage.h"

static Expr *vector_new(const PointJacobian *jacobian)
{
    return NEW(jacobian->scope, Expr, jacobian->size);
}

/* Copies the states' entries out of a vector, and back. */
static Expr *get_states(const PointJacobian *jacobian, const Expr *vector)
{
    Expr *x = NEW(jacobian->scope, Expr, jacobian->states);
    for (int state = 0; state < jacobian->states; state++)
        x[state] = vector[jacobian_state_index(jacobian, state)];
    return x;
}

static void set_states(const PointJacobian *jacobian, const Expr *x, Expr *vector)
{
    for (int state = 0; state < jacobian->states; state++)
        vector[jacobian_state_index(jacobian, state)] = x[state];
}

/* The symbols for the states' entries of the first or the second vector. */
static Expr *state_symbols(const PointJacobian *jacobian, int order)
{
    Expr *x = NEW(jacobian->scope, Expr, jacobian->states);
    for (int state = 0; state < jacobian->states; state++)
        x[state] = jacobian_symbol(jacobian, jacobian_state_index(jacobian, state), order);
    return x;
}

/* The rows [first, end) and the columns [0, columns) of a matrix, times the first vector. */
static Expr *multiply(const PointJacobian *jacobian, const Expr *matrix, int first, int end,
                      int columns)
{
    Graph *graph = jacobian->graph;
    Expr *rows = vector_new(jacobian);
    for (int row = first; row < end; row++)
        for (int column = 0; column < columns; column++) {
            Expr entry = matrix[column * jacobian->size + row];
            Expr term = expr_multiply(graph, entry, jacobian_symbol(jacobian, column, 0));
            rows[row] = expr_add(graph, rows[row], term);
        }
    return rows;
}

/* A^-1 g */
static Expr *newton_correction(const PointJacobian *jacobian, Row *rows)
{
    Expr *x = get_states(jacobian, (const Expr *)rows);
    symbolic_lu_solve(&jacobian->lu, jacobian->graph, x);
    Expr *correction = vector_new(jacobian);
    set_states(jacobian, x, correction);
    return correction;
}

/* -A^-1 B dw */
static Expr *propagate(const PointJacobian *jacobian)
{
    Graph *graph = jacobian->graph;
    Expr *rows = vector_new(jacobian);
    for (int i = 0; i < jacobian->propagated.count; i++) {
        const Expr *response = &jacobian->response[i * jacobian->states_start];
        int row = jacobian_state_index(jacobian, jacobian->propagated.items[i]);
        for (int column = 0; column < jacobian->states_start; column++) {
            Expr term =
                expr_multiply(graph, response[column], jacobian_symbol(jacobian, column, 0));
            rows[row] = expr_add(graph, rows[row], term);
        }
    }
    return rows;
}

/* C A^-1 b */
static Expr *condense(const PointJacobian *jacobian)
{
    Expr *x = state_symbols(jacobian, 1);
    symbolic_lu_solve(&jacobian->lu, jacobian->graph, x);
    Expr *rows = vector_new(jacobian);
    point_jacobian_add_coupling(jacobian, OP_ADD, x, rows);
    return rows;
}

/* A^-1 (b - B dw) */
static Expr *recover(const PointJacobian *jacobian)
{
    int first = jacobian->states_start;
    Expr *rows = multiply(jacobian, jacobian->matrix, first, jacobian->size, first);
    const Expr *b = state_symbols(jacobian, 1);
    Expr *x = get_states(jacobian, rows);
    for (int state = 0; state < jacobian->states; state++)
        x[state] = expr_subtract(jacobian->graph, b[state], x[state]);
    symbolic_lu_solve(&jacobian->lu, jacobian->graph, x);
    set_states(jacobian, x, rows);
    return rows;
}

static Expr *propagated_part(const PointJacobian *jacobian, const Expr *rows)
{
    Expr *part = vector_new(jacobian);
    EACH (state, jacobian->propagated) {
        int row = jacobian_state_index(jacobian, *state);
        part[row] = rows[row];
    }
    return part;
}

/* dg = B dw + A ds and df = T dw + C A^-1 dg, which equals D dw + C ds. It takes this way round so
 * that a check of the Jacobian checks the stored entries that the solver uses. */
static Expr *multiply_whole(const PointJacobian *jacobian)
{
    Expr *rows = multiply(jacobian, jacobian->matrix, 0, jacobian->size, jacobian->states_start);
    Expr *a_ds = state_symbols(jacobian, 0);
    symbolic_lu_multiply(&jacobian->lu, jacobian->graph, a_ds);
    Expr *dg = get_states(jacobian, rows);
    for (int state = 0; state < jacobian->states; state++)
        dg[state] = expr_add(jacobian->graph, dg[state], a_ds[state]);
    set_states(jacobian, dg, rows);
    symbolic_lu_solve(&jacobian->lu, jacobian->graph, dg);
    point_jacobian_add_coupling(jacobian, OP_ADD, dg, rows);
    return rows;
}

/* Its outputs are the residual's rows, and then the summed entries, the tangent and the factors. */
static void make_linearise(Scope *scope, const QFunctionInputs *inputs,
                           const TangentStorage *storage, Row *rows, Integrand *integrand)
{
    Scope *temporary = scope_child(scope);
    ExprList values = {0};
    EACH (value, storage->summed.values)
        PUSH(temporary, values, *value);
    EACH (value, storage->tangent.values)
        PUSH(temporary, values, *value);
    EACH (value, storage->factors.values)
        PUSH(temporary, values, *value);
    integrand->summed_width = storage->summed.values.count;
    integrand->tangent_width = storage->tangent.values.count;
    integrand->factors_width = storage->factors.values.count;
    integrand->qfunctions[QFUNCTION_LINEARISE] =
        qfunction_of_rows_and_values(scope, inputs, rows, values);
    scope_free(temporary);
}

static void make_linear_qfunctions(Scope *scope, QFunctionInputs inputs,
                                   const PointJacobian *jacobian, const TangentStorage *storage,
                                   Integrand *integrand)
{
    int global = jacobian->global_end, local = jacobian->local_start,
        states = jacobian->states_start;
    Expr *projected_rows = multiply(jacobian, jacobian->matrix, local, states, local);
    Expr *global_rows = multiply(jacobian, jacobian->matrix, 0, global, states);
    Expr *propagated = propagate(jacobian);
    Expr *condensed = condense(jacobian);
    Expr *recovered = recover(jacobian);
    Expr *whole = multiply_whole(jacobian);
    Expr *summed_rows = multiply(jacobian, jacobian->summed, 0, global, global);

    ExprList tangent = storage->tangent.symbols, factors = storage->factors.symbols;
    const struct {
        QFunctionKind kind;
        Expr *rows;
        ExprList tangent, factors;
    } linear[] = {
        {QFUNCTION_PROJECT, projected_rows, .tangent = tangent},
        {QFUNCTION_PRODUCT, global_rows, .tangent = tangent},
        {QFUNCTION_SUMMED, summed_rows, .tangent = storage->summed.symbols},
        {QFUNCTION_PROPAGATE, propagated, .tangent = tangent},
        {QFUNCTION_CONDENSE, condensed, .factors = factors},
        {QFUNCTION_RECOVER, recovered, .factors = factors},
        {QFUNCTION_RESPOND, propagated_part(jacobian, recovered), .factors = factors},
        {QFUNCTION_WHOLE, whole, .tangent = tangent, .factors = factors},
    };
    for (int i = 0; i < COUNT(linear); i++) {
        inputs.tangent = linear[i].tangent;
        inputs.factors = linear[i].factors;
        integrand->qfunctions[linear[i].kind] =
            qfunction_of_rows(scope, &inputs, (Row *)linear[i].rows);
    }
    integrand->qfunctions[QFUNCTION_SUMMED]->once = true;
}

void tangent_build(Scope *scope, const Problem *problem, Integrand *integrand)
{
    Scope *temporary = scope_child(scope);
    QFunctionInputs inputs = {
        .problem = problem, .geometry = integrand->geometry, .variables = integrand->variables};
    PointJacobian jacobian = point_jacobian_new(temporary, problem, integrand);
    point_jacobian_describe(scope, &jacobian, problem->shift, integrand);
    integrand->qfunctions[QFUNCTION_SOLVE_LOCAL] =
        qfunction_of_rows(scope, &inputs, (Row *)newton_correction(&jacobian, integrand->rows));

    Row *rows = integrand->guarded_rows;
    if (problem->solves_residuals_only) {
        Expr *scaled = scope_copy(temporary, rows, (size_t)integrand->variables.count, sizeof(Row));
        set_states(&jacobian, get_states(&jacobian, newton_correction(&jacobian, rows)), scaled);
        integrand->is_scaled = point_jacobian_scale(&jacobian);
        rows = integrand->is_scaled ? (Row *)scaled : rows;
    }

    /* From here on, the Jacobian's entries are the symbols of stored values. */
    TangentStorage storage = tangent_store(&jacobian, problem, integrand);
    make_linearise(scope, &inputs, &storage, rows, integrand);
    make_linear_qfunctions(scope, inputs, &jacobian, &storage, integrand);
    scope_free(temporary);
}
