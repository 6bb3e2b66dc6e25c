#include "commands/threshold/trials.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "case/evaluate.h"
#include "report/simulation_report.h"

/* A trial that is quicker than this shows no progress. */
static const double QUIET_SECONDS = 3;

/* The varied parameters, and those defined through them. */
static TextList changing_parameters(Scope *scope, const YamlNode *root, TextList varied)
{
    TextList words = {0};
    EACH (word, varied)
        PUSH(scope, words, *word);
    for (int known = 0; known < words.count;) {
        known = words.count;
        EACH (parameter, yaml_child(root, "parameters")->children)
            if (!text_among((*parameter)->key, words.items, words.count) &&
                yaml_mentions(*parameter, words))
                PUSH(scope, words, (*parameter)->key);
    }
    return words;
}

/* Before its start, none of these keys of a pulse has any effect. */
static void note_pulse(Trials *trials, const YamlNode *pulse, TextList words)
{
    static const char *const timed[] = {
        "rate",     "current", "current_density", "potential",     "capacitor",    "start",
        "duration", "period",  "count",           "time_constant", "reverse_after"};
    if (yaml_mentions(pulse, words))
        PUSH(trials->runs->scope, trials->pulses, pulse);
    EACH (child, pulse->children)
        trials->shares &=
            text_among((*child)->key, timed, COUNT(timed)) || !yaml_mentions(*child, words);
}

static void find_uses(Trials *trials, const YamlNode *node, TextList words)
{
    static const char *const idle[] = {"parameters", "threshold", "expect", "time.end"};
    const YamlNode *root = trials->root;
    for (int i = 0; i < COUNT(idle); i++)
        if (node == yaml_find(root, idle[i]))
            return;
    bool has_pulses = node == yaml_find(root, "electrics.stimuli") ||
                      node == yaml_find(root, "electrics.electrodes");
    EACH (child, node->children)
        (has_pulses ? note_pulse : find_uses)(trials, *child, words);
    trials->shares &= node->kind != YAML_TEXT || !yaml_mentions(node, words);
}

Trials trials_new(RunSet *runs, TextList varied, Folder *folder)
{
    Trials trials = {runs, runs->root, folder, varied, .shares = true};
    find_uses(&trials, trials.root, changing_parameters(runs->scope, trials.root, varied));
    return trials;
}

/* Gives a map a list of children of its own, and a copy of one of them, which it returns. */
static YamlNode *own_child(Scope *scope, YamlNode *map, const char *key)
{
    YamlNode **children = map->children.items =
        scope_copy(scope, map->children.items, (size_t)map->children.count, sizeof(YamlNode *));
    while (!text_equal((*children)->key, key))
        children++;
    return *children = scope_copy(scope, *children, 1, sizeof(YamlNode));
}

static const YamlNode *case_with(const Trials *trials, const double *values)
{
    Scope *scope = trials->runs->scope;
    YamlNode *root = scope_copy(scope, trials->root, 1, sizeof *root);
    YamlNode *parameters = own_child(scope, root, "parameters");
    for (int i = 0; i < trials->varied.count; i++)
        own_child(scope, parameters, trials->varied.items[i])->text =
            text_format(scope, "%.17g", values[i]);
    return root;
}

/* Up to this time the solution is that of any other trial whose pulses have not begun. */
static double onset_of(const Trials *trials, const Simulation *simulation)
{
    const Setup *setup = &simulation->setup;
    double onset = trials->shares ? simulation->settings.timing.end * (1 - 1e-9) : 0;
    EACH (pulse, trials->pulses) {
        double start = 0;
        Value value = evaluate_value(setup, setup->given, yaml_child(*pulse, "start"), SCALAR);
        onset = fmin(onset, expr_is_constant(setup->graph, value.at[0], &start) ? start : 0);
    }
    return onset * (1 + 1e-11);
}

static void share_history(Trials *trials, Simulation *simulation)
{
    double onset = onset_of(trials, simulation), reached = 0;
    EACH (checkpoint, trials->checkpoints)
        if (reached < (*checkpoint)->time && (*checkpoint)->time <= onset) {
            reached = (*checkpoint)->time;
            simulation->resumed = *checkpoint;
        }
    if (onset <= reached * (1 + 1e-9))
        return;
    Scope *scope = trials->runs->scope;
    if (!trials->checkpoints.count ||
        trials->checkpoints.items[trials->checkpoints.count - 1]->time > 0)
        PUSH(scope, trials->checkpoints, checkpoint_new(scope));
    simulation->kept = trials->checkpoints.items[trials->checkpoints.count - 1];
    simulation->keep_until = onset;
}

typedef struct {
    const YamlNode *node;
    Expr holds;
    ExprMap columns; /* from their symbols */
} Success;

static Success read_success(const Simulation *simulation)
{
    const Setup *setup = &simulation->setup;
    Success success = {
        .node = yaml_require(setup->scope, yaml_child(setup->root, "threshold"), "success")};
    Names *names = names_child(setup->given);
    TextList columns = probe_table_columns(simulation->probes);
    EACH (column, columns) {
        Expr symbol =
            column == columns.items ? setup->problem->time : expr_symbol(setup->graph, true);
        names_bind(names, *column, value_scalar(symbol));
        PUSH(setup->scope, success.columns, (ExprPair){symbol, EXPR_ZERO});
    }
    success.holds = evaluate_scalar(setup, names, success.node);
    if (!expr_node(setup->graph, success.holds).uniform)
        reject(setup->scope, success.node->place,
               "this varies in space; use the columns of probes.csv, such as PROBE.phi");
    return success;
}

/* An empty cell is NaN, so every comparison with it is false. */
static bool judge(const Simulation *simulation, Success success)
{
    const Setup *setup = &simulation->setup;
    const double *row = simulation_last_row(simulation);
    ExprList nodes = expr_reachable(setup->graph, setup->scope, &success.holds, 1);
    double *values = NEW(setup->scope, double, graph_size(setup->graph));
    EACH (column, success.columns)
        values[column->from] = *row++;
    EACH (expr, nodes) {
        ExprNode node = expr_node(setup->graph, *expr);
        double operands[3] = {0};
        for (int i = 0; i < op_arity(node.op); i++)
            operands[i] = values[node.operands[i]];
        if (node.op != OP_SYMBOL)
            values[*expr] = node.op == OP_CONSTANT
                                ? node.value
                                : op_apply(node.op, operands[0], operands[1], operands[2]);
    }
    double verdict = values[success.holds];
    if (verdict != 0 && verdict != 1)
        reject(setup->scope, success.node->place,
               "this comes to %g; give a test, such as 'PROBE.phi > -40'", verdict);
    return verdict == 1;
}

static void open_table(Trials *trials, const Simulation *simulation)
{
    Scope *scope = trials->runs->scope;
    TextList names = {0}, columns = probe_table_columns(simulation->probes);
    EACH (name, trials->varied)
        PUSH(scope, names, *name);
    PUSH(scope, names, "success");
    PUSH(scope, names, "solved_from");
    EACH (name, columns)
        PUSH(scope, names, text_format(scope, "%s", *name)); /* to outlive the simulation */
    summary_begin(scope, &trials->runs->summary, trials->folder);
    trials->table =
        table_create(scope, text_format(scope, "%s/trials.csv", trials->folder->path), names);
}

static void add_row(const Trials *trials, const Simulation *simulation, const double *values,
                    bool succeeded)
{
    RealList row = {0};
    for (int i = 0; i < trials->varied.count; i++)
        PUSH(simulation->scope, row, values[i]);
    PUSH(simulation->scope, row, succeeded);
    PUSH(simulation->scope, row, simulation->settings.timing.start);
    for (int i = 0; i < probe_table_columns(simulation->probes).count; i++)
        PUSH(simulation->scope, row, simulation_last_row(simulation)[i]);
    table_append(trials->table, row.items);
}

const char *trial_text(const Trials *trials, const double *values, int count)
{
    Scope *scope = trials->runs->scope;
    TextList parts = {0};
    for (int i = 0; i < count; i++)
        PUSH(scope, parts, text_format(scope, "%s = %.10g", trials->varied.items[i], values[i]));
    return text_join(scope, parts, ", ");
}

typedef struct {
    Trials *trials;
    const double *values;
    bool succeeded;
} Trial;

static void keep_traces(const Trial *trial, const Simulation *simulation)
{
    Trials *trials = trial->trials;
    bool succeeded = trial->succeeded;
    scope_free(trials->latest[succeeded].scope);
    trials->latest[succeeded].traces = (TraceList){0};
    Scope *scope = trials->latest[succeeded].scope = scope_child(trials->runs->scope);
    const char *label =
        text_format(scope, "%s %s", trial_text(trials, trial->values, trials->varied.count),
                    succeeded ? "succeeds" : "fails");
    trials->latest[succeeded].traces = report_traces(
        scope, simulation, (Curve){label, .family = !succeeded, .dashed = !succeeded});
}

static void try(void *argument)
{
    Trial *trial = argument;
    Trials *trials = trial->trials;
    RunSet *runs = trials->runs;
    runs->root = case_with(trials, trial->values);
    Simulation *simulation = run_set_prepare(runs, (Variation){0});
    Success success = read_success(simulation);
    summary_describe(&runs->summary, simulation);
    if (!trials->table)
        open_table(trials, simulation);
    share_history(trials, simulation);
    runs->quiet_until = clock_seconds() + QUIET_SECONDS;
    run_set_solve(runs, simulation);
    summary_describe(&runs->summary, simulation);
    trial->succeeded = judge(simulation, success);
    add_row(trials, simulation, trial->values, trial->succeeded);
    keep_traces(trial, simulation);
    scope_free(simulation->scope);
}

bool trial_succeeds(Trials *trials, const double *values)
{
    Scope *scope = trials->runs->scope;
    const char *text = trial_text(trials, values, trials->varied.count);
    Trial trial = {trials, values, false};
    mc_status status = attempt(scope, try, &trial);
    if (status != MC_DONE)
        fail(scope, status, "%s (with %s)", text_format(scope, "%s", failure_message(scope)), text);
    tell(scope, MC_NOTE, "trial %d: %s %s", ++trials->count, text,
         trial.succeeded ? "succeeds" : "fails");
    return trial.succeeded;
}
