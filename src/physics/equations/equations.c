/* Turns an EquationsCase into fields, terms and boundary conditions. */
#include "physics/equations/equations.h"

#include <math.h>

#include "base/text.h"
#include "case/boundary/boundary.h"
#include "case/evaluate.h"
#include "physics/equations/form.h"
#include "physics/equations/null_space.h"

static Field *declare_unknown(const Setup *setup, const EquationCase *source)
{
    const char *name = source->entry->key;
    Place place = source->entry->key_place;
    if (!name_is_free(name) || names_has(setup->coupled, name) || text_equal(name, "N"))
        reject(setup->scope, place,
               "'%s' cannot name an unknown; use a word that has no other meaning here", name);
    Field field = {.name = name, .type = source->type, .rigid_modes = source->type == VECTOR};
    field.degree = evaluate_integer(setup, source->degree, 1, 2, setup->problem->mesh->degree);
    field.cells = select_cells(setup, source->in);
    field.typical = evaluate_positive(setup, source->typical, 1);
    return setup_field(setup, field, field.degree + 1, place);
}

Equations *equations_declare(const Setup *setup, const EquationsCase *source)
{
    if (!source)
        return NULL;
    Equations *all = NEW(setup->scope, Equations, 1);
    EACH (equation, source->equations)
        PUSH(setup->scope, all->equations,
             (UserEquation){.source = equation, .field = declare_unknown(setup, equation)});
    return all;
}

/* The fields take their initial values, since a source such as 1 / u has no value at rest. */
static Value value_at_start(const Setup *setup, Value value)
{
    ExprMap starts = {0};
    EACH (field, setup->problem->fields) {
        const Value *start = (*field)->exact ? (*field)->exact : &(*field)->initial;
        for (int i = 0; i < value_size((*field)->type); i++)
            if ((*field)->value.at[i] != EXPR_ZERO)
                PUSH(setup->scope, starts, (ExprPair){(*field)->value.at[i], start->at[i]});
    }
    expr_substitute(setup->graph, value.at, COUNT(value.at), starts);
    problem_at_rest(setup->problem, value.at, COUNT(value.at));
    return value;
}

/* Only a constant is tested, or what would be one if no parameter were free. */
static void require_finite_start(const Setup *setup, Expr start, CellSet cells, Place place)
{
    Requirement finite = {.kind = REQUIREMENT_OF_INPUT,
                          .cells = cells,
                          .complaint = "this is not finite at the start",
                          .advice = "give the unknowns other values under 'initial'",
                          .place = place};
    double number;
    if (!expr_is_constant(setup->graph, at_present_values(setup, start), &number))
        return;
    if (!isfinite(number))
        reject(setup->scope, place, "%s; %s", finite.complaint, finite.advice);
    if (!uses_free_parameter(setup, start))
        return;
    Names *names = with(setup->coordinates, "start", value_scalar(start));
    finite.holds = formula(names, "abs(start) < 1e300").at[0];
    setup_requirement(setup, finite);
}

/* A source or a boundary flux in the equation of a field. */
static Value evaluate_source(const Setup *setup, Names *names, const Input *input,
                             const Field *field, Place place)
{
    Value source = evaluate_value(setup, names, input, field->type);
    Value at_start = value_at_start(setup, source);
    for (int i = 0; i < COUNT(at_start.at); i++)
        require_finite_start(setup, at_start.at[i], field->cells, place);
    return ramped_source(setup, source, at_start);
}

static Place place_or_entry(const EquationCase *source, const Input *input)
{
    return input ? input->place : source->entry->place;
}

static void add_volume_terms(const Setup *setup, UserEquation *equation)
{
    const EquationCase *source = equation->source;
    Field *field = equation->field;
    Expr capacity = EXPR_ONE;
    if (source->capacity)
        capacity =
            evaluate_signed(setup, setup->coupled, source->capacity, AT_LEAST_ZERO, field->cells);
    bool steady = !setup->common->end;
    equation->capacity = steady ? EXPR_ZERO : capacity;

    EquationForm form = {.unknown = field, .capacity = equation->capacity};
    form.source = evaluate_source(setup, setup->coupled, source->source, field,
                                  place_or_entry(source, source->source));
    ValueType flux_type = field->type == SCALAR ? VECTOR : TENSOR;
    form.flux = evaluate_value(setup, setup->coupled, source->flux, flux_type);
    equation_form(setup, &form);
}

static void add_boundary_conditions(const Setup *setup, const UserEquation *equation)
{
    Field *field = equation->field;
    Supports supports = {.field = field};
    Names *names = with_parameters(setup, on_surface(setup));
    EACH (boundary, equation->source->boundaries) {
        Surface surface = select_surface(setup, boundary->at, field->cells);
        if (boundary->flux) {
            Place place = boundary->flux->place;
            Value flux = evaluate_source(setup, names, boundary->flux, field, place);
            add_surface_flux(setup, field, over_surface(setup, surface, field->cells), flux, place);
        } else {
            supports_add_dirichlet(setup, &supports, surface, boundary->value);
        }
    }
}

void equations_add_terms(const Setup *setup, Equations *equations)
{
    EACH (equation, equations->equations) {
        add_volume_terms(setup, equation);
        add_boundary_conditions(setup, equation);
    }
    EACH (equation, equations->equations)
        equation_remove_null_space(setup, equation);
}
