#include "physics/electrics/membrane.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "expr/derive.h"
#include "fem/element/point_set.h"
#include "physics/electrics/gates.h"

static const double TYPICAL_RATE = 10; /* mV/ms */

static MembraneModels place_models(const Setup *setup, MembraneModelCases sources, CellSet tissue)
{
    MembraneModels models = {0};
    EACH (source, sources) {
        CellSet cells = select_cells_within(setup, source->in, tissue);
        PUSH(setup->scope, models, (MembraneModel){source, model_new(setup, source->model, cells)});
    }
    return models;
}

/* The field that a cell model before this one has for a state of that name, or NULL. */
static Field *earlier_field(const Membrane *membrane, const MembraneModel *later, const char *name)
{
    for (const MembraneModel *earlier = membrane->cell_models.items; earlier != later; earlier++)
        EACH (state, earlier->model->states)
            if (text_equal((*state)->name, name))
                return *state;
    return NULL;
}

/* States of one name are one field, in the regions of all the cell models that have it. */
static Field *declare_state(const Setup *setup, const Membrane *membrane,
                            const MembraneModel *owner, const ModelState *state, Field pattern)
{
    const char *name = state->entry->key;
    Field *earlier = earlier_field(membrane, owner, name);
    if (earlier)
        return earlier;
    pattern.cells = owner->model->cells;
    EACH (other, membrane->cell_models)
        if (other != owner && model_state(other->model->source, name))
            pattern.cells = cells_in_either(setup->scope, setup->problem->mesh, pattern.cells,
                                            other->model->cells);
    return model_state_field(setup, state, pattern);
}

static void advise_limits(const MembraneModel *cell_model)
{
    EACH (state, cell_model->model->states)
        (*state)->advice = "If a shock has taken phi beyond the range of the cell model, give the "
                           "cell 'voltage_limits', such as [-150, 100]";
}

static void declare_cell_states(const Setup *setup, Membrane *membrane, Field potential,
                                Field pattern)
{
    EACH (cell_model, membrane->cell_models) {
        Model *model = cell_model->model;
        model_require_state(setup, model, "phi");
        EACH (state, model->source->states) {
            bool is_phi = state == model_state(model->source, "phi");
            Field *field =
                declare_state(setup, membrane, cell_model, state, is_phi ? potential : pattern);
            PUSH(setup->scope, model->states, field);
            if (is_phi)
                membrane->phi = field;
        }
    }
}

static Field *declare_nodal_rate(const Setup *setup, Field pattern, CellSet tissue)
{
    pattern.name = "ionic rate";
    pattern.cells = tissue;
    pattern.typical = TYPICAL_RATE;
    pattern.auxiliary = true;
    pattern.exact = NEW(setup->scope, Value, 1);
    return problem_field(setup->problem, pattern);
}

Membrane *membrane_declare(const Setup *setup, const ElectricsCase *source, Field potential,
                           const SplitStage *cell_states)
{
    Problem *problem = setup->problem;
    CellSet tissue = potential.cells;
    Membrane *membrane = NEW(setup->scope, Membrane, 1);
    membrane->cell_models = place_models(setup, source->cell_models, tissue);
    membrane->currents = place_models(setup, source->currents, tissue);
    RegionEntries regions = {0};
    EACH (cell_model, membrane->cell_models)
        PUSH(setup->scope, regions,
             (RegionEntry){cell_model->model->cells, cell_model->model->source->choice});
    require_partition(setup, regions, tissue, source->cell_section, "cell model");

    bool at_nodes = source->states_at_nodes && problem->mesh->dimension > 0;
    Field pattern = {.kind = at_nodes ? FIELD_NODAL : FIELD_POINTWISE,
                     .degree = potential.degree,
                     .fine = potential.fine,
                     .block = potential.block,
                     .stage = cell_states,
                     .typical = 1};
    int first = problem->fields.count;
    declare_cell_states(setup, membrane, potential, pattern);
    EACH (cell_model, membrane->cell_models)
        if (source->electrodes.count && !cell_model->source->lowest_potential)
            advise_limits(cell_model);
    EACH (current, membrane->currents) {
        pattern.cells = current->model->cells;
        model_declare_states(setup, current->model, pattern, NULL);
    }
    if (at_nodes)
        membrane->nodal_rate = declare_nodal_rate(setup, pattern, tissue);
    for (int i = first; i < problem->fields.count; i++)
        if (problem->fields.items[i]->kind == FIELD_NODAL)
            problem->fields.items[i]->host = membrane->phi;
    return membrane;
}

/* One value in the model's region, and the other in the rest of the tissue. */
static Expr in_region(const Setup *setup, const MembraneModel *placed, Expr inside, Expr elsewhere)
{
    if (!placed->source->in)
        return inside;
    return expr_select(setup->graph, problem_indicator(setup->problem, placed->model->cells),
                       inside, elsewhere);
}

/* A model that shares a field with earlier ones leaves their initial values in their regions. */
static void start_in_region(const Setup *setup, const Membrane *membrane,
                            const MembraneModel *cell_model)
{
    Model *model = cell_model->model;
    ExprList before = {0};
    EACH (state, model->states)
        PUSH(setup->scope, before, (*state)->resting.at[0]);
    model_start(setup, model);
    for (int i = 0; i < before.count; i++) {
        Field *state = model->states.items[i];
        if (earlier_field(membrane, cell_model, state->name))
            state->initial.at[0] =
                in_region(setup, cell_model, state->initial.at[0], before.items[i]);
        state->resting = state->initial;
    }
}

/* The calcium is 0 in the regions whose models define none. */
static void offer_calcium(const Setup *setup, const Membrane *membrane)
{
    const Mesh *mesh = setup->problem->mesh;
    Expr calcium = EXPR_ZERO;
    CellSet cells = NEW(setup->scope, bool, mesh->cells.count);
    EACH (cell_model, membrane->cell_models) {
        const Model *model = cell_model->model;
        if (!input_named(model->source->definitions, "calcium"))
            continue;
        calcium = in_region(setup, cell_model, model_scalar(setup, model, "calcium"), calcium);
        cells = cells_in_either(setup->scope, mesh, cells, model->cells);
    }
    if (setup_fix_parameters(setup, calcium, setup->common->place) == EXPR_ZERO)
        return;
    setup_output(setup, "calcium", value_scalar(calcium), cells, 0);
    names_bind(setup->physics, "calcium", value_scalar(calcium));
}

void membrane_start(const Setup *setup, Membrane *membrane)
{
    Setup unstimulated = *setup;
    unstimulated.physics = with(setup->physics, "stimulus", value_scalar(EXPR_ZERO));
    EACH (cell_model, membrane->cell_models)
        start_in_region(&unstimulated, membrane, cell_model);
    offer_calcium(setup, membrane);
    Setup at_rest = *setup;
    at_rest.physics = with(setup->physics, "resting_phi", membrane->phi->resting);
    EACH (current, membrane->currents)
        model_start(&at_rest, current->model);
}

/* A model's `stimulus` has the model's own unit and sign. The gain is d(dphi/dt)/d(stimulus). */
static Expr stimulus_gain(const Setup *setup, const Model *model, Expr stimulus)
{
    const Input *rate = model_state(model->source, "phi")->rate;
    Expr gain;
    expr_gradient(setup->graph, evaluate_scalar(setup, model->names, rate), &stimulus, 1, &gain);
    gain = setup_fix_parameters(setup, gain, rate->place);
    if (gain == EXPR_ZERO || expr_depends(setup->graph, gain, stimulus))
        reject(setup->scope, rate->place,
               "the rate of the potential is not linear in the stimulus; make the stimulus one of "
               "the currents that it sums");
    return gain;
}

/* The potential that the rates of a cell model's states see. */
static Expr limited_potential(const Setup *setup, const Membrane *membrane,
                              const MembraneModelCase *source)
{
    if (!source->lowest_potential)
        return membrane->phi->value.at[0];
    double lowest = evaluate_number(setup, source->lowest_potential, 0);
    double highest = evaluate_number(setup, source->highest_potential, 0);
    if (lowest >= highest)
        reject(setup->scope, source->highest_potential->place,
               "the limits %g and %g mV leave no range; give the lower one first", lowest, highest);
    Graph *graph = setup->graph;
    Expr below =
        expr_binary(graph, OP_MIN, membrane->phi->value.at[0], expr_constant(graph, highest));
    return expr_binary(graph, OP_MAX, below, expr_constant(graph, lowest));
}

/* The equations are written with a symbol for the model's stimulus, which then becomes the case's
 * stimuli over the gain. Only a model whose states use it needs a gain. */
static void add_cell_rates(const Setup *setup, const Membrane *membrane,
                           const MembraneModel *cell_model, Expr stimuli)
{
    Problem *problem = setup->problem;
    Model model = *cell_model->model;
    ExprPair limited = {membrane->phi->value.at[0],
                        limited_potential(setup, membrane, cell_model->source)};
    Expr symbol = expr_symbol(setup->graph, false);
    model.names = model_bind(setup, &model, with(setup->physics, "stimulus", value_scalar(symbol)));
    int first = problem->terms.count;
    model_add_rates(setup, &model);
    for (int i = first; i < problem->terms.count; i++) {
        Expr *source = problem->terms.items[i].source.at;
        expr_substitute(setup->graph, source, 1, VIEW(ExprMap, &limited, 1));
        if (!expr_depends(setup->graph, *source, symbol))
            continue;
        Expr gain = stimulus_gain(setup, &model, symbol);
        ExprPair pair = {symbol, expr_divide(setup->graph, stimuli, gain)};
        expr_substitute(setup->graph, source, 1, VIEW(ExprMap, &pair, 1));
    }
}

/* Makes the nodal field equal to the rate, and returns its interpolant. */
static Expr interpolate_from_nodes(const Setup *setup, const Membrane *membrane, Expr rate)
{
    Field *field = membrane->nodal_rate;
    Value exact = value_scalar(rate);
    field->exact = scope_copy(setup->scope, &exact, 1, sizeof exact);
    Expr residual = expr_subtract(setup->graph, field->value.at[0], rate);
    problem_term(setup->problem,
                 (Term){field, over_cells(field->cells), .source = value_scalar(residual),
                        .place = membrane->cell_models.items[0].model->source->choice->place});
    return field->value.at[0];
}

/* A current that needs the deformation stays at the quadrature points. */
static bool is_nodal(const Setup *setup, const Membrane *membrane, Expr current)
{
    return membrane->nodal_rate &&
           !field_lacking_at_nodes(setup->scope, setup->problem, membrane->phi, current);
}

/* The models give the rate of the potential, which is minus the current. */
IonicCurrent membrane_add_terms(const Setup *setup, const Membrane *membrane, Expr stimuli)
{
    Graph *graph = setup->graph;
    Expr cell_rate = EXPR_ZERO;
    EACH (cell_model, membrane->cell_models) {
        const Model *model = cell_model->model;
        cell_rate = in_region(setup, cell_model, model_rate(setup, model, "phi"), cell_rate);
        add_cell_rates(setup, membrane, cell_model, stimuli);
        gates_check_initial_values(setup, model, membrane->phi);
        model_keep_within(setup, model, model_limit(setup, model, model->names));
    }
    Expr rate_at_nodes = membrane->nodal_rate ? cell_rate : EXPR_ZERO;
    Expr rate_at_points = membrane->nodal_rate ? EXPR_ZERO : cell_rate;
    EACH (current, membrane->currents) {
        const Model *model = current->model;
        Expr outward = in_region(setup, current, model_scalar(setup, model, "current"), EXPR_ZERO);
        if (is_nodal(setup, membrane, outward))
            rate_at_nodes = expr_subtract(graph, rate_at_nodes, outward);
        else
            rate_at_points = expr_subtract(graph, rate_at_points, outward);
        model_add_rates(setup, model);
        model_keep_within(setup, model, model_limit(setup, model, model->names));
    }
    if (membrane->nodal_rate)
        rate_at_nodes = interpolate_from_nodes(setup, membrane, rate_at_nodes);
    return (IonicCurrent){.at_nodes = expr_negate(graph, rate_at_nodes),
                          .at_points = expr_negate(graph, rate_at_points)};
}
