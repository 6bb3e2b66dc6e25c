#include "physics/mechanics/active.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "expr/tensor.h"

static const struct {
    const char *unit;
    double typical;
} quantities[] = {[ACTIVE_STRESS] = {"kPa", 10}, [ACTIVE_STRAIN] = {"", 0.1}};

/* The states are pointwise, except that a quantity which diffuses is continuous. */
static void declare_states(const Setup *setup, Active *active)
{
    const ActiveCase *source = active->source;
    Field pointwise = {.kind = FIELD_POINTWISE,
                       .degree = active->degree,
                       .cells = active->cells,
                       .block = problem_block(setup->problem, "tension"),
                       .stage = active->stage,
                       .typical = 1};
    Field diffusing = pointwise;
    diffusing.name = source->name;
    diffusing.unit = quantities[source->kind].unit;
    diffusing.kind = FIELD_CONTINUOUS;
    diffusing.typical = active->typical;
    diffusing.diagonal = DIAGONAL_DEFINITE;
    active->model = model_new(setup, source->model, active->cells);
    model_declare_states(setup, active->model, pointwise, source->diffusivity ? &diffusing : NULL);
    const ModelState *state = model_state(source->model, source->name);
    if (state)
        active->state = active->model->states.items[state - source->model->states.items];
}

Active *active_declare(const Setup *setup, const ActiveCase *source, const Field *displacement,
                       SplitStage *stage)
{
    if (!source)
        return NULL;
    Active *active = NEW(setup->scope, Active, 1);
    *active = (Active){.source = source,
                       .cells = select_cells_within(setup, source->in, displacement->cells),
                       .degree = displacement->degree,
                       .stage = stage,
                       .typical = quantities[source->kind].typical};
    if (source->model)
        declare_states(setup, active);
    if (source->diffusivity) {
        stage->method = STAGE_IMPLICIT;
        stage->in_substeps = false;
    }
    return active;
}

/* capacity (da/dt - the model's rate) = Div(diffusivity Grad a). This is equation 2.14 of Propp et
 * al. 2020, and with a capacity that the model defines, 5.17 of Froehlich 2022. */
static void add_diffusion(const Setup *setup, const Active *active)
{
    const ActiveCase *source = active->source;
    Expr reaction = model_rate(setup, active->model, source->name);
    Expr capacity = EXPR_ONE;
    if (source->capacity)
        capacity = evaluate_scalar(setup, active->model->names, source->capacity);
    Expr diffusivity =
        evaluate_signed(setup, setup->coupled, source->diffusivity, AT_LEAST_ZERO, active->cells);
    Names *names = with(setup->coordinates, "a", active->state->value);
    names_bind(names, "reaction", value_scalar(reaction));
    names_bind(names, "capacity", value_scalar(capacity));
    names_bind(names, "diffusivity", value_scalar(diffusivity));
    problem_term(setup->problem, (Term){active->state, over_cells(active->cells),
                                        .source = formula(names, "capacity * (rate(a) - reaction)"),
                                        .flux = formula(names, "diffusivity * grad(a)")});
}

/* Adds the model's equations, and returns the quantity. */
static Value add_model(const Setup *setup, Active *active)
{
    const ActiveCase *source = active->source;
    Model *model = active->model;
    if (!source->definition && !active->state)
        reject(setup->scope, source->model->file->place,
               "the model has no '%s'; put it under 'states' or 'define'", source->name);
    model_start(setup, model);
    model_keep_within(setup, model, model_limit(setup, model, model->names));
    model_add_rates(setup, model);
    if (source->diffusivity)
        add_diffusion(setup, active);
    if (source->definition)
        return evaluate_value(setup, model->names, source->definition, SCALAR);
    active->typical = active->state->typical;
    return active->state->value;
}

static Value add_prescribed(const Setup *setup, Active *active)
{
    Value value = evaluate_value(setup, setup->coupled, active->source->prescribed, SCALAR);
    active->prescribed = setup_load(setup, value).at[0];
    Expr size = at_present_values(setup, expr_unary(setup->graph, OP_ABS, value.at[0]));
    active->typical = fmax(largest_in_cells(setup, size, active->cells) / 10, 0);
    return value_scalar(active->prescribed);
}

void active_add_terms(const Setup *setup, Active *active)
{
    if (!active)
        return;
    const ActiveCase *source = active->source;
    Value value = source->model ? add_model(setup, active) : add_prescribed(setup, active);
    /* A state of any model, or one of the user's equations, may have the name and keeps it. */
    if (!problem_find_field(setup->problem, source->name)) {
        setup_output(setup, source->name, value, active->cells, source->model ? active->degree : 0);
        names_bind(setup->physics, source->name, value);
    }
    Field carrier = {.name = text_format(setup->scope, "the held %s", source->name),
                     .cells = active->cells,
                     .block = problem_block(setup->problem, "tension"),
                     .stage = active->stage};
    active->value = value_scalar(problem_coupling(
        setup->problem, (Coupling){carrier, value.at[0], .place = source->section->place}));
}

/* The second Piola stress of a unit tension, along a direction a and in shear between a and b.
 * Ia and Ib are the squares of their stretches. */
static const struct {
    const char *along, *shear;
} measures[] = {[TENSION_SECOND_PIOLA] = {"1", "1"},
                [TENSION_NOMINAL] = {"1 / sqrt(Ia)", "1 / sqrt(Ia * Ib)"},
                [TENSION_CAUCHY] = {"J / Ia", "J / sqrt(Ia * Ib)"},
                [TENSION_ISOCHORIC] = {"J^(-2/3)", "J^(-2/3)"}};

/* Adds a fraction of the tension between two directions to a stress; all of it for NULL. */
static Value plus_tension(const Setup *setup, const Active *tension, Value stress,
                          const Input *fraction, const char *a, const char *b)
{
    static const char *const stretches[] = {"Ia = dot(F * a, F * a)", "Ib = dot(F * b, F * b)",
                                            NULL};
    Value factor = value_scalar(EXPR_ONE);
    if (fraction)
        factor = evaluate_value(setup, setup->coupled, fraction, SCALAR);
    Names *names = with(setup->physics, "S", stress);
    names_bind(names, "T", tension->value);
    names_bind(names, "fraction", factor);
    names_bind(names, "a", formula(setup->physics, a));
    names_bind(names, "b", formula(setup->physics, b));
    define_all(names, stretches);
    TensionMeasure kind = tension->source->measure;
    const char *measure = text_equal(a, b) ? measures[kind].along : measures[kind].shear;
    names_bind(names, "measure", formula(names, measure));
    return formula(names, "S + fraction * T * measure * sym(outer(a, b))");
}

Value active_stress(const Setup *setup, const Active *tension)
{
    Value stress = {.type = TENSOR};
    if (!tension)
        return stress;
    const ActiveCase *source = tension->source;
    stress = plus_tension(setup, tension, stress, NULL, "f0", "f0");
    if (source->sheet)
        stress = plus_tension(setup, tension, stress, source->sheet, "s0", "s0");
    if (source->normal)
        stress = plus_tension(setup, tension, stress, source->normal, "n0", "n0");
    if (source->sheet_normal)
        stress = plus_tension(setup, tension, stress, source->sheet_normal, "s0", "n0");
    return stress;
}

/* Fa has the stretches `along`, 1 / (along normal) and `normal` on f0, s0 and n0. */
Value active_strain_inverse(const Setup *setup, const Active *shortening)
{
    if (!shortening)
        return value_identity();
    const Input *ratio = shortening->source->normal_ratio;
    Names *names = with(setup->physics, "s", shortening->value);
    names_bind(names, "k", evaluate_value(setup, setup->given, ratio, SCALAR));
    require_always(setup,
                   (Requirement){.cells = shortening->cells,
                                 .holds = formula(names, "s < 1 and k * s < 1").at[0],
                                 .complaint = "the active strain leaves no length",
                                 .advice = "keep the shortening, and 'normal' times it, below 1",
                                 .place = shortening->source->section->place});
    names_bind(names, "along", formula(names, "1 - s"));
    names_bind(names, "normal", formula(names, ratio ? "1 - k * s" : "1 / sqrt(along)"));
    names_bind(names, "sheet_inverse", formula(names, ratio ? "along * normal" : "1 / normal"));
    return formula(names, "sheet_inverse * I + (1 / along - sheet_inverse) * outer(f0, f0) + "
                          "(1 / normal - sheet_inverse) * outer(n0, n0)");
}
