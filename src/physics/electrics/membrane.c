#include "physics/electrics/membrane.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "expr/derive.h"
#include "fem/element/point_set.h"

static const double TYPICAL_RATE = 10; /* mV/ms */

typedef LIST(Model *) ModelList;

struct Membrane {
    ModelList models; /* of the cells; they do not overlap */
    ModelList currents;
    Field *ionic; /* the rate of the potential at the nodes, if the states live there */
};

/* Of a map, or of each map in a list. */
static ModelList load_models(const Setup *setup, const YamlNode *node, const char *kind,
                             CellSet tissue)
{
    ModelList models = {0};
    bool listed = node && node->kind == YAML_LIST;
    for (int i = 0; node && i < (listed ? node->children.count : 1); i++) {
        const YamlNode *entry = listed ? node->children.items[i] : node;
        const char *path = text_format(setup->scope, "electrics.%s.#", node->key);
        Model *model = model_load(setup, entry, kind, path);
        model->cells = select_cells_within(setup, yaml_child(entry, "in"), tissue);
        PUSH(setup->scope, models, model);
    }
    return models;
}

static const YamlNode *state_of(const Model *model, const char *name)
{
    return yaml_child(yaml_child(model->file, "states"), name);
}

static bool is_first_with(ModelList models, const Model *model, const char *state)
{
    for (Model **earlier = models.items; *earlier != model; earlier++)
        if (state_of(*earlier, state))
            return false;
    return true;
}

/* States of one name are one field, in the regions of all the models that have it. */
static Field *declare_state(const Setup *setup, ModelList models, const Model *owner,
                            const YamlNode *state, Field description)
{
    if (!is_first_with(models, owner, state->key))
        return problem_find_field(setup->problem, state->key);
    description.cells = owner->cells;
    EACH (model, models)
        if (*model != owner && state_of(*model, state->key))
            description.cells = cells_in_either(setup->scope, setup->problem->mesh,
                                                description.cells, (*model)->cells);
    return model_state_field(setup, model_state(owner->source, state->key), description);
}

Membrane *membrane_declare(const Setup *setup, const YamlNode *section, Field potential,
                           const SplitStage *cell_states)
{
    Scope *scope = setup->scope;
    const YamlNode *cell = yaml_require(scope, section, "cell");
    Membrane *membrane = NEW(scope, Membrane, 1);
    membrane->models = load_models(setup, cell, "cell", potential.cells);
    membrane->currents =
        load_models(setup, yaml_child(section, "currents"), "current", potential.cells);
    RegionEntries shares = {0};
    EACH (model, membrane->models)
        PUSH(scope, shares, (RegionEntry){(*model)->cells, (*model)->choice});
    require_partition(setup, shares, potential.cells, cell, "cell model");

    bool at_nodes =
        read_choice(yaml_child(section, "states"), (const char *[]){"points", "nodes", NULL}, 0) &&
        setup->problem->mesh->dimension;
    Field pointwise = {.kind = at_nodes ? FIELD_NODAL : FIELD_POINTWISE,
                       .degree = potential.degree,
                       .fine = potential.fine,
                       .block = potential.block,
                       .stage = cell_states,
                       .typical = 1};
    int first = setup->problem->fields.count;
    EACH (model, membrane->models) {
        model_require_state(setup, *model, "phi");
        EACH (state, yaml_child((*model)->file, "states")->children)
            PUSH(scope, (*model)->states,
                 declare_state(setup, membrane->models, *model, *state,
                               text_equal((*state)->key, "phi") ? potential : pointwise));
    }
    EACH (current, membrane->currents) {
        pointwise.cells = (*current)->cells;
        model_declare_states(setup, *current, pointwise, NULL);
    }
    if (!at_nodes)
        return membrane;
    pointwise.name = "ionic rate";
    pointwise.cells = potential.cells;
    pointwise.typical = TYPICAL_RATE;
    pointwise.auxiliary = true;
    pointwise.exact = NEW(scope, Value, 1);
    membrane->ionic = problem_field(setup->problem, pointwise);
    FieldList fields = setup->problem->fields;
    for (int i = first; i < fields.count; i++)
        if (fields.items[i]->kind == FIELD_NODAL)
            fields.items[i]->host = problem_find_field(setup->problem, "phi");
    return membrane;
}

/* One value in the model's region, and the other in the rest of the tissue. */
static Expr in_region(const Setup *setup, const Model *model, Expr inside, Expr elsewhere)
{
    if (!yaml_child(model->choice, "in"))
        return inside;
    return expr_select(setup->graph, problem_indicator(setup->problem, model->cells), inside,
                       elsewhere);
}

/* A model that shares a field with earlier ones leaves their initial values in their regions. */
static void start_in_region(const Setup *setup, ModelList models, Model *model)
{
    ExprList before = {0};
    EACH (state, model->states)
        PUSH(setup->scope, before, (*state)->resting.at[0]);
    model_start(setup, model);
    for (int i = 0; i < before.count; i++) {
        Field *state = model->states.items[i];
        if (!is_first_with(models, model, state->name))
            state->initial.at[0] = in_region(setup, model, state->initial.at[0], before.items[i]);
        state->resting = state->initial;
    }
}

/* It is 0 in the regions whose models have none. */
static void offer_calcium(const Setup *setup, const Membrane *membrane)
{
    Expr calcium = EXPR_ZERO;
    CellSet cells = NEW(setup->scope, bool, setup->problem->mesh->cells.count);
    EACH (model, membrane->models) {
        if (!yaml_find((*model)->file, "define.calcium"))
            continue;
        calcium = in_region(setup, *model, model_scalar(setup, *model, "calcium"), calcium);
        cells = cells_in_either(setup->scope, setup->problem->mesh, cells, (*model)->cells);
    }
    if (calcium == EXPR_ZERO)
        return;
    setup_output(setup, "calcium", value_scalar(calcium), cells, 0);
    names_bind(setup->physics, "calcium", value_scalar(calcium));
}

void membrane_start(const Setup *setup, Membrane *membrane)
{
    Setup unstimulated = *setup;
    unstimulated.physics = with(setup->physics, "stimulus", value_scalar(EXPR_ZERO));
    EACH (model, membrane->models)
        start_in_region(&unstimulated, membrane->models, *model);
    offer_calcium(setup, membrane);
    EACH (current, membrane->currents)
        model_start(setup, *current);
}

/* A model's `stimulus` has the model's own unit and sign. This is what one of it adds to dphi/dt.
 */
static Expr stimulus_gain(const Setup *setup, const Model *model, Expr stimulus)
{
    const YamlNode *node = yaml_require(setup->scope, state_of(model, "phi"), "rate");
    Expr gain;
    expr_gradient(setup->graph, evaluate_scalar(setup, model->names, node), &stimulus, 1, &gain);
    if (gain == EXPR_ZERO || expr_depends(setup->graph, gain, stimulus))
        reject(setup->scope, node->place,
               "the rate of the potential is not linear in the stimulus; make the stimulus one of "
               "the currents that it sums");
    return gain;
}

static void add_cell_rates(const Setup *setup, Model model, Expr stimuli)
{
    Problem *problem = setup->problem;
    Expr stimulus = expr_symbol(setup->graph, false);
    model.names =
        model_bind(setup, &model, with(setup->physics, "stimulus", value_scalar(stimulus)));
    int first = problem->terms.count;
    model_add_rates(setup, &model);
    for (int i = first; i < problem->terms.count; i++) {
        Expr *source = problem->terms.items[i].source.at;
        if (!expr_depends(setup->graph, *source, stimulus))
            continue;
        Expr current = expr_divide(setup->graph, stimuli, stimulus_gain(setup, &model, stimulus));
        expr_substitute(setup->graph, source, 1, (ExprMap){&(ExprPair){stimulus, current}, 1, 1});
    }
}

static Expr carry_from_nodes(const Setup *setup, const Membrane *membrane, Expr rate)
{
    Field *ionic = membrane->ionic;
    ionic->exact = scope_copy(setup->scope, (Value[]){value_scalar(rate)}, 1, sizeof(Value));
    problem_term(setup->problem,
                 (Term){ionic, over_cells(ionic->cells),
                        value_scalar(expr_subtract(setup->graph, ionic->value.at[0], rate)),
                        .place = membrane->models.items[0]->choice->place});
    return ionic->value.at[0];
}

/* A current that needs the deformation stays at the integration points. */
MembraneRate membrane_add_terms(const Setup *setup, const Membrane *membrane, Expr stimuli)
{
    const Field *ionic = membrane->ionic;
    MembraneRate rate = {EXPR_ZERO, EXPR_ZERO};
    Expr *own = ionic ? &rate.at_nodes : &rate.at_points;
    EACH (model, membrane->models) {
        *own = in_region(setup, *model, model_rate(setup, *model, "phi"), *own);
        add_cell_rates(setup, **model, stimuli);
        model_keep_within(setup, *model, model_limit(setup, *model, (*model)->names));
    }
    EACH (model, membrane->currents) {
        Expr outward = in_region(setup, *model, model_scalar(setup, *model, "current"), EXPR_ZERO);
        bool apart =
            ionic && field_lacking_at_nodes(setup->scope, setup->problem, ionic->host, outward);
        Expr *sum = apart ? &rate.at_points : own;
        *sum = expr_subtract(setup->graph, *sum, outward);
        model_add_rates(setup, *model);
        model_keep_within(setup, *model, model_limit(setup, *model, (*model)->names));
    }
    if (ionic)
        rate.at_nodes = carry_from_nodes(setup, membrane, rate.at_nodes);
    return rate;
}
