#include "commands/run.h"

#include <math.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/comm.h"
#include "base/text.h"
#include "commands/describe.h"
#include "io/table/table.h"
#include "physics/fibres/fibres.h"
#include "report/report.h"
#include "report/simulation_report.h"
#include "simulation/checkpoint_file.h"
#include "simulation/restart.h"

/* Unless the case says when, a checkpoint waits this many seconds, and this many times as long as
 * the last one took. */
static const double CHECKPOINT_SECONDS = 10, CHECKPOINT_PATIENCE = 50;

static const char *const step_columns[] = {
    "time", "step", "order", "newton_iterations", "linear_iterations", "load", "residual"};

typedef struct {
    Recorder recorder;
    Scope *scope;
    Folder *folder;
    const Case *source;
    Simulation *simulation;
    Summary earlier; /* the work before it was resumed */
    Table *probes, *steps;
    Snapshots *snapshots; /* NULL with no mesh */
    double saved_time;    /* of the latest checkpoint; -1 before the first */
    double next_save;     /* on the clock */
} Run;

static void write_row(Recorder *recorder, const double *row)
{
    table_append(((Run *)recorder)->probes, row);
}

static void write_step(Recorder *recorder, const StepRecord *record)
{
    double row[COUNT(step_columns) + NORMS_KEPT] = {record->time,
                                                    record->step,
                                                    record->order,
                                                    record->newton_iterations,
                                                    record->linear_iterations,
                                                    record->load,
                                                    record->last_norm};
    for (int i = 0; i < NORMS_KEPT; i++)
        row[COUNT(step_columns) + i] = i < record->norm_count ? record->norms[i] : NAN;
    table_append(((Run *)recorder)->steps, row);
}

static void write_fields(Recorder *recorder, double time, State state)
{
    snapshots_append(((Run *)recorder)->snapshots, time, state);
}

static void write_observers(Recorder *recorder)
{
    const Run *run = (Run *)recorder;
    probe_table_save(run->simulation->probes, run->folder->path);
}

static Summary summary_of(const Run *run)
{
    Summary summary = run->earlier;
    summary_describe(&summary, run->simulation);
    summary_add_work(&summary, run->simulation);
    return summary;
}

/* The other files reach the disk first, so that they always hold what a checkpoint says. */
static void save(Run *run)
{
    Simulation *simulation = run->simulation;
    double start = clock_seconds();
    Scope *scope = scope_child(run->scope);
    Archive archive = {scope, simulation->system->dofmap, .saved = checkpoint_new(scope)};
    archive.saved->is_for_file = true;
    simulation_save(simulation, &archive);
    if (comm_is_root())
        restart_describe(&archive);
    Summary summary = summary_of(run);
    summary_serialise(&summary, &archive);
    archive_numbers(&archive, "run.end", &simulation->settings.timing.end, 1);
    table_mark(run->probes, checkpoint_reserve(archive.saved, "files.probes", TABLE_MARK));
    table_mark(run->steps, checkpoint_reserve(archive.saved, "files.steps", TABLE_MARK));
    if (run->snapshots)
        field_file_mark(run->snapshots->file,
                        checkpoint_reserve(archive.saved, "files.fields", FIELD_FILE_MARK));
    checkpoint_file_write(scope,
                          (SavedRun){archive.saved, run->folder->fingerprint.model, MC_VERSION},
                          folder_file(scope, run->folder, CHECKPOINT_NAME));
    scope_free(scope);
    double now = clock_seconds();
    run->saved_time = simulation->stepper->time;
    run->next_save = now + fmax(CHECKPOINT_SECONDS, CHECKPOINT_PATIENCE * (now - start));
    simulation->system->seconds[PHASE_OUTPUT] += now - start;
}

static void offer_checkpoint(Recorder *recorder, bool last)
{
    Run *run = (Run *)recorder;
    double time = run->simulation->stepper->time;
    double every = run->simulation->settings.checkpoint_every;
    bool due = every > 0 ? intervals_passed(time, every) > intervals_passed(run->saved_time, every)
                         : comm_any(comm_is_root() && clock_seconds() >= run->next_save);
    if (time > run->saved_time && (due || last))
        save(run);
}

static TextList names_of_steps(Scope *scope)
{
    TextList names = {0};
    for (int i = 0; i < COUNT(step_columns); i++)
        PUSH(scope, names, step_columns[i]);
    for (int i = 0; i < NORMS_KEPT; i++)
        PUSH(scope, names, text_format(scope, "residual_%d", i));
    return names;
}

static void create_files(Run *run)
{
    Scope *scope = run->scope;
    const Folder *folder = run->folder;
    run->steps =
        table_create(scope, folder_file(scope, folder, "steps.csv"), names_of_steps(scope));
    run->probes = table_create(scope, folder_file(scope, folder, "probes.csv"),
                               probe_table_columns(run->simulation->probes));
    if (run->snapshots)
        run->snapshots->file = field_file_create(
            scope, folder_file(scope, folder, "fields.e"), run->snapshots->mesh,
            column_names(run->simulation->scope, run->snapshots->quantities.columns));
}

static void restore_row(void *context, const double *row)
{
    Simulation *simulation = context;
    for (int i = 0; i < probe_table_columns(simulation->probes).count; i++)
        PUSH(simulation->run_scope, simulation->rows, row[i]);
}

static const double *saved_numbers(const Checkpoint *checkpoint, const char *name, int count)
{
    RealList numbers = checkpoint_find(checkpoint, name);
    if (numbers.count != count)
        reject(checkpoint->scope, checkpoint->place, "this lacks '%s'; solve from the start", name);
    return numbers.items;
}

static void require_time_left(const Run *run, const Checkpoint *checkpoint)
{
    const Input *given = run->source->physics.common.end;
    double end = run->simulation->settings.timing.end;
    bool was_complete = end == checkpoint->time && end == *saved_numbers(checkpoint, "run.end", 1);
    if (given && end <= checkpoint->time && !was_complete)
        reject(run->scope, given->place,
               "the run to be resumed has reached t = %.10g ms; give a later end",
               checkpoint->time);
}

/* Everything is checked, and nothing changed. */
static void reopen_files(Run *run)
{
    Scope *scope = run->scope;
    const Folder *folder = run->folder;
    Simulation *simulation = run->simulation;
    const DofMap *dofmap = simulation->system->dofmap;
    const Checkpoint *checkpoint = simulation->resumed = restart_read(
        scope, folder->path, case_file_name(folder->source), folder->fingerprint.model, dofmap);
    require_time_left(run, checkpoint);
    summary_serialise(&run->earlier, &(Archive){scope, dofmap, .restored = checkpoint});
    run->saved_time = checkpoint->time;
    run->steps = table_reopen(scope, folder_file(scope, folder, "steps.csv"), names_of_steps(scope),
                              saved_numbers(checkpoint, "files.steps", TABLE_MARK), NULL, NULL);
    run->probes = table_reopen(
        scope, folder_file(scope, folder, "probes.csv"), probe_table_columns(simulation->probes),
        saved_numbers(checkpoint, "files.probes", TABLE_MARK), restore_row, simulation);
    if (run->snapshots)
        run->snapshots->file = field_file_reopen(
            scope, folder_file(scope, folder, "fields.e"), run->snapshots->mesh,
            column_names(run->simulation->scope, run->snapshots->quantities.columns),
            saved_numbers(checkpoint, "files.fields", FIELD_FILE_MARK));
}

/* What was written after the checkpoint is written again. */
static void rewind_files(const Run *run)
{
    if (comm_is_root())
        unlink(folder_file(run->scope, run->folder, REPORT_NAME));
    table_rewind(run->steps);
    table_rewind(run->probes);
    if (run->snapshots)
        field_file_rewind(run->snapshots->file);
}

static void solve(void *argument)
{
    Run *run = argument;
    if (run->folder->continues)
        rewind_files(run);
    else
        create_files(run);
    simulation_solve(run->simulation, &run->recorder);
}

static void prepare(Run *run)
{
    Scope *scope = run->scope;
    Folder *folder = run->folder;
    bool resumes = folder->resume && access(folder_file(scope, folder, CHECKPOINT_NAME), F_OK) == 0;
    Simulation *simulation = run->simulation =
        simulation_new(scope, run->source, (Variation){.resumes = resumes});
    const DofMap *dofmap = simulation->system->dofmap;
    tell(scope, MC_NOTE, "%d cells, %ld unknowns (%ld shared)%s",
         dofmap->problem->mesh->cells.count, dofmap->total_size, dofmap->total_global,
         comm_size() == 1    ? ""
         : dofmap->partition ? text_format(scope, ", on %d ranks", comm_size())
                             : ", too few to divide among the ranks");
    run->earlier.started = simulation->started;
    run->next_save = clock_seconds() + CHECKPOINT_SECONDS;
    if (dofmap->problem->mesh->dimension) {
        Value fibre;
        run->snapshots = snapshots_new(
            scope, dofmap, fibres_vary(&simulation->physics->setup, &fibre) ? &fibre : NULL);
        run->recorder.fields = write_fields;
    }
    folder_claim(folder);
    if (folder->continues != resumes)
        fail(scope, MC_FAILED, "%s: another run has just changed this; try again", folder->path);
    if (resumes) {
        reopen_files(run);
        tell(scope, MC_NOTE, "resuming at t = %.10g ms", run->saved_time);
    } else if (folder->resume) {
        tell(scope, MC_NOTE, "%s has no checkpoint, so the run starts at t = 0", folder->path);
    }
}

static void fill_report(Page *page, void *context)
{
    const Run *run = context;
    report_run(page, run->folder, run->simulation, run->snapshots,
               describe_simulation_as_lines(page->scope, run->simulation));
}

void run_case(Scope *scope, const Case *source, Folder *folder)
{
    Run run = {.recorder = {.step = write_step,
                            .row = write_row,
                            .checkpoint = offer_checkpoint,
                            .finish = write_observers},
               .scope = scope,
               .folder = folder,
               .source = source,
               .saved_time = -1};
    prepare(&run);
    Summary summary = summary_of(&run);
    summary_begin(scope, &summary, folder);
    mc_status status = attempt(scope, solve, &run);
    summary = summary_of(&run);
    const char *message =
        status == MC_DONE ? NULL : text_format(scope, "%s", failure_message(scope));
    Report report = {folder, &summary, run.simulation->interrupted, fill_report, &run};
    message = report_conclude(scope, report, &status, message);
    if (message && run.saved_time > 0)
        tell(scope, MC_NOTE, "--resume would go on from t = %.10g ms", run.saved_time);
    if (message)
        fail(scope, status, "%s", message);
    tell(scope, MC_NOTE, "done in %ld step%s and %.3g s; the results and report.html are in %s",
         summary.steps, summary.steps == 1 ? "" : "s", clock_seconds() - summary.started,
         folder->path);
}
