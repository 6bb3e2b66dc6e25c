#include "fem/operator/integrand.h"

/* The rows of a term in a cell, as [component][derivative]. For a manufactured solution, their
 * values at that solution are subtracted. */
static ExprList term_rows(Scope *scope, const Problem *problem, const Term *term, int cell)
{
    const Field *field = term->field;
    int count = field->components * JET_SIZE;
    ExprList rows = VIEW(ExprList, NEW(scope, Expr, count), count);
    for (int component = 0; component < field->components; component++) {
        int index = component_index(field->type, problem->mesh->dimension, component);
        rows.items[component * JET_SIZE] = term->source.at[index];
        if (!field_is_assembled(field))
            continue;
        for (int axis = 0; axis < problem->mesh->dimension; axis++)
            rows.items[component * JET_SIZE + 1 + axis] = term->flux.at[3 * index + axis];
    }
    problem_restrict(problem, cell, rows.items, rows.count);
    if (problem->manufactured) {
        Expr *exact = scope_copy(scope, rows.items, (size_t)rows.count, sizeof(Expr));
        problem_make_exact(problem, cell, exact, rows.count);
        for (int i = 0; i < rows.count; i++)
            rows.items[i] = expr_subtract(problem->graph, rows.items[i], exact[i]);
    }
    problem_slacken(problem, rows.items, rows.count);
    return rows;
}

/* Rejects a term that uses a field which has no value at its points, or which is eliminated after
 * the term's own field. */
static void require_visible(Scope *scope, const DofMap *dofmap, const Term *term, ExprList rows)
{
    const Problem *problem = dofmap->problem;
    const Field *field = term->field;
    PointSet point_set = point_set_of_term(problem, term);
    VariableList variables = variables_of(scope, dofmap, point_set, rows, (TermList){0});
    const Field *lacking =
        field->host ? field_lacking_at_nodes(scope, problem, field->host, rows.items[0]) : NULL;
    if (lacking)
        reject(scope, term->place,
               "'%s' lives at the nodes, but needs %s, which has no single value there; keep the "
               "states at the integration points",
               field->name,
               lacking->kind == FIELD_CONTINUOUS ? "a gradient or another mesh" : lacking->name);
    EACH (variable, variables) {
        const Field *used = variable->space->field;
        if (field_is_local(used) && point_set.measure != OVER_CELLS)
            reject(scope, term->place,
                   "%s lives inside the cells and has no value on a boundary; use fields that "
                   "are shared between cells",
                   used->name);
        if (field_is_local(used) && field_is_local(field) && !point_set.coarse &&
            field_is_coarse(problem, used))
            reject(scope, term->place,
                   "'%s' lives on the fine mesh, and cannot depend on %s of the coarse one; use "
                   "one mesh",
                   field->name, used->name);
    }
}

/* The test function on the far side of a face enters with a minus sign. */
static Row *sum_rows(Scope *scope, Graph *graph, VariableList variables, TermList terms,
                     const ExprList *parts)
{
    Row *rows = NEW(scope, Row, variables.count);
    for (int v = 0; v < variables.count; v++) {
        Variable variable = variables.items[v];
        Op sign = variable.side ? OP_SUBTRACT : OP_ADD;
        for (int t = 0; t < terms.count; t++) {
            if (terms.items[t]->field != variable_field(variable))
                continue;
            const Expr *part = &parts[t].items[variable.component * JET_SIZE];
            for (int derivative = 0; derivative < JET_SIZE; derivative++)
                rows[v][derivative] =
                    expr_binary(graph, sign, rows[v][derivative], part[derivative]);
        }
    }
    return rows;
}

/* A requirement is tested on its own point set, unless all the fields that it uses are frozen. */
static bool is_guarded_on(Scope *scope, const Problem *problem, PointSet point_set, Expr holds)
{
    FieldList fields = fields_used(scope, problem, holds);
    bool concerned = !fields.count;
    EACH (field, fields)
        concerned |= problem_has(problem, *field);
    return concerned && point_set_equal(point_set, point_set_of_formula(scope, problem, holds));
}

static ExprList guards_of(Scope *scope, const Problem *problem, PointSet point_set, int cell)
{
    ExprList guards = {0};
    EACH (requirement, problem->requirements) {
        if (requirement->kind != REQUIREMENT_FATAL || !cells_have(requirement->cells, cell))
            continue;
        Expr holds = requirement->holds;
        problem_restrict(problem, cell, &holds, 1);
        if (holds != EXPR_ONE && is_guarded_on(scope, problem, point_set, holds))
            PUSH(scope, guards, holds);
    }
    return guards;
}

/* Makes the first entry that is not zero a NaN wherever a guard fails, so that the solvers refuse
 * such a y. */
static Row *guard_rows(Scope *scope, const Problem *problem, ExprList guards, Row *rows, int count)
{
    Row *guarded = scope_copy(scope, rows, (size_t)count, sizeof(Row));
    int first = 0;
    while (first + 1 < count * JET_SIZE && !guarded[first / JET_SIZE][first % JET_SIZE])
        first++;
    Expr *entry = &guarded[first / JET_SIZE][first % JET_SIZE];
    EACH (holds, guards)
        *entry = expr_select(problem->graph, *holds, *entry, problem->not_a_number);
    return guarded;
}

Integrand *integrand_new(Scope *scope, const DofMap *dofmap, TermList terms, int cell)
{
    const Problem *problem = dofmap->problem;
    PointSet point_set = point_set_of_term(problem, terms.items[0]);
    ExprList *parts = NEW(scope, ExprList, terms.count), formulas = {0};
    ExprList guards = guards_of(scope, problem, point_set, cell);
    EACH (holds, guards)
        PUSH(scope, formulas, *holds);
    for (int t = 0; t < terms.count; t++) {
        parts[t] = term_rows(scope, problem, terms.items[t], cell);
        require_visible(scope, dofmap, terms.items[t], parts[t]);
        EACH (expr, parts[t])
            PUSH(scope, formulas, *expr);
    }
    Integrand *integrand = NEW(scope, Integrand, 1);
    VariableList variables = variables_of(scope, dofmap, point_set, formulas, terms);
    *integrand = (Integrand){.point_set = point_set,
                             .shape = problem->mesh->cells.items[cell].shape,
                             .variables = variables,
                             .rows = sum_rows(scope, problem->graph, variables, terms, parts),
                             .guards = guards};
    return integrand;
}

static ExprList entries_of(Row *rows, VariableList variables)
{
    return VIEW(ExprList, (Expr *)rows, JET_SIZE * variables.count);
}

bool integrand_is_empty(const Integrand *integrand)
{
    ExprList entries = entries_of(integrand->rows, integrand->variables);
    EACH (entry, entries)
        if (*entry != EXPR_ZERO)
            return false;
    return true;
}

void integrand_prepare(Scope *scope, const Problem *problem, Integrand *integrand)
{
    VariableList variables = integrand->variables;
    integrand->guarded_rows =
        guard_rows(scope, problem, integrand->guards, integrand->rows, variables.count);
    ExprList entries = entries_of(integrand->guarded_rows, variables);
    bool has_flux = false;
    for (int i = 0; i < entries.count; i++)
        has_flux |= i % JET_SIZE && entries.items[i];
    integrand->geometry = geometry_layout(scope, problem, variables, entries, has_flux);
    QFunctionInputs inputs = {problem, integrand->geometry, .variables = variables};
    integrand->qfunctions[QFUNCTION_RESIDUAL] =
        qfunction_of_rows(scope, &inputs, integrand->guarded_rows);

    integrand->has_rate = NEW(scope, bool, variables.count);
    EACH (argument, integrand->qfunctions[QFUNCTION_RESIDUAL]->inputs)
        integrand->has_rate[argument->variable] |= argument->order == 1;
}
