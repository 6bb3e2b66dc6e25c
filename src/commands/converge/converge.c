#include "commands/converge/converge.h"

#include <math.h>

#include "base/text.h"
#include "case/mesh/mesh_case.h"
#include "commands/converge/levels_report.h"
#include "commands/converge/rate_diagnosis.h"
#include "report/report.h"
#include "report/simulation_report.h"

typedef struct {
    RunSet *runs;
    bool in_time;
    int level_count;
    Folder *folder;
    double first_h; /* halved by rule, so that the plot has the rates of the table on any mesh */
    Levels levels;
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
static void require_room(const Study *study, double room, const Input *section, const char *limit)
{
    int max = 1 + (int)fmax(0, floor(room + 1e-9));
    if (study->level_count > max)
        reject(study->runs->scope, section->key_place,
               "%d levels would need %s; ask for at most %d", study->level_count, limit, max);
}

static void check_space(const Study *study, const Mesh *mesh)
{
    Scope *scope = study->runs->scope;
    const Case *source = study->runs->source;
    if (!source->physics.mesh)
        reject(scope, source->physics.common.place, "the case has no mesh to refine; use --time");
    require_room(study, log2((double)MAX_CELLS / mesh->cells.count) / mesh->dimension,
                 source->physics.mesh->section,
                 text_format(scope, "more than %d cells", MAX_CELLS));
}

static void check_time(const Study *study, const Timing *timing)
{
    Scope *scope = study->runs->scope;
    const Case *source = study->runs->source;
    const Input *section = source->settings.time.section;
    if (!section)
        reject(scope, source->physics.common.place,
               "the case is steady, so it has no step to refine; use --space, or add 'time'");
    if (timing->method == METHOD_ADAPTIVE) {
        require_room(study, log10(timing->tolerance / TIGHTEST_TOLERANCE), section,
                     text_format(scope, "a tolerance below %g", TIGHTEST_TOLERANCE));
        return;
    }
    if (timing->target_iterations)
        reject(scope, source->settings.time.iterations->key_place,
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

static Refined what_is_refined(bool in_time, Method method)
{
    if (!in_time)
        return REFINED_MESH;
    return method == METHOD_ADAPTIVE ? REFINED_TOLERANCE : REFINED_STEP;
}

/* Learns from the first level what the study is, and whether it can be made. */
static void begin(Study *study, const Simulation *first)
{
    Scope *scope = study->runs->scope;
    const Timing *timing = &first->settings.timing;
    const Problem *problem = first->physics->setup.problem;
    Levels *levels = &study->levels;
    *levels = (Levels){.refined = what_is_refined(study->in_time, timing->method),
                       .known = solution_is_known(problem),
                       .method = timing->method,
                       .end = timing->end};
    if (study->in_time)
        check_time(study, timing);
    else
        check_space(study, problem->mesh);

    study->first_h = problem->mesh->dimension ? max_diameter(problem->mesh) : NAN;
    int min = levels->known ? 1 : 2;
    if (study->level_count < min)
        reject(scope, study->runs->source->physics.common.place, "%s; ask for at least %d",
               levels->known
                   ? "there are no levels to solve"
                   : "with no 'exact' or 'reference', levels are compared with each other",
               min);
    TextList names = probe_table_columns(first->probes);
    for (int column = 1; column < names.count; column++)
        PUSH(scope, levels->quantities, text_format(scope, "%s", names.items[column]));
}

static Level measure(const Study *study, Simulation *simulation, Simulation *before)
{
    Scope *scope = study->runs->scope;
    const Settings *settings = &simulation->settings;
    const Levels *levels = &study->levels;
    return (Level){.h = ldexp(study->first_h, study->in_time ? 0 : -levels->all.count),
                   .step = max_step(&settings->timing),
                   .tolerance = levels->method == METHOD_ADAPTIVE ? settings->timing.tolerance
                                                                  : settings->tolerance,
                   .dofs = simulation->system->dofmap->total_size,
                   .steps = simulation->solver->steps,
                   .norms = levels->known ? norms_of_error(scope, simulation)
                                          : norms_of_difference(scope, simulation, before),
                   .values = scope_copy(scope, simulation_last_row(simulation) + 1,
                                        (size_t)levels->quantities.count, sizeof(double))};
}

/* So that the files are true even if the process is killed. */
static void write_so_far(const Study *study)
{
    if (!study->folder)
        return;
    summary_begin(study->runs->scope, &study->runs->summary, study->folder);
    levels_write(study->runs->scope, &study->levels, study->folder->path);
}

static void keep_for_report(Study *study, Simulation *simulation, int level)
{
    Scope *scope = study->runs->scope;
    Curve model = {text_format(scope, "level %d", level), .family = level};
    TraceList traces = report_traces(scope, simulation, model);
    if (study->levels.method != METHOD_STEADY)
        EACH (trace, traces)
            PUSH(scope, study->traces, *trace);
    if (level == study->level_count - 1)
        study->pictures = report_last_state(scope, simulation);
}

static void fill_report(Page *page, void *context)
{
    const Study *study = context;
    Scope *scope = page->scope;
    PUSH(scope, page->figures,
         (Figure){"levels", text_format(scope, "%d", study->levels.all.count)});
    page_add(page, "Rates", levels_html(scope, &study->levels));
    Html html = {.scope = scope};
    traces_emit(&html, study->traces);
    page_add(page, "Traces", html_text(&html));
    page_add(page, "Fields of the finest level", study->pictures);
}

static void solve_levels(void *argument)
{
    Study *study = argument;
    RunSet *runs = study->runs;
    Levels *levels = &study->levels;
    Simulation *before = NULL;
    /* The first level is built even if none is asked for, since it tells how many are needed. */
    int count = study->level_count > 0 ? study->level_count : 1;
    for (int level = 0; level < count; level++) {
        Simulation *simulation = run_set_prepare(runs, level_variation(levels, level));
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
        PUSH(runs->scope, levels->all, measure(study, simulation, before));
        write_so_far(study);
        if (study->folder)
            keep_for_report(study, simulation, level);
        if (before)
            scope_free(before->scope);
        before = levels->known ? NULL : simulation;
        if (!before)
            scope_free(simulation->scope);
    }
    if (study->folder)
        explain_shortfalls(runs, levels, before);
    write_so_far(study);
}

Numbers converge(Scope *scope, const Case *source, bool in_time, int level_count, Folder *folder)
{
    Scope *work = scope_child(scope);
    Study study = {.runs = run_set_new(work, source),
                   .in_time = in_time,
                   .level_count = level_count,
                   .folder = folder};
    RunSet *runs = study.runs;
    mc_status status = attempt(runs->scope, solve_levels, &study);
    const char *message =
        status == MC_DONE ? NULL : text_format(scope, "%s", failure_message(runs->scope));
    if (folder && folder->claimed) {
        levels_tell(work, &study.levels);
        Report report = {folder, &runs->summary, runs->interrupted, fill_report, &study};
        message = report_conclude(scope, report, &status, message);
    }
    Numbers numbers = levels_numbers(scope, &study.levels);
    scope_free(work);
    if (message)
        fail(scope, status, "%s", message);
    if (folder)
        tell(scope, MC_NOTE, "the tables, the plot and report.html are in %s", folder->path);
    return numbers;
}
