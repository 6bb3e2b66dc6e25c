#include "physics/electrics/pacing.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "physics/fibres/fibres_case.h"

enum { MAX_BEATS = 100000 };

/* The lone cell has neither the case's parameters nor a position, so formulas become numbers. */
static MembraneModelCase with_numbers(Scope *scope, const Setup *setup, const ModelCase *source)
{
    ModelCase *model = scope_copy(scope, source, 1, sizeof *source);
    model->parameters.items = scope_copy(scope, source->parameters.items,
                                         (size_t)source->parameters.count, sizeof(ModelParameter));
    model->parameters.capacity = 0;
    EACH (parameter, model->parameters) {
        const Input *given = parameter->given;
        if (given)
            parameter->given = input_with_number(scope, given, evaluate_number(setup, given, 0));
    }
    return (MembraneModelCase){.model = model};
}

static void add_states(Scope *scope, Pacing *pacing, const Model *model)
{
    EACH (state, model->states)
        PUSH(scope, pacing->states, *state);
}

static StimulusCase periodic_stimulus(Scope *scope, const Setup *setup, const PaceCase *pace,
                                      double period)
{
    double rate = evaluate_number(setup, pace->rate, 0);
    double duration = evaluate_positive(setup, pace->duration, 0);
    return (StimulusCase){
        .place = pace->entry->place,
        .space = ACROSS_MEMBRANE,
        .strength = input_with_number(scope, pace->rate, rate),
        .waveform = {.duration = input_with_number(scope, pace->duration, duration),
                     .period = input_with_number(scope, pace->period, period)}};
}

Pacing pacing_new(Scope *scope, const Setup *setup, const Membrane *membrane,
                  const MembraneModel *cell_model)
{
    const PaceCase *pace = &cell_model->source->pace;
    const Model *model = cell_model->model;
    Pacing pacing = {.cells = model->cells, .place = pace->entry->key_place};
    ElectricsCase *lone = NEW(scope, ElectricsCase, 1);
    lone->section = lone->cell_section = model->source->choice;
    PUSH(scope, lone->cell_models, with_numbers(scope, setup, model->source));
    add_states(scope, &pacing, model);
    EACH (current, membrane->currents) {
        if (!cells_cover(setup->problem->mesh, current->model->cells, pacing.cells))
            continue;
        PUSH(scope, lone->currents, with_numbers(scope, setup, current->model->source));
        add_states(scope, &pacing, current->model);
    }
    pacing.period = evaluate_positive(setup, pace->period, 0);
    PUSH(scope, lone->stimuli, periodic_stimulus(scope, setup, pace, pacing.period));
    pacing.end = pacing.period * evaluate_integer(setup, pace->beats, 1, MAX_BEATS, 0);
    pacing.lone_cell =
        (PhysicsCase){.common = {.place = setup->common->place,
                                 .end = input_with_number(scope, pace->beats, pacing.end)},
                      .fibres = NEW(scope, FibresCase, 1),
                      .electrics = lone};
    return pacing;
}

static void note_drift(const Setup *setup, const Pacing *pacing, const double *before,
                       const double *after)
{
    double max_change = 0;
    const char *name = "phi";
    for (int i = 0; i < pacing->states.count; i++) {
        const Field *state = pacing->states.items[i];
        double change = fabs(after[i] - before[i]) / fmax(fabs(after[i]), state->typical);
        if (change > max_change) {
            max_change = change;
            name = state->name;
        }
    }
    tell(setup->scope, MC_NOTE, "%s: the last beat of pacing changed %s most, by %.2g of its size",
         place_text(setup->scope, pacing->place), name, max_change);
}

void pacing_apply(const Setup *setup, const Pacing *pacing, const double *before,
                  const double *after)
{
    Expr inside = problem_indicator(setup->problem, pacing->cells);
    for (int i = 0; i < pacing->states.count; i++) {
        Field *state = pacing->states.items[i];
        if (input_named(setup->common->initial.entries, state->name))
            continue;
        Expr paced = expr_constant(setup->graph, after[i]);
        state->initial.at[0] = expr_select(setup->graph, inside, paced, state->initial.at[0]);
    }
    note_drift(setup, pacing, before, after);
}
