#include "commands/converge/converge.h"

#include <math.h>

#include "base/text.h"
#include "commands/converge/levels_report.h"
#include "commands/converge/rate_diagnosis.h"
#include "report/report.h"
#include "report/simulation_report.h"

typedef struct {
    RunSet *runs;
    bool in_time;
    int levels;
    Folder *folder;
    double first_h; /* halved by rule, so that the plot has the rates of the table on any mesh */
    LevelSeries series;
    TraceList traces;     /* of every level */
    const char *pictures; /* of the finest */
} Study;

static double max_step(const Timing *timing)
{
    double step = NAN;
    EACH (span, timing->spans)
        step = fmax(step, span->step);
    return step;
}

/* The room is how many times the first level can be refined. */
static void require_room(const Study *study, double room, const YamlNode *node, const char *limit)
{
    int max = 1 + (int)fmax(0, floor(room + 1e-9));
    if (study->levels > max)
        reject(study->runs->scope, node->key_place, "%d levels would need %s; ask for at most %d",
               study->levels, limit, max);
}

static void check_space(const Study *study, const Mesh *mesh)
{
    Scope *scope = study->runs->scope;
    const YamlNode *root = study->runs->source->document, *section = yaml_child(root, "mesh");
    if (!section)
        reject(scope, root->place, "the case has no mesh to refine; use --time");
    require_room(study, log2((double)MAX_CELLS / mesh->cells.count) / mesh->dimension, section,
                 text_format(scope, "more than %d cells", MAX_CELLS));
}

static void check_time(const Study *study, const Timing *timing)
{
    Scope *scope = study->runs->scope;
    const YamlNode *root = study->runs->source->document, *section = yaml_child(root, "time");
    if (!section)
        reject(scope, root->place,
               "the case is steady, so it has no step to refine; use --space, or add 'time'");
    if (timing->method == METHOD_ADAPTIVE) {
        require_room(study, log10(timing->tolerance / TIGHTEST_TOLERANCE), section,
                     text_format(scope, "a tolerance below %g", TIGHTEST_TOLERANCE));
        return;
    }
    if (timing->target_iterations)
        reject(scope, yaml_child(section, "iterations")->key_place,
               "steps that follow Newton's iterations cannot be halved; leave out 'iterations'");
    double start = 0, steps = 0;
    EACH (span, timing->spans) {
        double length = span->until - start;
        if (span->step > length * (1 + 1e-9))
            reject(scope, section->key_place,
                   "the step of %g ms would be cut short, and so not halved; give at most %g ms",
                   span->step, length);
        steps += length / span->step;
        start = span->until;
    }
    require_room(study, log2(MAX_STEPS / steps), section,
                 text_format(scope, "more than %g steps", MAX_STEPS));
}

/* Learns from the first level what the study is, and whether it can be made. */
static void begin(Study *study, const Simulation *first)
{
    Scope *scope = study->runs->scope;
    const Timing *timing = &first->settings.timing;
    LevelSeries *series = &study->series;
    *series = (LevelSeries){.refined = !study->in_time                     ? REFINED_MESH
                                       : timing->method == METHOD_ADAPTIVE ? REFINED_TOLERANCE
                                                                           : REFINED_STEP,
                            .known = solution_is_known(first->physics->setup.problem),
                            .method = timing->method,
                            .end = timing->end};
    if (study->in_time)
        check_time(study, timing);
    else
        check_space(study, first->physics->setup.problem->mesh);
    bool has_mesh = yaml_child(study->runs->source->document, "mesh");
    study->first_h = has_mesh ? max_diameter(first->physics->setup.problem->mesh) : NAN;
    int min = series->known ? 1 : 2;
    if (study->levels < min)
        reject(scope, study->runs->source->document->place, "%s; ask for at least %d",
               series->known
                   ? "there are no levels to solve"
                   : "with no 'exact' or 'reference', levels are compared with each other",
               min);
    TextList names = probe_table_columns(first->probes);
    for (int column = 1; column < names.count; column++)
        PUSH(scope, series->quantities, text_format(scope, "%s", names.items[column]));
}

static Level measure(const Study *study, Simulation *simulation, Simulation *before)
{
    Scope *scope = study->runs->scope;
    const Settings *settings = &simulation->settings;
    const LevelSeries *series = &study->series;
    return (Level){.h = ldexp(study->first_h, study->in_time ? 0 : -series->levels.count),
                   .step = max_step(&settings->timing),
                   .tolerance = series->method == METHOD_ADAPTIVE ? settings->timing.tolerance
                                                                  : settings->tolerance,
                   .unknowns = simulation->system->dofmap->total_size,
                   .steps = simulation->solver->steps,
                   .norms = series->known ? norms_of_error(scope, simulation)
                                          : norms_of_difference(scope, simulation, before),
                   .values = scope_copy(scope, simulation_last_row(simulation) + 1,
                                        (size_t)series->quantities.count, sizeof(double))};
}

/* So that the files are true even if the process is killed. */
static void write_so_far(const Study *study)
{
    if (!study->folder)
        return;
    summary_begin(study->runs->scope, &study->runs->summary, study->folder);
    series_write(study->runs->scope, &study->series, study->folder->path);
}

static void keep_for_report(Study *study, Simulation *simulation, int level)
{
    Scope *scope = study->runs->scope;
    Curve model = {text_format(scope, "level %d", level), .family = level};
    TraceList traces = report_traces(scope, simulation, model);
    EACH (trace, traces)
        if (study->series.method != METHOD_STEADY)
            PUSH(scope, study->traces, *trace);
    if (level == study->levels - 1)
        study->pictures = report_last_state(scope, simulation);
}

static void fill_report(Page *page, void *context)
{
    const Study *study = context;
    Scope *scope = page->scope;
    PUSH(scope, page->figures,
         (Figure){"levels", text_format(scope, "%d", study->series.levels.count)});
    page_add(page, "Rates", series_html(scope, &study->series));
    Html html = {.scope = scope};
    traces_emit(&html, study->traces);
    page_add(page, "Traces", html_text(&html));
    page_add(page, "Fields of the finest level", study->pictures);
}

static void solve_levels(void *argument)
{
    Study *study = argument;
    RunSet *runs = study->runs;
    LevelSeries *series = &study->series;
    Simulation *before = NULL;
    for (int level = 0; level == 0 || level < study->levels; level++) {
        Simulation *simulation = run_set_prepare(runs, series_variation(series, level));
        summary_describe(&runs->summary, simulation);
        if (level == 0) {
            begin(study, simulation);
            write_so_far(study);
        }
        if (study->folder)
            tell(runs->scope, MC_NOTE, "level %d: %d cells, %ld unknowns", level,
                 simulation->physics->setup.problem->mesh->cells.count,
                 simulation->system->dofmap->total_size);
        run_set_solve(runs, simulation, NULL);
        summary_describe(&runs->summary, simulation);
        PUSH(runs->scope, series->levels, measure(study, simulation, before));
        write_so_far(study);
        if (study->folder)
            keep_for_report(study, simulation, level);
        if (before)
            scope_free(before->scope);
        before = series->known ? NULL : simulation;
        if (!before)
            scope_free(simulation->scope);
    }
    if (study->folder)
        explain_shortfalls(runs, series, before);
    write_so_far(study);
}

Convergence converge(Scope *scope, const YamlNode *root, bool in_time, int levels, Folder *folder)
{
    Scope *work = scope_child(scope);
    Study study = {run_set_new(work, case_read(work, root)), in_time, levels, .folder = folder};
    RunSet *runs = study.runs;
    mc_status status = attempt(runs->scope, solve_levels, &study);
    const char *message =
        status == MC_DONE ? NULL : text_format(scope, "%s", failure_message(runs->scope));
    if (folder && folder->claimed) {
        series_tell(work, &study.series);
        Report report = {folder, &runs->summary, runs->interrupted, fill_report, &study};
        message = report_conclude(scope, report, &status, message);
    }
    Convergence numbers = series_numbers(scope, &study.series);
    scope_free(work);
    if (message)
        fail(scope, status, "%s", message);
    if (folder)
        tell(scope, MC_NOTE, "the tables, the plot and report.html are in %s", folder->path);
    return numbers;
}
