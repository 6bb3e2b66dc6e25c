#include "physics/electrics/stages.h"

void electrics_declare_stages(Problem *problem, Electrics *electrics)
{
    electrics->cell_states = problem_stage(
        problem, (SplitStage){STAGE_EXPLICIT, .in_substeps = true, .gates_first = true});
    electrics->potentials = problem_stage(
        problem, (SplitStage){STAGE_THETA, .in_substeps = true,
                              .advice = "raise time.substeps, or use a monolithic method"});
    electrics->meters =
        problem_stage(problem, (SplitStage){STAGE_LINEARLY_IMPLICIT, .in_substeps = true});
}

/* A scalar that acts on nothing else, such as the energy that an electrode has delivered. */
static bool is_meter(const Problem *problem, const Field *field)
{
    if (field->kind != FIELD_SCALAR)
        return false;
    EACH (equal, problem->equal_dofs)
        if (equal->scalar == field)
            return false;
    Expr value = field->jets[0][0][0][0], rate = field->jets[0][0][1][0];
    EACH (term, problem->terms) {
        if (term->field == field)
            continue;
        Expr source = term->source.at[0];
        if (expr_depends(problem->graph, source, value) ||
            expr_depends(problem->graph, source, rate))
            return false;
    }
    return true;
}

void electrics_separate_meters(const Problem *problem, const Electrics *electrics)
{
    EACH (field, problem->fields)
        if ((*field)->stage == electrics->potentials && is_meter(problem, *field))
            (*field)->stage = electrics->meters;
}

/* The field that carries it has the sign of dphi/dt. */
Expr electrics_couple_ionic_current(Problem *problem, const Electrics *electrics, Expr current)
{
    Coupling coupling = {.field = {.name = "the ionic current",
                                   .cells = electrics->cells,
                                   .fine = electrics->phi->fine,
                                   .block = electrics->phi->block,
                                   .stage = electrics->cell_states},
                         .value = expr_negate(problem->graph, current),
                         .place = electrics->source->section->place};
    return expr_negate(problem->graph, problem_coupling(problem, coupling));
}
