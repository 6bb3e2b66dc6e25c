#include "case/model.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "expr/removable.h"

Model *model_new(const Setup *setup, const ModelCase *source, CellSet cells)
{
    Model *model = NEW(setup->scope, Model, 1);
    *model = (Model){.source = source, .cells = cells};
    if (source->roles)
        setup_assume(setup, "cellml",
                     text_format(setup->scope, "%s: %s", source->name, source->roles));
    return model;
}

/* A default is evaluated among the model's own names, so it may follow from other parameters. */
static void bind_parameter(const Setup *setup, const Model *model, const ModelParameter *parameter,
                           Names *names)
{
    const Input *given = parameter->given;
    const char *unit = parameter->unit;
    if (!given && parameter->offered && names_has(names, parameter->name))
        return;
    if (!given && !parameter->fallback)
        reject(setup->scope, model->source->choice->key_place, "%s needs '%s'; give it%s%s",
               model->source->name, parameter->name, unit ? " in " : "", unit ? unit : "");
    Input input = given ? *given : *parameter->fallback;
    input.unit = unit ? unit : "";
    if (text_alike(input.text, "true") || text_alike(input.text, "false"))
        input.text = names_has(setup->coupled, input.text) ? input.text
                     : text_alike(input.text, "true")      ? "1"
                                                           : "0";
    Expr value = evaluate_signed(setup, given ? setup->coupled : names, &input, parameter->sign,
                                 model->cells);
    names_bind(names, parameter->name, value_scalar(value));
}

Names *model_bind(const Setup *setup, const Model *model, Names *names)
{
    Names *own = names_child(names);
    EACH (state, model->states)
        names_bind(own, (*state)->name, (*state)->value);
    EACH (parameter, model->source->parameters)
        bind_parameter(setup, model, parameter, own);
    EACH (definition, model->source->definitions)
        names_define(own, (*definition)->key, (*definition)->text, (*definition)->place);
    return own;
}

Field *model_state_field(const Setup *setup, const ModelState *state, Field description)
{
    description.name = state->entry->key;
    description.typical = evaluate_positive(setup, state->typical, description.typical);
    int order = description.kind == FIELD_CONTINUOUS ? description.degree + 1 : description.degree;
    return setup_field(setup, description, order, state->entry->key_place);
}

void model_require_state(const Setup *setup, const Model *model, const char *name)
{
    const Input *states = model->source->states_section;
    if (!model_state(model->source, name))
        reject(setup->scope, states ? states->key_place : model->source->file->place,
               "the model has no state '%s'; add it under 'states', with its rate", name);
}

void model_declare_states(const Setup *setup, Model *model, Field pattern, const Field *shared)
{
    if (shared)
        model_require_state(setup, model, shared->name);
    EACH (state, model->source->states) {
        Field description =
            shared && text_equal(state->entry->key, shared->name) ? *shared : pattern;
        PUSH(setup->scope, model->states, model_state_field(setup, state, description));
    }
}

/* Removes the 0/0 of rates such as a (V - c) / (1 - exp(b (c - V))), which is found by matching
 * factors. A free parameter can hide a match that its value would show, as in (V - c) / (1 -
 * exp(-V)) for c = 0. Then the parameters of the formula are fixed. */
static Expr without_singularities(const Setup *setup, Expr expr, Place place)
{
    Expr regular = expr_without_singularities(setup->graph, expr);
    if (!uses_free_parameter(setup, expr))
        return regular;
    Expr with_values = at_present_values(setup, regular);
    if (expr_without_singularities(setup->graph, with_values) == with_values)
        return regular;
    return expr_without_singularities(setup->graph, setup_fix_parameters(setup, expr, place));
}

/* An initial value may follow from those before it, as a gate's does from the potential. */
static Expr evaluate_initial(const Setup *setup, const Model *model, int index)
{
    const Input *initial = model_state(model->source, model->states.items[index]->name)->initial;
    if (!initial)
        return EXPR_ZERO;
    Expr value = evaluate_scalar(setup, model->names, initial);
    for (int later = index; later < model->states.count; later++) {
        const Field *state = model->states.items[later];
        if (depends_on(setup, &value, state->value.at[0], initial->place))
            reject(setup->scope, initial->place,
                   "'%s' has no initial value yet; use only the states listed above this one",
                   state->name);
    }
    value = without_singularities(setup, value, initial->place);
    problem_at_rest(setup->problem, &value, 1);
    return value;
}

static void give_cautions(const Setup *setup, const void *context)
{
    const ModelCase *source = context;
    EACH (parameter, source->parameters)
        if (parameter->caution && !parameter->given)
            tell(setup->scope, MC_WARNING, "%s: %s",
                 place_text(setup->scope, source->choice->place), parameter->caution);
}

void model_start(const Setup *setup, Model *model)
{
    setup_check_later(setup, (ValueCheck){give_cautions, model->source});
    model->names = model_bind(setup, model, setup->physics);
    for (int i = 0; i < model->states.count; i++) {
        Field *state = model->states.items[i];
        state->resting = value_scalar(evaluate_initial(setup, model, i));
        state->initial = state->resting;
    }
}

static Expr evaluate_law(const Setup *setup, const Model *model, const Input *input)
{
    Expr law =
        without_singularities(setup, evaluate_scalar(setup, model->names, input), input->place);
    return law;
}

Expr model_rate(const Setup *setup, const Model *model, const char *state)
{
    const ModelState *own = model_state(model->source, state);
    if (!own->rate)
        input_reject_missing(setup->scope, own->entry, "rate");
    return evaluate_law(setup, model, own->rate);
}

Expr model_scalar(const Setup *setup, const Model *model, const char *name)
{
    const ModelCase *source = model->source;
    const Input *definition = input_named(source->definitions, name);
    if (!source->define_section)
        input_reject_missing(setup->scope, source->file, "define");
    if (!definition)
        input_reject_missing(setup->scope, source->define_section, name);
    return evaluate_law(setup, model, definition);
}

void model_add_rates(const Setup *setup, const Model *model)
{
    EACH (state, model->states) {
        if (!field_is_collocated(*state))
            continue;
        Names *names = with(setup->coordinates, "state", (*state)->value);
        names_bind(names, "change", value_scalar(model_rate(setup, model, (*state)->name)));
        problem_term(setup->problem, (Term){.field = *state,
                                            .domain = over_cells(model->cells),
                                            .source = formula(names, "rate(state) - change"),
                                            .place = model->source->choice->place});
    }
}

Expr model_limit(const Setup *setup, const Model *model, Names *names)
{
    const Input *holds = model->source->limit.holds;
    return holds ? evaluate_scalar(setup, names, holds) : EXPR_ONE;
}

void model_keep_within(const Setup *setup, const Model *model, Expr limit)
{
    const ModelCase *source = model->source;
    if (source->limit.holds)
        require_always(setup, (Requirement){.cells = model->cells,
                                            .holds = limit,
                                            .complaint = source->limit.complaint,
                                            .advice = source->limit.advice,
                                            .place = source->choice->place});
}
