#include "solve/split/splitting.h"

#include "fem/evaluate/forcings.h"

#include "fem/element/point_set.h"

static bool uses_last_stage(const Problem *problem, Expr value)
{
    FieldList used = fields_used(problem->scope, problem, value);
    EACH (field, used)
        if (!(*field)->stage)
            return true;
    return false;
}

/* The terms then read the field, whose equation is field - formula = 0. So the problem has the same
 * solution as before, and what it reports is still the formula. */
static void make_field(Problem *problem, const Coupling *coupling)
{
    Value formula = value_scalar(coupling->value);
    Field description = coupling->field;
    description.kind = FIELD_POINTWISE;
    description.degree = problem_degree_among(problem, description.fine);
    description.auxiliary = description.unsaved = true;
    description.typical = 1;
    description.exact = scope_copy(problem->scope, &formula, 1, sizeof formula);
    Field *field = problem_field(problem, description);
    ExprPair replacement = {coupling->marked, field->value.at[0]};
    ExprMap map = VIEW(ExprMap, &replacement, 1);
    EACH (term, problem->terms) {
        expr_substitute(problem->graph, term->source.at, COUNT(term->source.at), map);
        expr_substitute(problem->graph, term->flux.at, COUNT(term->flux.at), map);
    }
    Expr source = expr_subtract(problem->graph, field->value.at[0], coupling->value);
    problem_term(problem, (Term){field, over_cells(field->cells), value_scalar(source),
                                 .place = coupling->place});
}

void splitting_add_coupling_fields(Problem *problem, const Timing *timing)
{
    EACH (coupling, problem->couplings)
        if (!coupling->field.stage->lags_on_request ||
            (timing->lagged && uses_last_stage(problem, coupling->value)))
            make_field(problem, coupling);
}

static void add_formulas(Scope *scope, const Term *term, ExprList *formulas)
{
    for (int i = 0; i < COUNT(term->source.at); i++) {
        PUSH(scope, *formulas, term->source.at[i]);
        PUSH(scope, *formulas, term->flux.at[i]);
    }
}

ExprList splitting_formulas(Scope *scope, const Problem *problem, FieldList fields)
{
    ExprList formulas = {0};
    EACH (term, problem->terms)
        EACH (field, fields)
            if (term->field == *field)
                add_formulas(scope, term, &formulas);
    return formulas;
}

/* Local fields that join the last stage are eliminated within its Newton iterations. */
static bool joins_last_stage(const Problem *problem, const Timing *timing, const SplitStage *stage)
{
    if (!stage->lags_on_request || timing->lagged)
        return false;
    EACH (term, problem->terms)
        if (term->field->stage == stage && uses_last_stage(problem, term->source.at[0]))
            return true;
    return false;
}

Splitting splitting_new(Scope *scope, const DofMap *dofmap, const Timing *timing)
{
    const Problem *problem = dofmap->problem;
    Splitting splitting = {.in_substeps = NEW(scope, bool, dofmap->spaces.count)};
    LIST(const SplitStage *) separate = {0};
    EACH (stage, problem->stages)
        if (!joins_last_stage(problem, timing, *stage)) {
            PUSH(scope, separate, *stage);
            PUSH(scope, splitting.stages, (StageFields){.stage = **stage});
        }
    PUSH(scope, splitting.stages, (StageFields){.stage = {.method = STAGE_IMPLICIT}});
    EACH (field, problem->fields) {
        int number = 0;
        while (number < separate.count && separate.items[number] != (*field)->stage)
            number++;
        StageFields *own = &splitting.stages.items[number];
        PUSH(scope, own->fields, *field);
        splitting.in_substeps[dofmap_space(dofmap, *field) - dofmap->spaces.items] =
            own->stage.in_substeps;
    }
    return splitting;
}

ForcingList splitting_forcings_outside_substeps(Scope *scope, const DofMap *dofmap,
                                                const Timing *timing)
{
    const Problem *problem = dofmap->problem;
    Splitting splitting = splitting_new(scope, dofmap, timing);
    FieldList fields = {0};
    EACH (own, splitting.stages)
        if (!own->stage.in_substeps)
            EACH (field, own->fields)
                PUSH(scope, fields, *field);
    ExprList formulas = splitting_formulas(scope, problem, fields);
    EACH (dirichlet, problem->dirichlet)
        if (!splitting.in_substeps[dofmap_space(dofmap, dirichlet->field) - dofmap->spaces.items])
            PUSH(scope, formulas, dirichlet->value);

    return forcings_in(scope, problem, formulas);
}
