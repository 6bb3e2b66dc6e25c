/* Advancing a simulation in time, and recording what falls due on the way. */
#include "simulation/simulation.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "base/times.h"
#include "solve/nonlinear/stability.h"
#include "solve/tuning.h"

/* Unless the case says how often, the fields are written this many times. */
enum { USUAL_SNAPSHOTS = 100 };

static void log_step(void *context, const StepRecord *record)
{
    Simulation *simulation = context;
    Recorder *recorder = simulation->recorder;
    if (recorder->step)
        recorder->step(recorder, record);
    simulation->latest_step = record->step;
    if (record->step == 0 && record->load < 1)
        tell(simulation->scope, MC_NOTE, "%.3g%% of the load, after %ld Newton iterations",
             100 * record->load, simulation->solver->newton_iterations);
    simulation->interrupted =
        !tell_progress(simulation->scope, record->time, simulation->settings.timing.end);
    if (simulation->interrupted && record->step == 0)
        fail(simulation->scope, MC_FAILED, "interrupted at %.3g%% of the load", 100 * record->load);
}

static void add_row(Simulation *simulation, double time)
{
    Stepper *stepper = simulation->stepper;
    int first = simulation->rows.count;
    probe_table_follow(simulation->probes, stepper, time);
    for (int i = 0; i < probe_table_columns(simulation->probes).count; i++)
        PUSH(simulation->run_scope, simulation->rows, 0);
    double *row = simulation->rows.items + first;
    probe_table_evaluate(simulation->probes, time, stepper->state_at(stepper, time), row);
    if (simulation->recorder->row)
        simulation->recorder->row(simulation->recorder, row);
}

/* All that is due by the end of the latest step, in a run that goes on to `end`. */
static void record(Simulation *simulation, double end)
{
    Stepper *stepper = simulation->stepper;
    Recorder *recorder = simulation->recorder;
    double start = clock_seconds(), now = stepper->time, due;
    while (schedule_next(&simulation->row_schedule, now, end, &due))
        add_row(simulation, due);
    probe_table_follow(simulation->probes, stepper, now);
    while (recorder->fields && schedule_next(&simulation->field_schedule, now, end, &due))
        recorder->fields(recorder, due, stepper->state_at(stepper, due));
    if (!requirement_monitor_is_idle(simulation->monitor))
        requirement_monitor_check(simulation->monitor, stepper->state_at(stepper, now));
    if (simulation->balances)
        balance_monitor_check(simulation->balances, stepper->state_at(stepper, now));
    simulation->system->seconds[PHASE_OUTPUT] += clock_seconds() - start;
    simulation->recorded = now;
}

/* Warns once. */
static void test_stability(Simulation *simulation)
{
    Solver *solver = simulation->solver;
    Stepper *stepper = simulation->stepper;
    double iterations = (double)solver->newton_iterations;
    if (!stability_is_tested(solver->system->dofmap) || isinf(simulation->stability_due) ||
        (iterations < simulation->stability_due && !simulation_has_ended(simulation)))
        return;
    simulation->stability_due =
        fmax(iterations + STABILITY_MIN_ITERATIONS, STABILITY_MIN_GROWTH * iterations);
    State state = stepper->state_at(stepper, stepper->time);
    state.instant.shift = 1 / simulation->latest_step;
    if (warn_if_unstable(solver, state))
        simulation->stability_due = INFINITY;
    solver_begin_record(solver); /* this work belongs to no step */
}

static void offer_checkpoint(const Simulation *simulation, bool last)
{
    if (simulation->recorder->checkpoint)
        simulation->recorder->checkpoint(simulation->recorder, last);
}

static void serialise_output(Simulation *simulation, Archive *archive)
{
    archive_numbers(archive, "last.row", &simulation->row_schedule.last, 1);
    archive_numbers(archive, "last.fields", &simulation->field_schedule.last, 1);
    probe_table_serialise(simulation->probes, archive);
}

void simulation_save(Simulation *simulation, Archive *archive)
{
    stepper_save(simulation->stepper, archive);
    serialise_output(simulation, archive);
}

static Stepper *resume(Simulation *simulation)
{
    Timing *timing = &simulation->settings.timing;
    Archive archive = {simulation->run_scope, simulation->system->dofmap,
                       .restored = simulation->resumed};
    timing->start = simulation->resumed->time;
    serialise_output(simulation, &archive);
    schedule_skip_to(&simulation->row_schedule, timing->start);
    schedule_skip_to(&simulation->field_schedule, timing->start);
    return stepper_resume(simulation->run_scope, simulation->solver, timing, &archive);
}

/* By default there is a row for each step, and fixed steps write fields only at their own ends. */
static void make_schedules(Simulation *simulation)
{
    const Settings *settings = &simulation->settings;
    simulation->row_schedule = schedule_new(settings->rows_every, settings->rows_every == 0);
    if (settings->fields_every > 0)
        simulation->field_schedule = schedule_new(settings->fields_every, false);
    else
        simulation->field_schedule = schedule_new(settings->timing.end / USUAL_SNAPSHOTS,
                                                  settings->timing.method != METHOD_ADAPTIVE);
}

void simulation_start(Simulation *simulation, Recorder *recorder)
{
    Scope *scope = simulation->run_scope;
    const Settings *settings = &simulation->settings;
    simulation->recorder = recorder ? recorder : NEW(scope, Recorder, 1);
    simulation->monitor = requirement_monitor_new(scope, simulation->system->dofmap);
    simulation->balances = balance_monitor_new(scope, simulation->system->dofmap);
    simulation->stability_due = STABILITY_MIN_ITERATIONS;
    make_schedules(simulation);
    Solver *solver = solver_new(scope, simulation->system, settings->linear, settings->tolerance);
    solver->log = log_step;
    solver->context = simulation;
    simulation->solver = solver;
    if (simulation->resumed)
        simulation->stepper = resume(simulation);
    else
        simulation->stepper = stepper_start(scope, solver, &settings->timing, simulation->start);
    simulation->time = simulation->stepper->time;
    record(simulation, settings->timing.end);
}

bool simulation_has_ended(const Simulation *simulation)
{
    return simulation->stepper->time >= simulation->settings.timing.end ||
           probe_table_ends_the_run(simulation->probes);
}

void simulation_advance_to(Simulation *simulation, double time)
{
    Stepper *stepper = simulation->stepper;
    if (time_before(time, simulation->time))
        fail(simulation->scope, MC_BAD_INPUT,
             "the run is at t = %.10g ms, and cannot go back to %.10g ms", simulation->time, time);
    while (time_before(stepper->time, time) && !simulation_has_ended(simulation)) {
        if (simulation->interrupted)
            fail(simulation->scope, MC_FAILED, "interrupted at t = %.10g ms", stepper->time);
        stepper->advance(stepper);
        simulation->time = fmin(time, stepper->time);
        record(simulation, simulation->settings.timing.end);
        test_stability(simulation);
        offer_checkpoint(simulation, false);
    }
    simulation->time = fmin(time, stepper->time);
}

typedef struct {
    Simulation *simulation;
    Recorder *recorder;
} WholeRun;

static void finish(const Simulation *simulation)
{
    if (simulation->recorder->finish)
        simulation->recorder->finish(simulation->recorder);
}

static void run_to_the_end(void *argument)
{
    const WholeRun *run = argument;
    Simulation *simulation = run->simulation;
    simulation_start(simulation, run->recorder);
    simulation_advance_to(simulation, INFINITY);
    if (simulation->time < simulation->settings.timing.end) /* an observer has ended it */
        record(simulation, simulation->time);
    offer_checkpoint(simulation, true);
    finish(simulation);
}

static void save_early_end(void *argument)
{
    const Simulation *simulation = argument;
    if (simulation->recorded == simulation->stepper->time)
        offer_checkpoint(simulation, true);
}

static void record_early_end(void *argument)
{
    Simulation *simulation = argument;
    record(simulation, simulation->stepper->time);
    finish(simulation);
}

/* A run that fails ends its results with the last state that it accepted. That comes after the
 * checkpoint, so a resumed run drops it. The first failure stays the one to report. */
static void salvage(Simulation *simulation, const char *failure)
{
    Scope *scope = simulation->scope;
    if (attempt(scope, save_early_end, simulation) != MC_DONE &&
        !text_equal(failure, failure_message(scope)))
        tell(scope, MC_WARNING, "%s", failure_message(scope));
    attempt(scope, record_early_end, simulation);
}

void simulation_solve(Simulation *simulation, Recorder *recorder)
{
    Scope *scope = simulation->scope;
    mc_status status = attempt(scope, run_to_the_end, &(WholeRun){simulation, recorder});
    if (status == MC_DONE)
        return;
    const char *failure = text_format(scope, "%s", failure_message(scope));
    if (recorder && recorder->finish && simulation->stepper)
        salvage(simulation, failure);
    const char *prefix = text_format(scope, "%s:", case_file_name(simulation->source));
    if (strncmp(failure, prefix, strlen(prefix)) == 0)
        fail(scope, status, "%s", failure);
    fail(scope, status, "%s %s", prefix, failure);
}

State simulation_state(Simulation *simulation)
{
    return simulation->stepper->state_at(simulation->stepper, simulation->time);
}

const double *simulation_last_row(const Simulation *simulation)
{
    int columns = probe_table_columns(simulation->probes).count;
    return simulation->rows.items + simulation->rows.count - columns;
}
