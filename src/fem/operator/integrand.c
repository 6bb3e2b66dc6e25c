#include "fem/operator/integrand.h"

/* The rows of a term, one for each component, as they stand in a cell. */
static ExprList term_rows(Scope *scope, const Problem *problem, const Term *term, int cell)
{
    const Field *field = term->field;
    int count = field->components * SLOTS;
    ExprList rows = {NEW(scope, Expr, count), count, count};
    for (int component = 0; component < field->components; component++) {
        int index = component_index(field->rank, problem->mesh->dimension, component);
        rows.items[component * SLOTS] = term->source.at[index];
        for (int axis = 0; axis < problem->mesh->dimension && field->kind < FIELD_SCALAR; axis++)
            rows.items[component * SLOTS + 1 + axis] = term->flux.at[3 * index + axis];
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

static void require_visible(Scope *scope, const Layout *layout, const Term *term, ExprList rows)
{
    const Problem *problem = layout->problem;
    const Field *field = term->field;
    Ground ground = ground_of_term(problem, term);
    ChannelList channels = channels_of(scope, layout, ground, rows, (TermList){0});
    const Field *lacking =
        field->host ? field_lacking_at_nodes(scope, problem, field->host, rows.items[0]) : NULL;
    if (lacking)
        reject(scope, term->place,
               "'%s' lives at the nodes, but needs %s, which has no single value there; keep the "
               "states at the integration points",
               field->name,
               lacking->kind == FIELD_CONTINUOUS ? "a gradient or another mesh" : lacking->name);
    EACH (channel, channels) {
        const Field *used = channel->space->field;
        if (used->kind > FIELD_SCALAR && ground.measure != OVER_CELLS)
            reject(scope, term->place,
                   "%s lives inside the cells and has no value on a boundary; use fields that "
                   "are shared between cells",
                   used->name);
        if (used->kind > FIELD_SCALAR && field->kind > FIELD_SCALAR && !ground.coarse &&
            field_is_coarse(problem, used))
            reject(scope, term->place,
                   "'%s' lives on the fine mesh, and cannot depend on %s of the coarse one; use "
                   "one mesh",
                   field->name, used->name);
    }
}

static Row *sum_rows(Scope *scope, Graph *graph, ChannelList channels, TermList terms,
                     const ExprList *parts)
{
    Row *rows = NEW(scope, Row, channels.count);
    for (int c = 0; c < channels.count; c++) {
        Channel channel = channels.items[c];
        for (int t = 0; t < terms.count; t++)
            for (int slot = 0; slot < SLOTS && terms.items[t]->field == channel.space->field;
                 slot++)
                rows[c][slot] =
                    expr_binary(graph, channel.side ? OP_SUBTRACT : OP_ADD, rows[c][slot],
                                parts[t].items[channel.component * SLOTS + slot]);
    }
    return rows;
}

static bool is_guarded_on(Scope *scope, const Problem *problem, Ground ground, Expr holds)
{
    Ground own = ground_of_formula(scope, problem, holds);
    FieldList fields = fields_used(scope, problem, holds);
    bool concerned = !fields.count;
    EACH (field, fields)
        concerned |= problem_has(problem, *field);
    return concerned && ground.measure == OVER_CELLS && ground.points == own.points &&
           ground.coarse == own.coarse;
}

static ExprList guards_of(Scope *scope, const Problem *problem, Ground ground, int cell)
{
    ExprList guards = {0};
    EACH (condition, problem->conditions) {
        if (condition->kind != CONDITION_FATAL || !cells_have(condition->cells, cell))
            continue;
        Expr holds = condition->holds;
        problem_restrict(problem, cell, &holds, 1);
        if (holds != EXPR_ONE && is_guarded_on(scope, problem, ground, holds))
            PUSH(scope, guards, holds);
    }
    return guards;
}

/* A state that breaks a fatal condition gets a residual that is not a number. */
static Row *guard_rows(Scope *scope, const Problem *problem, ExprList guards, Row *rows, int count)
{
    Row *guarded = scope_copy(scope, rows, (size_t)count, sizeof(Row));
    int first = 0;
    while (first + 1 < count * SLOTS && !guarded[first / SLOTS][first % SLOTS])
        first++;
    Expr *victim = &guarded[first / SLOTS][first % SLOTS];
    EACH (holds, guards)
        *victim = expr_select(problem->graph, *holds, *victim, problem->not_a_number);
    return guarded;
}

Integrand *integrand_new(Scope *scope, const Layout *layout, TermList terms, int cell)
{
    const Problem *problem = layout->problem;
    Ground ground = ground_of_term(problem, terms.items[0]);
    ExprList *parts = NEW(scope, ExprList, terms.count), formulas = {0};
    ExprList guards = guards_of(scope, problem, ground, cell);
    EACH (holds, guards)
        PUSH(scope, formulas, *holds);
    for (int t = 0; t < terms.count; t++) {
        parts[t] = term_rows(scope, problem, terms.items[t], cell);
        require_visible(scope, layout, terms.items[t], parts[t]);
        EACH (expr, parts[t])
            PUSH(scope, formulas, *expr);
    }
    Integrand *integrand = NEW(scope, Integrand, 1);
    ChannelList channels = channels_of(scope, layout, ground, formulas, terms);
    StageInputs inputs = {.problem = problem, .measure = ground.measure, .channels = channels};
    *integrand = (Integrand){ground, problem->mesh->cells.items[cell].shape, channels,
                             .rows = sum_rows(scope, problem->graph, channels, terms, parts),
                             .guards = guards};
    integrand->guarded_rows = guard_rows(scope, problem, guards, integrand->rows, channels.count);
    integrand->stages[STAGE_RESIDUAL] = stage_of_rows(scope, &inputs, integrand->guarded_rows);

    integrand->has_rate = NEW(scope, bool, channels.count);
    EACH (port, integrand->stages[STAGE_RESIDUAL]->inputs)
        integrand->has_rate[port->channel] |= port->order == 1;
    return integrand;
}
