#include "solve/split/splitting.h"

#include "fem/element/point_set.h"

static bool uses_the_solid(const Problem *problem, Expr value)
{
    FieldList used = fields_used(problem->scope, problem, value);
    EACH (field, used)
        if ((*field)->block >= BLOCK_MECHANICS)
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
    ExprMap map = {&(ExprPair){coupling->marked, field->value.at[0]}, 1, 1};
    EACH (term, problem->terms) {
        expr_substitute(problem->graph, term->source.at, COUNT(term->source.at), map);
        expr_substitute(problem->graph, term->flux.at, COUNT(term->flux.at), map);
    }
    Expr source = expr_subtract(problem->graph, field->value.at[0], coupling->value);
    problem_term(problem, (Term){field, over_cells(field->cells), value_scalar(source),
                                 .place = coupling->place});
}

void splitting_prepare(Problem *problem, const Timing *timing)
{
    if (timing->method != METHOD_SEGREGATED)
        return;
    EACH (coupling, problem->couplings)
        if (coupling->field.block == BLOCK_ELECTRICS ||
            (timing->explicit_stretch && uses_the_solid(problem, coupling->value)))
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

static bool is_meter(const Problem *problem, const Field *field)
{
    if (field->kind != FIELD_SCALAR)
        return false;
    EACH (equal, problem->equal_dofs)
        if (equal->scalar == field)
            return false;
    EACH (term, problem->terms)
        for (int order = 0; order < 2 && term->field != field; order++)
            if (expr_depends(problem->graph, term->source.at[0], field->jets[0][0][order][0]))
                return false;
    return true;
}

/* States that follow the stretch implicitly are eliminated within the solid's Newton iterations. */
static Share share_of_contraction(const Problem *problem, const Timing *timing)
{
    Share share = SHARE_CONTRACTION;
    EACH (term, problem->terms) {
        if (term->field->block != BLOCK_TENSION)
            continue;
        if (!timing->explicit_stretch && uses_the_solid(problem, term->source.at[0]))
            return SHARE_REST;
        if (term->field->kind < FIELD_SCALAR)
            share = SHARE_SPREADING;
    }
    return share;
}

Splitting splitting_new(Scope *scope, const DofMap *dofmap, const Timing *timing)
{
    const Problem *problem = dofmap->problem;
    Splitting splitting = {.in_substeps = NEW(scope, bool, dofmap->spaces.count)};
    Share contraction = share_of_contraction(problem, timing);
    EACH (item, problem->fields) {
        Field *field = *item;
        Share share = field->block == BLOCK_TENSION     ? contraction
                      : field->block != BLOCK_ELECTRICS ? SHARE_REST
                      : field->kind > FIELD_SCALAR      ? SHARE_MEMBRANE
                      : is_meter(problem, field)        ? SHARE_METERS
                                                        : SHARE_POTENTIALS;
        PUSH(scope, splitting.shares[share], field);
        splitting.in_substeps[dofmap_space(dofmap, field) - dofmap->spaces.items] =
            share < SHARE_SPREADING;
    }
    return splitting;
}
