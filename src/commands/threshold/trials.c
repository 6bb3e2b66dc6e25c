#include "commands/threshold/trials.h"

#include <math.h>

#include "base/clock.h"
#include "base/text.h"
#include "case/evaluate.h"
#include "expr/evaluate.h"
#include "report/simulation_report.h"

/* A trial that is quicker than this shows no progress. */
static const double QUIET_SECONDS = 3;

Trials trials_new(RunSet *runs, TextList varied, const Input *success, Folder *folder)
{
    return (Trials){.runs = runs,
                    .folder = folder,
                    .varied = varied,
                    .success = success,
                    .reruns = reruns_new(runs->scope, runs->source, varied)};
}

/* The test of success, in one symbol for each column. */
typedef struct {
    Place place;
    Expr holds;
    ExprList columns;
} Success;

static Success evaluate_success(const Trials *trials, const Simulation *simulation)
{
    const Setup *setup = &simulation->physics->setup;
    Success success = {.place = trials->success->place};
    Names *names = names_child(setup->given);
    TextList columns = probe_table_columns(simulation->probes);
    EACH (column, columns) {
        Expr symbol =
            column == columns.items ? setup->problem->time : expr_symbol(setup->graph, true);
        names_bind(names, *column, value_scalar(symbol));
        PUSH(simulation->run_scope, success.columns, symbol);
    }
    success.holds = evaluate_scalar(setup, names, trials->success);
    problem_insert_parameters(setup->problem, &success.holds, 1);
    if (!expr_node(setup->graph, success.holds).uniform)
        reject(setup->scope, success.place,
               "this varies in space; use the columns of probes.csv, such as PROBE.phi");
    return success;
}

/* An empty cell is NaN, so every comparison with it is false. */
static bool judge(const Simulation *simulation, Success success)
{
    double verdict = expr_evaluate(simulation->physics->setup.graph, success.holds, success.columns,
                                   simulation_last_row(simulation), NAN_COMPARES_FALSE);
    if (verdict != 0 && verdict != 1)
        reject(simulation->scope, success.place,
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
    EACH (name, columns) {
        const char *copy = text_format(scope, "%s", *name); /* to outlive the simulation */
        PUSH(scope, trials->columns, copy);
        PUSH(scope, names, copy);
    }
    summary_begin(scope, &trials->runs->summary, trials->folder);
    trials->table =
        table_create(scope, text_format(scope, "%s/trials.csv", trials->folder->path), names);
}

/* A parameter may decide which columns there are, as a density of 0 leaves out the velocity. */
static double last_value(const Simulation *simulation, const char *name)
{
    TextList columns = probe_table_columns(simulation->probes);
    for (int i = 0; i < columns.count; i++)
        if (text_equal(columns.items[i], name))
            return simulation_last_row(simulation)[i];
    return NAN;
}

static void add_row(const Trials *trials, const Simulation *simulation, const double *values,
                    bool succeeded)
{
    RealList row = {0};
    for (int i = 0; i < trials->varied.count; i++)
        PUSH(simulation->run_scope, row, values[i]);
    PUSH(simulation->run_scope, row, succeeded);
    PUSH(simulation->run_scope, row, simulation->settings.timing.start);
    EACH (name, trials->columns)
        PUSH(simulation->run_scope, row, last_value(simulation, *name));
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

static void run_trial(void *argument)
{
    Trial *trial = argument;
    Trials *trials = trial->trials;
    RunSet *runs = trials->runs;
    run_set_begin_run(runs);
    Simulation *simulation = reruns_prepare(trials->reruns, trial->values);
    Success success = evaluate_success(trials, simulation);
    summary_describe(&runs->summary, simulation);
    if (!trials->table)
        open_table(trials, simulation);

    runs->quiet_until = clock_seconds() + QUIET_SECONDS;
    run_set_solve(runs, simulation, reruns_recorder(trials->reruns));
    summary_describe(&runs->summary, simulation);
    trial->succeeded = judge(simulation, success);
    add_row(trials, simulation, trial->values, trial->succeeded);
    keep_traces(trial, simulation);
}

bool trial_succeeds(Trials *trials, const double *values)
{
    Scope *scope = trials->runs->scope;
    const char *text = trial_text(trials, values, trials->varied.count);
    Trial trial = {trials, values, false};
    mc_status status = attempt(scope, run_trial, &trial);
    if (status != MC_DONE)
        fail(scope, status, "%s (with %s)", text_format(scope, "%s", failure_message(scope)), text);
    tell(scope, MC_NOTE, "trial %d: %s %s", ++trials->count, text,
         trial.succeeded ? "succeeds" : "fails");
    return trial.succeeded;
}
