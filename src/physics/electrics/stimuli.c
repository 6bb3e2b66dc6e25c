#include "physics/electrics/stimuli.h"

#include "case/boundary/surface.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "physics/electrics/form.h"
#include "physics/electrics/waveform.h"

/* In mV/ms, or on a surface in mV mm/ms. A net current may use no field, so that its balance can be
 * checked before the run. */
static Expr evaluate_rate(const Setup *setup, const Electrics *electrics,
                          const StimulusCase *stimulus)
{
    Names *names = stimulus->space == ACROSS_MEMBRANE ? setup->coupled : setup->given;
    Expr strength = evaluate_scalar(setup, names, stimulus->strength);
    if (stimulus->is_current)
        strength = expr_divide(setup->graph, strength, electrics->capacity);
    return waveform_apply(setup, &stimulus->waveform, strength, stimulus->place);
}

/* Returns its part of I_stim. */
static Expr add_stimulus(const Setup *setup, const Electrics *electrics,
                         const StimulusCase *stimulus, Grounding *grounding)
{
    StimulusSpace space = stimulus->space;
    CellSet cells = space == INTO_EXTRACELLULAR ? electrics->phi_e->cells : electrics->cells;
    Expr rate = evaluate_rate(setup, electrics, stimulus);
    Domain domain = over_cells(cells);
    if (stimulus->at)
        domain = over_surface(setup, select_surface(setup, stimulus->at, cells), cells);
    rate = restrict_source(setup, rate, stimulus->in, cells);
    if (space == ACROSS_MEMBRANE && !stimulus->at)
        return rate;

    /* The equation of phi balances the intracellular current, and that of phi_e the total. */
    if (space != INTO_EXTRACELLULAR)
        inflow_form(setup, electrics->phi, domain, rate, stimulus->place);
    if (space != ACROSS_MEMBRANE) {
        inflow_form(setup, electrics->phi_e, domain, rate, stimulus->place);
        Expr current = expr_multiply(setup->graph, electrics->capacity, rate);
        PUSH(setup->scope, grounding->injections, (Injection){domain, current, stimulus->place});
    }
    return EXPR_ZERO;
}

Expr stimuli_add_terms(const Setup *setup, const Electrics *electrics, Grounding *grounding)
{
    Expr sum = EXPR_ZERO;
    EACH (stimulus, electrics->source->stimuli)
        sum = expr_add(setup->graph, sum, add_stimulus(setup, electrics, stimulus, grounding));
    return sum;
}
