#include "physics/active.h"

#include "base/text.h"
#include "physics/places.h"
#include "physics/reading.h"

static const double TYPICAL_TENSION = 10; /* kPa */

static const char *const measure_names[] = {"second-piola", "nominal", "cauchy", "isochoric", NULL};
static const char *const measures[] = {
    "tension * outer(f0, f0)",
    "tension / stretch * outer(f0, f0)",
    "J * tension / I4f * outer(f0, f0)",
    "tension * J^(-2/3) * outer(f0, f0)",
};

static void reject_model_keys(const Setup *setup, const Node *section)
{
    EACH (child, section->children)
        if (!text_equal((*child)->key, "tension") && !text_equal((*child)->key, "measure") &&
            !text_equal((*child)->key, "in"))
            reject(setup->scope, (*child)->key_place,
                   "a prescribed tension takes no '%s'; it takes only 'measure' and 'in'",
                   (*child)->key);
}

Active *active_declare(const Setup *setup, const Node *section, CellSet solid, int degree)
{
    if (!section)
        return NULL;
    const Mesh *mesh = setup->problem->mesh;
    const Node *in = node_child(section, "in");
    Active *active = NEW(setup->scope, Active, 1);
    active->section = section;
    active->cells = cells_in_both(setup->scope, mesh, solid, read_cells(setup, in));
    if (in && cells_first(mesh, active->cells) < 0)
        reject(setup->scope, in->place, "this lies outside the solid; name a part of it");
    const Node *source =
        read_one_of(setup, section, (const char *[]){"model", "file", "tension", NULL}, true);
    if (text_equal(source->key, "tension")) {
        reject_model_keys(setup, section);
        return active;
    }
    active->model = model_load(setup, section, "tension", "mechanics.active");
    Field state = {.kind = FIELD_POINTWISE, .degree = degree, .cells = active->cells, .typical = 1};
    Field shared = {.name = "tension",
                    .degree = degree,
                    .cells = active->cells,
                    .block = BLOCK_TENSION,
                    .typical = TYPICAL_TENSION,
                    .definite = true};
    bool diffuses = node_child(section, "diffusivity");
    model_declare_states(setup, active->model, state, diffuses ? &shared : NULL);
    active->diffusing = diffuses ? problem_find_field(setup->problem, "tension") : NULL;
    return active;
}

/* dT/dt = Div(diffusivity Grad T) + the model's rate, after Propp et al. 2020 */
static void add_diffusion(const Setup *setup, const Active *active)
{
    const Node *node = node_child(active->section, "diffusivity");
    Names *names = names_child(setup->physics);
    names_bind(names, "change", value_scalar(model_rate(setup, active->model, "tension")));
    names_bind(
        names, "diffusivity",
        value_scalar(read_signed(setup, setup->coupled, node, AT_LEAST_ZERO, active->cells)));
    problem_term(setup->problem, (Term){active->diffusing, over_cells(active->cells),
                                        .source = formula(names, "rate(tension) - change"),
                                        .flux = formula(names, "diffusivity * grad(tension)")});
}

static Value read_tension(const Setup *setup, const Active *active)
{
    const Node *prescribed = node_child(active->section, "tension");
    if (prescribed)
        return setup_load(setup, read_value(setup, setup->coupled, prescribed, SCALAR),
                          prescribed->place);
    const Model *model = active->model;
    const Node *defined = node_find(model->file, "define.tension");
    if (!defined && !node_find(model->file, "states.tension"))
        reject(setup->scope, model->file->place,
               "the model has no 'tension'; put it under 'states' or 'define'");
    model_add_rates(setup, model);
    if (active->diffusing)
        add_diffusion(setup, active);
    Value tension = formula(model->names, "tension");
    if (defined)
        tension =
            setup_signal(setup, read_value(setup, model->names, defined, SCALAR), defined->place);
    return tension;
}

Value active_stress(const Setup *setup, const Active *active)
{
    if (!active)
        return (Value){.rank = TENSOR};
    Value tension = read_tension(setup, active);
    if (!problem_find_field(setup->problem, "tension"))
        setup_output(setup, "tension", tension, active->cells, 0);
    tension.at[0] = expr_select(setup->graph, problem_indicator(setup->problem, active->cells),
                                tension.at[0], EXPR_ZERO);
    const Node *measure = node_child(active->section, "measure");
    if (!measure && active->model)
        measure = node_child(active->model->file, "measure");
    return formula(with(setup->physics, "tension", tension),
                   measures[read_choice(measure, measure_names, 0)]);
}
