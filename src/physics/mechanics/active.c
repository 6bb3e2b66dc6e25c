#include "physics/mechanics/active.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "expr/tensor.h"

static const struct {
    const char *key, *name, *unit;
    double typical;
} kinds[] = {{"active", "tension", "kPa", 10}, {"active_strain", "shortening", "", 0.1}};

enum { TIMES_SAMPLED = 64 };

static void reject_model_keys(const Setup *setup, const Active *active)
{
    const YamlNode *extra = first_unlisted(setup->scope, active->section);
    extra = extra ? extra : yaml_child(active->section, "diffusivity");
    if (extra)
        reject(setup->scope, extra->key_place,
               "a prescribed %s takes no '%s'; remove it, or name a model", active->name,
               extra->key);
}

Active *active_declare(const Setup *setup, const YamlNode *mechanics, ActiveKind kind,
                       CellSet solid, int degree, SplitStage *stage)
{
    const YamlNode *section = yaml_child(mechanics, kinds[kind].key);
    if (!section)
        return NULL;
    const char *name = kinds[kind].name;
    const char *path = text_format(setup->scope, "mechanics.%s", kinds[kind].key);
    Active *active = NEW(setup->scope, Active, 1);
    *active = (Active){section, name, select_cells_within(setup, yaml_child(section, "in"), solid),
                       .typical = kinds[kind].typical, .stage = stage};
    const YamlNode *source =
        read_one_of(setup->scope, section, (const char *[]){"model", "file", name, NULL}, true);
    if (text_equal(source->key, name)) {
        reject_model_keys(setup, active);
        return active;
    }
    active->model = model_load(setup, section, name, path);
    active->model->cells = active->cells;
    Field state = {.kind = FIELD_POINTWISE,
                   .degree = degree,
                   .cells = active->cells,
                   .block = problem_block(setup->problem, "tension"),
                   .stage = active->stage,
                   .typical = 1};
    Field shared = {.name = name,
                    .unit = kinds[kind].unit,
                    .degree = degree,
                    .cells = active->cells,
                    .block = problem_block(setup->problem, "tension"),
                    .stage = active->stage,
                    .typical = active->typical,
                    .diagonal = DIAGONAL_DEFINITE};
    bool diffuses = yaml_child(section, "diffusivity");
    if (diffuses) {
        stage->method = STAGE_IMPLICIT;
        stage->in_substeps = false;
    }
    model_declare_states(setup, active->model, state, diffuses ? &shared : NULL);
    active->diffusing = diffuses ? problem_find_field(setup->problem, name) : NULL;
    return active;
}

/* capacity (da/dt - the model's rate) = Div(diffusivity Grad a), which is Propp et al. 2020, 2.14,
 * and with a capacity that the model defines, Froehlich 2022, 5.17. */
static void add_diffusion(const Setup *setup, const Active *active)
{
    const YamlNode *node = yaml_child(active->section, "diffusivity");
    const YamlNode *capacity = yaml_find(active->model->file, "define.capacity");
    Names *names = with(setup->coordinates, "a", active->diffusing->value);
    names_bind(names, "change", value_scalar(model_rate(setup, active->model, active->name)));
    names_bind(
        names, "capacity",
        value_scalar(capacity ? evaluate_scalar(setup, active->model->names, capacity) : EXPR_ONE));
    names_bind(
        names, "diffusivity",
        value_scalar(evaluate_signed(setup, setup->coupled, node, AT_LEAST_ZERO, active->cells)));
    problem_term(setup->problem, (Term){active->diffusing, over_cells(active->cells),
                                        .source = formula(names, "capacity * (rate(a) - change)"),
                                        .flux = formula(names, "diffusivity * grad(a)")});
}

static Value start_model(const Setup *setup, Active *active)
{
    Model *model = active->model;
    const YamlNode *defined = yaml_child(yaml_child(model->file, "define"), active->name);
    if (!defined && !yaml_child(yaml_child(model->file, "states"), active->name))
        reject(setup->scope, model->file->place,
               "the model has no '%s'; put it under 'states' or 'define'", active->name);
    model_start(setup, model);
    model_keep_within(setup, model, model_limit(setup, model, model->names));
    model_add_rates(setup, model);
    if (active->diffusing)
        add_diffusion(setup, active);
    if (defined)
        return setup_forcing(setup, evaluate_value(setup, model->names, defined, SCALAR),
                             defined->place);
    active->typical = problem_find_field(setup->problem, active->name)->typical;
    return formula(model->names, active->name);
}

/* A tenth of the largest value that the run meets in one cell, as for the built-in models. */
static double typical_of_prescribed(const Setup *setup, const Active *active, Expr value)
{
    double end = evaluate_number(setup, yaml_find(setup->root, "time.end"), 0), largest = 0;
    int cell = cells_first(setup->problem->mesh, active->cells);
    for (int k = 0; k <= TIMES_SAMPLED; k++) {
        Expr then = value;
        ExprPair time = {setup->problem->time,
                         expr_constant(setup->graph, end * k / TIMES_SAMPLED)};
        expr_substitute(setup->graph, &then, 1, (ExprMap){&time, 1, 1});
        largest = fmax(largest, fabs(value_in_cell(setup, then, cell)));
    }
    return isfinite(largest) ? largest / 10 : 0;
}

void active_start(const Setup *setup, Active *active)
{
    if (!active)
        return;
    const YamlNode *prescribed = yaml_child(active->section, active->name);
    Value value = prescribed
                      ? setup_load(setup, evaluate_value(setup, setup->coupled, prescribed, SCALAR),
                                   prescribed->place)
                      : start_model(setup, active);
    if (prescribed)
        active->typical = typical_of_prescribed(setup, active, value.at[0]);
    if (!problem_find_field(setup->problem, active->name)) {
        const Field *displacement = problem_find_field(setup->problem, "displacement");
        setup_output(setup, active->name, value, active->cells,
                     prescribed ? 0 : displacement->degree);
        names_bind(setup->physics, active->name, value);
    }
    Field carrier = {.name = text_format(setup->scope, "the held %s", active->name),
                     .cells = active->cells,
                     .block = problem_block(setup->problem, "tension"),
                     .stage = active->stage};
    active->value = value_scalar(problem_coupling(
        setup->problem, (Coupling){carrier, value.at[0], .place = active->section->place}));
}

/* What a unit tension adds between the directions a and b, whose stretches squared are Ia and Ib.
 * The first formula is for a = b. */
static const char *const measure_names[] = {"second-piola", "nominal", "cauchy", "isochoric", NULL};
static const char *const measures[][2] = {{"1", "1"},
                                          {"1 / sqrt(Ia)", "1 / sqrt(Ia * Ib)"},
                                          {"J / Ia", "J / sqrt(Ia * Ib)"},
                                          {"J^(-2/3)", "J^(-2/3)"}};

Value active_stress(const Setup *setup, const Active *tension)
{
    static const struct {
        const char *share, *a, *b;
    } parts[] = {{NULL, "f0", "f0"},
                 {"sheet", "s0", "s0"},
                 {"normal", "n0", "n0"},
                 {"sheet_normal", "s0", "n0"}};
    static const char *const stretches[] = {"Ia = dot(F * a, F * a)", "Ib = dot(F * b, F * b)",
                                            NULL};
    Value stress = {.type = TENSOR};
    if (!tension)
        return stress;
    const YamlNode *node = yaml_child(tension->section, "measure");
    if (!node && tension->model)
        node = yaml_child(tension->model->file, "measure");
    const char *const *measure = measures[read_choice(node, measure_names, 0)];
    for (int i = 0; i < COUNT(parts); i++) {
        const YamlNode *share =
            parts[i].share ? yaml_child(tension->section, parts[i].share) : NULL;
        if (i && !share)
            continue;
        Names *names = with(setup->physics, "stress", stress);
        names_bind(names, "T", tension->value);
        names_bind(names, "share",
                   share
                       ? setup_forcing(setup, evaluate_value(setup, setup->coupled, share, SCALAR),
                                       share->place)
                       : value_scalar(EXPR_ONE));
        names_bind(names, "a", formula(setup->physics, parts[i].a));
        names_bind(names, "b", formula(setup->physics, parts[i].b));
        define_all(names, stretches);
        names_bind(names, "measure", formula(names, measure[!text_equal(parts[i].a, parts[i].b)]));
        stress = formula(names, "stress + share * T * measure * sym(outer(a, b))");
    }
    return stress;
}

/* Fa has the stretches `along`, 1 / (along normal) and `normal` on f0, s0 and n0. */
Value active_strain_inverse(const Setup *setup, const Active *shortening)
{
    if (!shortening)
        return value_identity();
    const YamlNode *ratio = yaml_child(shortening->section, "normal");
    Names *names = with(setup->physics, "s", shortening->value);
    names_bind(names, "k", evaluate_value(setup, setup->given, ratio, SCALAR));
    Expr holds = formula(names, "s < 1 and k * s < 1").at[0];
    require_always(setup, (Requirement){REQUIREMENT_FATAL, shortening->cells, holds,
                                        "the active strain leaves no length",
                                        "keep the shortening, and 'normal' times it, below 1",
                                        shortening->section->place});
    names_bind(names, "along", formula(names, "1 - s"));
    names_bind(names, "normal", formula(names, ratio ? "1 - k * s" : "1 / sqrt(along)"));
    names_bind(names, "sheet_inverse", formula(names, ratio ? "along * normal" : "1 / normal"));
    return formula(names, "sheet_inverse * I + (1 / along - sheet_inverse) * outer(f0, f0) + "
                          "(1 / normal - sheet_inverse) * outer(n0, n0)");
}
