#include "simulation/simulation.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/comm.h"
#include "base/text.h"
#include "fem/evaluate/breakpoints.h"
#include "fem/evaluate/initial_values.h"
#include "fem/evaluate/requirements.h"
#include "physics/physics.h"
#include "simulation/initialise.h"
#include "simulation/pacing.h"
#include "simulation/restart.h"

enum { USUAL_SNAPSHOTS = 100 };

static void vary(Settings *settings, Variation variation)
{
    Timing *timing = &settings->timing;
    EACH (span, timing->spans)
        span->step = ldexp(span->step, -variation.step_halvings);
    if (variation.tolerance_factor > 0) {
        settings->tolerance *= variation.tolerance_factor;
        timing->tolerance *= variation.tolerance_factor;
    }
    if (variation.tape)
        settings->kernels = KERNELS_TAPE;
}

static double *initial_values(Scope *scope, const YamlNode *root, const DofMap *dofmap)
{
    double *y = NEW(scope, double, dofmap->size);
    state_initial(scope, dofmap, (Instant){.load = 1}, y);
    for (int i = 0; i < dofmap->size; i++) {
        if (isfinite(y[i]))
            continue;
        const YamlNode *given =
            yaml_child(root, dofmap->problem->manufactured ? "exact" : "initial");
        const YamlNode *node = yaml_child(given, dofmap_space_of(dofmap, i)->field->name);
        reject(scope, (node ? node : root)->place,
               "the initial %s is not a finite number; give it a value at every node",
               dofmap_describe(scope, dofmap, i));
    }
    return y;
}

Simulation *simulation_new(Scope *scope, const YamlNode *root, Variation variation)
{
    Simulation *simulation = NEW(scope, Simulation, 1);
    *simulation = (Simulation){.scope = scope, .started = clock_seconds()};
    PhysicsCase *source = NEW(scope, PhysicsCase, 1);
    *source = physics_read(scope, root);
    Physics *physics = simulation->physics =
        physics_new(scope, source, (ParameterValues){0}, variation.refinements);
    solve_steady_steps(physics->fibre_steps, KERNELS_TAPE);
    physics_build(physics);
    simulation->setup = physics->setup;
    simulation->settings = settings_read(&simulation->setup);
    solve_steady_steps(physics->preload_steps, simulation->settings.kernels);
    vary(&simulation->settings, variation);
    pacing_apply(&simulation->setup);
    timing_prepare_problem(simulation->setup.problem, &simulation->settings.timing);
    OutputCase output = output_read(scope, root);
    simulation->probes = probe_table_new(physics, &output);

    const Problem *problem = simulation->setup.problem;
    const DofMap *dofmap = (variation.undivided ? dofmap_new : dofmap_partitioned)(scope, problem);
    requirements_check_input(scope, dofmap, simulation->settings.timing.end);
    simulation->start = initial_values(scope, root, dofmap);
    timing_check(scope, dofmap, &simulation->settings.timing);
    double reading = clock_seconds() - simulation->started;
    simulation->system = system_new(scope, dofmap, simulation->settings.kernels);
    probe_table_attach(simulation->probes, simulation->system);
    if (yaml_child(root, "start_from") && !variation.resumes)
        restart_take_state(scope, root, simulation->system, simulation->start);
    simulation->system->seconds[PHASE_SETUP] += reading;
    return simulation;
}

/* The next time that is due by `now`, or -1. */
static double next_due(Clock *clock, double now, double end)
{
    double due = fmin(time_rounded((double)clock->count * clock->interval), end);
    due = due > end * (1 - 1e-11) ? end : due;
    if (due > now * (1 + 1e-11) || clock->last >= now * (1 - 1e-11))
        return -1;
    clock->count++;
    if (clock->waits_for_step && clock->interval > 0)
        clock->count = (long)(now / clock->interval + 1e-9) + 1;
    clock->last = clock->waits_for_step ? now : due;
    return clock->last;
}

typedef struct {
    Simulation *simulation;
    Recorder *recorder;
    RequirementMonitor *monitor;
    double recorded; /* the time up to which all is written; -1 at first */
} March;

static void log_step(void *context, const StepRecord *record)
{
    const March *march = context;
    if (march->recorder)
        march->recorder->step(march->recorder, record);
    Simulation *simulation = march->simulation;
    simulation->interrupted =
        !tell_progress(simulation->scope, record->time, simulation->settings.timing.end);
    if (simulation->interrupted && record->step == 0)
        fail(simulation->scope, MC_FAILED, "interrupted at %.3g%% of the load", 100 * record->load);
}

static void add_row(March *march, double time)
{
    Simulation *simulation = march->simulation;
    int first = simulation->rows.count;
    probe_table_follow(simulation->probes, simulation->stepper, time);
    for (int i = 0; i < probe_table_columns(simulation->probes).count; i++)
        PUSH(simulation->scope, simulation->rows, 0);
    probe_table_evaluate(simulation->probes, time,
                         simulation->stepper->state_at(simulation->stepper, time),
                         simulation->rows.items + first);
    if (march->recorder)
        march->recorder->row(march->recorder, simulation->rows.items + first);
}

static void record(March *march, double end)
{
    Simulation *simulation = march->simulation;
    Stepper *stepper = simulation->stepper;
    Recorder *recorder = march->recorder;
    double start = clock_seconds(), time;
    while ((time = next_due(&simulation->row_clock, stepper->time, end)) >= 0)
        add_row(march, time);
    probe_table_follow(simulation->probes, stepper, stepper->time);
    while (recorder && recorder->fields &&
           (time = next_due(&simulation->snapshot_clock, stepper->time, end)) >= 0)
        recorder->fields(recorder, time, stepper->state_at(stepper, time));
    if (!requirement_monitor_is_idle(march->monitor))
        requirement_monitor_check(march->monitor, simulation_state(simulation));
    simulation->system->seconds[PHASE_OUTPUT] += clock_seconds() - start;
    march->recorded = stepper->time;
}

static void serialise(Simulation *simulation, Archive *archive)
{
    archive_numbers(archive, "last.row", &simulation->row_clock.last, 1);
    archive_numbers(archive, "last.fields", &simulation->snapshot_clock.last, 1);
    probe_table_serialise(simulation->probes, archive);
}

void simulation_save(Simulation *simulation, Archive *archive)
{
    stepper_save(simulation->stepper, archive);
    serialise(simulation, archive);
}

static void offer_checkpoint(const March *march, bool last)
{
    Simulation *simulation = march->simulation;
    if (march->recorder)
        march->recorder->checkpoint(march->recorder, last);
    if (!simulation->kept || simulation->stepper->time > simulation->keep_until)
        return;
    Archive archive = {scope_child(simulation->scope), simulation->system->dofmap,
                       .saved = simulation->kept};
    simulation_save(simulation, &archive);
    scope_free(archive.scope);
}

/* What was due by the checkpoint is not made again. */
static void pass_over(Clock *clock, double time)
{
    double last = clock->last;
    clock->last = -1;
    while (next_due(clock, time, INFINITY) >= 0)
        continue;
    clock->last = fmax(clock->last, last);
}

static Stepper *begin(Simulation *simulation)
{
    Scope *scope = simulation->scope;
    Timing *timing = &simulation->settings.timing;
    if (!simulation->resumed)
        return stepper_start(scope, simulation->solver, timing, simulation->start);
    Archive archive = {scope, simulation->system->dofmap, .restored = simulation->resumed};
    timing->start = simulation->resumed->time;
    serialise(simulation, &archive);
    pass_over(&simulation->row_clock, timing->start);
    pass_over(&simulation->snapshot_clock, timing->start);
    return stepper_resume(scope, simulation->solver, timing, &archive);
}

static void march_to_the_end(void *argument)
{
    March *march = argument;
    Simulation *simulation = march->simulation;
    const Settings *settings = &simulation->settings;
    Solver *solver = simulation->solver =
        solver_new(simulation->scope, simulation->system, settings->linear, settings->tolerance);
    solver->log = log_step;
    solver->context = march;
    Stepper *stepper = simulation->stepper = begin(simulation);
    record(march, settings->timing.end);
    while (stepper->time < settings->timing.end && !probe_table_ends_the_run(simulation->probes)) {
        if (simulation->interrupted)
            fail(simulation->scope, MC_FAILED, "interrupted at t = %.10g ms", stepper->time);
        stepper->advance(stepper);
        record(march, settings->timing.end);
        offer_checkpoint(march, false);
    }
    if (stepper->time < settings->timing.end)
        record(march, stepper->time);
    if (!march->recorder)
        return;
    offer_checkpoint(march, true);
    probe_table_save(simulation->probes, march->recorder->folder);
}

static void save_early_end(void *argument)
{
    March *march = argument;
    if (march->recorded == march->simulation->stepper->time)
        march->recorder->checkpoint(march->recorder, true);
}

/* A run that stops early ends its results with the last state that it accepted. That comes after
 * the checkpoint, so a resumed run drops it. */
static void record_early_end(void *argument)
{
    March *march = argument;
    record(march, march->simulation->stepper->time);
    probe_table_save(march->simulation->probes, march->recorder->folder);
}

void simulation_solve(Simulation *simulation, Recorder *recorder)
{
    const Settings *settings = &simulation->settings;
    Scope *scope = scope_child(simulation->scope);
    March march = {simulation, recorder, requirement_monitor_new(scope, simulation->system->dofmap),
                   -1};
    simulation->row_clock = (Clock){settings->rows_every, settings->rows_every == 0, .last = -1};
    simulation->snapshot_clock =
        settings->fields_every > 0
            ? (Clock){settings->fields_every, .last = -1}
            : (Clock){settings->timing.end / USUAL_SNAPSHOTS,
                      settings->timing.method != METHOD_ADAPTIVE, .last = -1};
    mc_status status = attempt(scope, march_to_the_end, &march);
    const char *message =
        status == MC_DONE ? NULL : text_format(simulation->scope, "%s", failure_message(scope));
    if (message && recorder && simulation->stepper) { /* the first failure is the one to report */
        if (attempt(scope, save_early_end, &march) != MC_DONE &&
            !strstr(message, failure_message(scope)))
            tell(scope, MC_WARNING, "%s", failure_message(scope));
        attempt(scope, record_early_end, &march);
    }
    scope_free(scope);
    if (message)
        fail(simulation->scope, status, "%s: %s", simulation->setup.root->place.file, message);
}

State simulation_state(Simulation *simulation)
{
    return simulation->stepper->state_at(simulation->stepper, simulation->stepper->time);
}

const double *simulation_last_row(const Simulation *simulation)
{
    return simulation->rows.items + simulation->rows.count -
           probe_table_columns(simulation->probes).count;
}
