#include "physics/electrics/gates.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "expr/derive.h"

/* In mV. They are not round, as the singular points of rate laws are. */
static const double POTENTIALS[] = {-120.3, -80.3, -40.3, 0.3, 60.3};

static double rate_at(const Setup *setup, const Model *model, Expr rate, ExprPair potential,
                      ExprPair state)
{
    expr_substitute(setup->graph, &rate, 1, VIEW(ExprMap, ((ExprPair[]){potential, state}), 2));
    return value_in_cell(setup, at_present_values(setup, rate),
                         cells_first(setup->problem->mesh, model->cells));
}

static bool is_gate(const Setup *setup, const Model *model, const Field *state, const Field *phi)
{
    Expr rate = model_rate(setup, model, state->name), symbol = state->value.at[0], slope;
    expr_gradient(setup->graph, rate, &symbol, 1, &slope);
    if (slope == EXPR_ZERO || expr_depends(setup->graph, slope, symbol) ||
        !expr_depends(setup->graph, rate, phi->value.at[0]))
        return false;
    for (int i = 0; i < COUNT(POTENTIALS); i++) {
        ExprPair potential = {phi->value.at[0], expr_constant(setup->graph, POTENTIALS[i])};
        if (!(rate_at(setup, model, rate, potential, (ExprPair){symbol, EXPR_ZERO}) >= 0 &&
              rate_at(setup, model, rate, potential, (ExprPair){symbol, EXPR_ONE}) <= 0))
            return false;
    }
    return true;
}

void gates_check_initial_values(const Setup *setup, const Model *model, const Field *phi)
{
    EACH (state, model->states) {
        const Input *given = input_named(setup->common->initial.entries, (*state)->name);
        if (!given || *state == phi || !is_gate(setup, model, *state, phi))
            continue;
        Value initial = value_scalar(evaluate_scalar(setup, setup->given, given));
        Value holds =
            formula(with(setup->coordinates, "gate", initial), "-1e-6 <= gate <= 1 + 1e-6");
        setup_requirement(
            setup,
            (Requirement){.kind = REQUIREMENT_ADVISED,
                          .cells = model->cells,
                          .holds = holds.at[0],
                          .complaint = text_format(
                              setup->scope, "the gate %s starts outside its range", (*state)->name),
                          .advice = "give a value between 0 and 1",
                          .place = given->place});
    }
}
