#include "fem/integrand.h"

#include "fem/tangent.h"

static bool field_is_used(const Field *field, int side, const bool *used)
{
    for (int component = 0; component < field->components; component++)
        for (int order = 0; order < 2; order++)
            for (int slot = 0; slot < SLOTS; slot++) {
                Expr symbol = field->jets[side][component][order][slot];
                if (symbol && used[symbol])
                    return true;
            }
    return false;
}

static bool *mark_used(Scope *scope, const Graph *graph, ExprList formulas)
{
    bool *used = NEW(scope, bool, graph_size(graph));
    ExprList reached = expr_reachable(graph, scope, formulas.items, formulas.count);
    EACH (expr, reached)
        used[*expr] = true;
    return used;
}

ChannelList channels_of(Scope *scope, const Layout *layout, ExprList formulas, TermList wanted)
{
    const bool *used = mark_used(scope, layout->problem->graph, formulas);
    ChannelList channels = {0};
    EACH (space, layout->spaces)
        for (int side = 0; side < 2; side++) {
            bool needed = field_is_used(space->field, side, used);
            EACH (term, wanted)
                if ((*term)->field == space->field)
                    needed |= !side || (*term)->domain.measure == OVER_INTERIOR_FACES;
            for (int component = 0; needed && component < space->field->components; component++)
                PUSH(scope, channels, (Channel){space, side, component});
        }
    return channels;
}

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

static void reject_local_fields(Scope *scope, const Layout *layout, const Term *term, ExprList rows)
{
    ChannelList channels = channels_of(scope, layout, rows, (TermList){0});
    EACH (channel, channels)
        if (channel_kind(*channel) > FIELD_SCALAR)
            reject(scope, term->place,
                   "%s lives inside the cells and has no value on a boundary; use fields that "
                   "are shared between cells",
                   channel->space->field->name);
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

/* A state that breaks a fatal condition gets a residual that is not a number. */
static Row *guard_rows(Scope *scope, const Problem *problem, int cell, Row *rows, int count)
{
    Row *guarded = scope_copy(scope, rows, (size_t)count, sizeof(Row));
    int first = 0;
    while (first + 1 < count * SLOTS && !guarded[first / SLOTS][first % SLOTS])
        first++;
    Expr *victim = &guarded[first / SLOTS][first % SLOTS];
    EACH (condition, problem->conditions)
        if (condition->kind == CONDITION_FATAL && cells_have(condition->cells, cell)) {
            Expr holds = condition->holds;
            problem_restrict(problem, cell, &holds, 1);
            *victim = expr_select(problem->graph, holds, *victim, problem->not_a_number);
        }
    return guarded;
}

Integrand *integrand_new(Scope *scope, const Layout *layout, TermList terms, int cell)
{
    const Problem *problem = layout->problem;
    Measure measure = terms.items[0]->domain.measure;
    ExprList *parts = NEW(scope, ExprList, terms.count), formulas = {0};
    for (int t = 0; t < terms.count; t++) {
        parts[t] = term_rows(scope, problem, terms.items[t], cell);
        if (measure != OVER_CELLS)
            reject_local_fields(scope, layout, terms.items[t], parts[t]);
        EACH (expr, parts[t])
            PUSH(scope, formulas, *expr);
    }
    Integrand *integrand = NEW(scope, Integrand, 1);
    ChannelList channels = integrand->channels = channels_of(scope, layout, formulas, terms);
    StageInputs inputs = {.problem = problem, .measure = measure, .channels = channels};
    Row *rows = sum_rows(scope, problem->graph, channels, terms, parts);
    integrand->stages[STAGE_RESIDUAL] = stage_of_rows(
        scope, &inputs,
        measure == OVER_CELLS ? guard_rows(scope, problem, cell, rows, channels.count) : rows);

    integrand->has_rate = NEW(scope, bool, channels.count);
    EACH (port, integrand->stages[STAGE_RESIDUAL]->inputs)
        integrand->has_rate[port->channel] |= port->order == 1;
    tangent_build(scope, &inputs, rows, integrand);
    return integrand;
}
