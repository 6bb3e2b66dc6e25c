#include "simulation/pacing.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "physics/electrics/electrics_case.h"
#include "simulation/case.h"
#include "simulation/simulation.h"

enum { MAX_BEATS = 100000 };

/* The rest is set from the case. Slow ions add up the errors of many beats, so it is tight. */
static const char CELL_CASE[] = "electrics: {cell: {}, currents: [], stimuli: [{start: 0}]}\n"
                                "time: {tolerance: 1e-7}\n";

static void set_text(Scope *scope, YamlNode *root, const char *path, const YamlNode *from,
                     const char *text)
{
    YamlNode entry = *from;
    entry.key = path;
    entry.text = text;
    document_set_entry(scope, root, &entry);
}

static void set_number(Scope *scope, YamlNode *root, const char *path, const YamlNode *from,
                       double number)
{
    set_text(scope, root, path, from, text_of_number(scope, number));
}

/* The lone cell has neither the case's parameters nor a place, so formulas become numbers. */
static void copy_model(Scope *scope, const Setup *setup, const YamlNode *choice,
                       const char *listed_as, YamlNode *root, const char *path)
{
    TextList keys = case_keys_under(scope, electrics_keys, listed_as);
    EACH (child, choice->children) {
        const YamlNode *node = *child;
        if (text_equal(node->key, "in") || text_equal(node->key, "pace"))
            continue;
        YamlNode *copy = scope_copy(scope, node, 1, sizeof *node);
        if (!text_among(node->key, keys.items, keys.count))
            copy->text = text_of_number(scope, evaluate_number(setup, node, 0));
        PUSH(scope, ((YamlNode *)yaml_find(root, path))->children, copy);
    }
}

/* The cell model, with the currents that act in all its region, and a row after each beat. */
static YamlNode *lone_cell_case(Scope *scope, const Setup *setup, const YamlNode *choice,
                                CellSet cells)
{
    const YamlNode *pace = yaml_child(choice, "pace");
    const YamlNode *currents = yaml_find(setup->root, "electrics.currents");
    YamlNode *root = document_parse(scope, setup->root->place.file, CELL_CASE);
    copy_model(scope, setup, choice, "electrics.cell", root, "electrics.cell");
    for (int i = 0, kept = 0; i < yaml_count(currents); i++) {
        const YamlNode *current = currents->children.items[i];
        if (!cells_cover(setup->problem->mesh, select_cells(setup, yaml_child(current, "in")),
                         cells))
            continue;
        const char *path = text_format(scope, "electrics.currents.%d", kept++);
        document_set(scope, root, text_format(scope, "%s={}", path));
        copy_model(scope, setup, current, "electrics.currents.#", root, path);
    }
    const YamlNode *beats = yaml_require(scope, pace, "beats"),
                   *rate = yaml_require(scope, pace, "rate");
    const YamlNode *period = yaml_require(scope, pace, "period");
    const YamlNode *duration = yaml_require(scope, pace, "duration");
    double cycle = evaluate_positive(setup, period, 0);
    set_number(scope, root, "electrics.stimuli.0.rate", rate, evaluate_number(setup, rate, 0));
    set_number(scope, root, "electrics.stimuli.0.period", period, cycle);
    set_number(scope, root, "electrics.stimuli.0.duration", duration,
               evaluate_positive(setup, duration, 0));
    set_number(scope, root, "output.every", period, cycle);
    set_number(scope, root, "time.end", beats,
               cycle * evaluate_integer(setup, beats, 1, MAX_BEATS, 0));
    const YamlNode *kernels = yaml_find(setup->root, "solver.kernels");
    if (kernels)
        set_text(scope, root, "solver.kernels", kernels, kernels->text);
    KeyList keys = {0};
    case_add_keys(scope, &keys);
    PUSH(scope, keys, (Key){0});
    schema_check(scope, keys.items, root);
    return root;
}

static void start_from_paced(const Setup *setup, const YamlNode *choice, CellSet tissue)
{
    Scope *scope = scope_child(setup->scope);
    CellSet cells = select_cells_within(setup, yaml_child(choice, "in"), tissue);
    Simulation *lone = simulation_new(
        scope, case_read(scope, lone_cell_case(scope, setup, choice, cells)), (Variation){0});
    simulation_solve(lone, NULL);
    TextList names = probe_table_columns(lone->probes);
    const double *last = simulation_last_row(lone), *before = last - names.count;
    Expr inside = problem_indicator(setup->problem, cells);
    double drift = 0;
    const char *drifter = "phi";
    for (int i = 1; i < names.count; i++) {
        if (!problem_find_field(lone->physics->setup.problem, names.items[i]))
            continue;
        Field *field = problem_find_field(setup->problem, names.items[i]);
        double change = fabs(last[i] - before[i]) / fmax(fabs(last[i]), field->typical);
        drifter = change > drift ? field->name : drifter;
        drift = fmax(drift, change);
        if (!yaml_child(yaml_child(setup->root, "initial"), field->name))
            field->initial.at[0] = expr_select(
                setup->graph, inside, expr_constant(setup->graph, last[i]), field->initial.at[0]);
    }
    tell(scope, MC_NOTE, "%s: the last beat of pacing changed %s most, by %.2g of its size",
         place_text(scope, yaml_child(choice, "pace")->key_place), drifter, drift);
    scope_free(scope);
}

void pacing_apply(const Setup *setup)
{
    const YamlNode *cell = yaml_find(setup->root, "electrics.cell");
    bool listed = cell && cell->kind == YAML_LIST;
    for (int i = 0; cell && i < (listed ? cell->children.count : 1); i++) {
        const YamlNode *choice = listed ? cell->children.items[i] : cell;
        const YamlNode *pace = yaml_child(choice, "pace");
        if (pace && setup->problem->manufactured)
            reject(setup->scope, pace->key_place,
                   "'exact' already gives the initial values; remove one of the two");
        if (pace)
            start_from_paced(setup, choice, problem_find_field(setup->problem, "phi")->cells);
    }
}
