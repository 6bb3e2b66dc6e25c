#include "study/simulation.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "fem/conditions.h"
#include "fem/state.h"
#include "io/output.h"
#include "io/table.h"
#include "physics/fibres.h"
#include "physics/physics.h"
#include "solve/events.h"
#include "study/pacing.h"
#include "study/snapshots.h"
#include "study/summary.h"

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

static void require_finite_start(Scope *scope, const Node *root, const Layout *layout)
{
    scope = scope_child(scope);
    double *y = NEW(scope, double, layout->size);
    state_initial(scope, layout, (Instant){.load = 1}, y);
    for (int i = 0; i < layout->size; i++) {
        if (isfinite(y[i]))
            continue;
        const Node *given = node_child(root, layout->problem->manufactured ? "exact" : "initial");
        const Node *node = node_child(given, layout_space_of(layout, i)->field->name);
        reject(scope, (node ? node : root)->place,
               "the initial %s is not a finite number; give it a value at every node",
               layout_describe(scope, layout, i));
    }
    scope_free(scope);
}

Simulation *simulation_new(Scope *scope, const Node *root, Variation variation)
{
    Simulation *simulation = NEW(scope, Simulation, 1);
    *simulation = (Simulation){.scope = scope, .started = clock_seconds()};
    simulation->setup = physics_build(scope, root, variation.refinements);
    simulation->settings = settings_read(&simulation->setup);
    vary(&simulation->settings, variation);
    pacing_apply(&simulation->setup);
    simulation->columns = columns_read(&simulation->setup);

    const Problem *problem = simulation->setup.problem;
    const Layout *layout = layout_new(scope, problem);
    conditions_check_input(scope, layout, simulation->settings.timing.end);
    require_finite_start(scope, root, layout);
    timing_check(scope, problem, &simulation->settings.timing);
    double reading = clock_seconds() - simulation->started;
    simulation->system = system_new(scope, layout, simulation->settings.kernels);
    columns_attach(simulation->columns, simulation->system);
    simulation->system->seconds[PHASE_SETUP] += reading;
    return simulation;
}

/* Says when something is next to be written: at multiples of an interval, and at the end. */
typedef struct {
    double interval;
    bool waits_for_step; /* it takes the first end of a step from each multiple on */
    long count;
    double last; /* -1 at first */
} Clock;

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
    const char *folder;
    Table *probes, *steps; /* these three are NULL without a folder */
    Snapshots *snapshots;
    Watch *watch;
    Clock row_clock, snapshot_clock;
} March;

static void log_step(void *context, const StepRecord *record)
{
    const March *march = context;
    double row[7 + NORMS_KEPT] = {record->time,
                                  record->step,
                                  record->order,
                                  record->newton_iterations,
                                  record->linear_iterations,
                                  record->load,
                                  record->last_norm};
    for (int i = 0; i < NORMS_KEPT; i++)
        row[7 + i] = i < record->norm_count ? record->norms[i] : NAN;
    if (march->steps)
        table_append(march->steps, row);
    Simulation *simulation = march->simulation;
    simulation->interrupted =
        !tell_progress(simulation->scope, record->time, simulation->settings.timing.end);
    if (simulation->interrupted && record->step == 0)
        fail(simulation->scope, MC_FAILED, "interrupted at %.3g%% of the load", 100 * record->load);
}

static void open_files(Scope *scope, March *march)
{
    static const char *const step_columns[] = {
        "time", "step", "order", "newton_iterations", "linear_iterations", "load", "residual"};
    Simulation *simulation = march->simulation;
    TextList names = {0};
    for (int i = 0; i < COUNT(step_columns); i++)
        PUSH(scope, names, step_columns[i]);
    for (int i = 0; i < NORMS_KEPT; i++)
        PUSH(scope, names, text_format(scope, "residual_%d", i));
    march->steps = table_create(scope, text_format(scope, "%s/steps.csv", march->folder), names);
    march->probes = table_create(scope, text_format(scope, "%s/probes.csv", march->folder),
                                 columns_names(simulation->columns));
    if (!simulation->setup.problem->mesh->dimension)
        return;
    Value fibre;
    march->snapshots = snapshots_create(scope, simulation->system->layout,
                                        fibres_vary(&simulation->setup, &fibre) ? &fibre : NULL,
                                        text_format(scope, "%s/fields.e", march->folder));
}

static void add_row(March *march, double time)
{
    Simulation *simulation = march->simulation;
    int first = simulation->rows.count;
    columns_follow(simulation->columns, simulation->stepper, time);
    for (int i = 0; i < columns_names(simulation->columns).count; i++)
        PUSH(simulation->scope, simulation->rows, 0);
    columns_evaluate(simulation->columns, time,
                     simulation->stepper->state_at(simulation->stepper, time),
                     simulation->rows.items + first);
    if (march->probes)
        table_append(march->probes, simulation->rows.items + first);
}

static void record(March *march, double end)
{
    Simulation *simulation = march->simulation;
    Stepper *stepper = simulation->stepper;
    double start = clock_seconds(), time;
    while ((time = next_due(&march->row_clock, stepper->time, end)) >= 0)
        add_row(march, time);
    columns_follow(simulation->columns, stepper, stepper->time);
    while (march->snapshots && (time = next_due(&march->snapshot_clock, stepper->time, end)) >= 0)
        snapshots_append(march->snapshots, time, stepper->state_at(stepper, time));
    if (!watch_is_idle(march->watch))
        watch_state(march->watch, simulation_state(simulation));
    simulation->system->seconds[PHASE_OUTPUT] += clock_seconds() - start;
}

static void keep_checkpoint(Simulation *simulation)
{
    if (!simulation->kept || simulation->stepper->time > simulation->keep_until)
        return;
    Memory memory = {scope_child(simulation->scope), simulation->system->layout,
                     .saved = simulation->kept};
    stepper_save(simulation->stepper, &memory);
    columns_remember(simulation->columns, &memory);
    scope_free(memory.scope);
}

/* The rows before a checkpoint are not made again. */
static Stepper *begin(March *march)
{
    Simulation *simulation = march->simulation;
    Timing *timing = &simulation->settings.timing;
    const Checkpoint *resumed = simulation->resumed;
    const Layout *layout = simulation->system->layout;
    if (!resumed) {
        double *y = NEW(simulation->scope, double, layout->size);
        state_initial(simulation->scope, layout, (Instant){.load = 1}, y);
        return stepper_start(simulation->scope, simulation->solver, timing, y);
    }
    timing->start = resumed->time;
    Clock *clocks[] = {&march->row_clock, &march->snapshot_clock};
    for (int i = 0; i < COUNT(clocks); i++)
        while (next_due(clocks[i], timing->start, timing->end) >= 0)
            continue;
    Memory memory = {simulation->scope, layout, .recalled = resumed};
    columns_remember(simulation->columns, &memory);
    return stepper_resume(simulation->scope, simulation->solver, timing, &memory);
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
    Stepper *stepper = simulation->stepper = begin(march);
    record(march, settings->timing.end);
    while (stepper->time < settings->timing.end) {
        if (simulation->interrupted)
            fail(simulation->scope, MC_FAILED, "interrupted at t = %.10g ms", stepper->time);
        stepper->advance(stepper);
        record(march, settings->timing.end);
        keep_checkpoint(simulation);
    }
    if (march->folder)
        columns_save(simulation->columns, march->folder);
}

/* A run that stops early ends its results with the last state that it accepted. */
static void record_early_end(void *argument)
{
    March *march = argument;
    record(march, march->simulation->stepper->time);
    columns_save(march->simulation->columns, march->folder);
}

void simulation_solve(Simulation *simulation, const char *folder)
{
    const Settings *settings = &simulation->settings;
    Scope *scope = scope_child(simulation->scope);
    March march = {.simulation = simulation,
                   .folder = folder,
                   .watch = watch_new(scope, simulation->system->layout),
                   .row_clock = {settings->rows_every, settings->rows_every == 0, .last = -1},
                   .snapshot_clock = {settings->fields_every, .last = -1}};
    if (settings->fields_every == 0)
        march.snapshot_clock = (Clock){settings->timing.end / USUAL_SNAPSHOTS,
                                       settings->timing.method != METHOD_ADAPTIVE, .last = -1};
    if (folder) {
        output_make_folder(scope, folder);
        summary_write(simulation, folder, "interrupted", "the run has not ended");
        open_files(scope, &march);
    }
    mc_status status = attempt(scope, march_to_the_end, &march);
    const char *message =
        status == MC_DONE ? NULL : text_format(simulation->scope, "%s", failure_message(scope));
    if (message && folder && simulation->stepper)
        attempt(scope, record_early_end, &march); /* the first failure is the one to report */
    scope_free(scope);
    if (folder)
        summary_write(simulation, folder, summary_status(message, simulation->interrupted),
                      message);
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
           columns_names(simulation->columns).count;
}
