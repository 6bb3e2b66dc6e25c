#include "fem/operator/integrand.h"

/* The rows of a term, one for each component, as they stand in a cell. */
static ExprList term_rows(Scope *scope, const Problem *problem, const Term *term, int cell)
{
    const Field *field = term->field;
    int count = field->components * JET_SIZE;
    ExprList rows = {NEW(scope, Expr, count), count, count};
    for (int component = 0; component < field->components; component++) {
        int index = component_index(field->type, problem->mesh->dimension, component);
        rows.items[component * JET_SIZE] = term->source.at[index];
        for (int axis = 0; axis < problem->mesh->dimension && field->kind < FIELD_SCALAR; axis++)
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
        if (used->kind > FIELD_SCALAR && point_set.measure != OVER_CELLS)
            reject(scope, term->place,
                   "%s lives inside the cells and has no value on a boundary; use fields that "
                   "are shared between cells",
                   used->name);
        if (used->kind > FIELD_SCALAR && field->kind > FIELD_SCALAR && !point_set.coarse &&
            field_is_coarse(problem, used))
            reject(scope, term->place,
                   "'%s' lives on the fine mesh, and cannot depend on %s of the coarse one; use "
                   "one mesh",
                   field->name, used->name);
    }
}

static Row *sum_rows(Scope *scope, Graph *graph, VariableList variables, TermList terms,
                     const ExprList *parts)
{
    Row *rows = NEW(scope, Row, variables.count);
    for (int c = 0; c < variables.count; c++) {
        Variable variable = variables.items[c];
        for (int t = 0; t < terms.count; t++)
            for (int slot = 0; slot < JET_SIZE && terms.items[t]->field == variable.space->field;
                 slot++)
                rows[c][slot] =
                    expr_binary(graph, variable.side ? OP_SUBTRACT : OP_ADD, rows[c][slot],
                                parts[t].items[variable.component * JET_SIZE + slot]);
    }
    return rows;
}

static bool is_guarded_on(Scope *scope, const Problem *problem, PointSet point_set, Expr holds)
{
    PointSet own = point_set_of_formula(scope, problem, holds);
    FieldList fields = fields_used(scope, problem, holds);
    bool concerned = !fields.count;
    EACH (field, fields)
        concerned |= problem_has(problem, *field);
    return concerned && point_set.measure == OVER_CELLS && point_set.points == own.points &&
           point_set.coarse == own.coarse;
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

/* A state that breaks a fatal condition gets a residual that is not a number. */
static Row *guard_rows(Scope *scope, const Problem *problem, ExprList guards, Row *rows, int count)
{
    Row *guarded = scope_copy(scope, rows, (size_t)count, sizeof(Row));
    int first = 0;
    while (first + 1 < count * JET_SIZE && !guarded[first / JET_SIZE][first % JET_SIZE])
        first++;
    Expr *victim = &guarded[first / JET_SIZE][first % JET_SIZE];
    EACH (holds, guards)
        *victim = expr_select(problem->graph, *holds, *victim, problem->not_a_number);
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
    QFunctionInputs inputs = {
        .problem = problem, .measure = point_set.measure, .variables = variables};
    *integrand = (Integrand){point_set, problem->mesh->cells.items[cell].shape, variables,
                             .rows = sum_rows(scope, problem->graph, variables, terms, parts),
                             .guards = guards};
    integrand->guarded_rows = guard_rows(scope, problem, guards, integrand->rows, variables.count);
    integrand->qfunctions[QFUNCTION_RESIDUAL] =
        qfunction_of_rows(scope, &inputs, integrand->guarded_rows);

    integrand->has_rate = NEW(scope, bool, variables.count);
    EACH (argument, integrand->qfunctions[QFUNCTION_RESIDUAL]->inputs)
        integrand->has_rate[argument->variable] |= argument->order == 1;
    return integrand;
}
