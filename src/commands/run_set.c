#include "commands/run_set.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/comm.h"

/* A hash that passes over numbers, since a warning's point and time move from solve to solve. */
static unsigned long wording_of(const char *line)
{
    unsigned long hash = 0;
    for (; *line; line++)
        if (!strchr("0123456789.e+-", *line))
            hash = hash * 1000003 + (unsigned char)*line;
    return hash;
}

static void pass_on_message(void *context, mc_channel channel, const char *line)
{
    RunSet *runs = context;
    if (channel == MC_WARNING) {
        unsigned long wording = wording_of(line);
        for (int i = 0; i < runs->earlier_warnings; i++)
            if (runs->warnings[i] == wording)
                return;
        if (runs->warning_count < WARNINGS_KEPT)
            runs->warnings[runs->warning_count++] = wording;
    }
    if (runs->outer->message)
        runs->outer->message(runs->outer->context, channel, line);
}

static bool pass_on_progress(void *context, double time, double end)
{
    RunSet *runs = context;
    const mc_listener *outer = runs->outer;
    if (clock_seconds() < runs->quiet_until)
        time = end = 0;
    runs->interrupted |= comm_any(outer->progress && !outer->progress(outer->context, time, end));
    return !runs->interrupted;
}

RunSet *run_set_new(Scope *scope, const Case *source)
{
    RunSet *runs = NEW(scope, RunSet, 1);
    mc_listener listener = {pass_on_message, pass_on_progress, runs};
    *runs = (RunSet){listening_scope(scope, listener), source, .summary.started = clock_seconds(),
                     .outer = scope_listener(scope)};
    return runs;
}

static void loosen_if_needed(double *tolerance, double factor)
{
    if (factor > 0)
        *tolerance = fmax(*tolerance, fmin(*tolerance / factor, TIGHTEST_TOLERANCE));
}

void run_set_begin_run(RunSet *runs)
{
    runs->earlier_warnings = runs->warning_count;
}

Simulation *run_set_prepare(RunSet *runs, Variation variation)
{
    run_set_begin_run(runs);
    Simulation *simulation = simulation_new(scope_child(runs->scope), runs->source, variation);
    loosen_if_needed(&simulation->settings.tolerance, variation.tolerance_factor);
    loosen_if_needed(&simulation->settings.timing.tolerance, variation.tolerance_factor);
    return simulation;
}

typedef struct {
    Simulation *simulation;
    Recorder *recorder;
} Solve;

static void solve(void *argument)
{
    const Solve *call = argument;
    simulation_solve(call->simulation, call->recorder);
}

void run_set_solve(RunSet *runs, Simulation *simulation, Recorder *recorder)
{
    Scope *scope = runs->scope;
    if (!tell_progress(scope, 0, 0))
        fail(scope, MC_FAILED, "%s: interrupted between two solves", case_file_name(runs->source));
    mc_status status = attempt(scope, solve, &(Solve){simulation, recorder});
    summary_add_work(&runs->summary, simulation);
    if (status != MC_DONE)
        fail(scope, status, "%s", failure_message(scope));
}
