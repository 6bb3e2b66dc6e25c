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
    Campaign *campaign = context;
    if (channel == MC_WARNING) {
        unsigned long wording = wording_of(line);
        for (int i = 0; i < campaign->earlier_warnings; i++)
            if (campaign->warnings[i] == wording)
                return;
        if (campaign->warning_count < WARNINGS_KEPT)
            campaign->warnings[campaign->warning_count++] = wording;
    }
    if (campaign->outer->message)
        campaign->outer->message(campaign->outer->context, channel, line);
}

static bool pass_on_progress(void *context, double time, double end)
{
    Campaign *campaign = context;
    const mc_listener *outer = campaign->outer;
    if (clock_seconds() < campaign->quiet_until)
        time = end = 0;
    campaign->interrupted |=
        ranks_any(outer->progress && !outer->progress(outer->context, time, end));
    return !campaign->interrupted;
}

Campaign *campaign_new(Scope *scope, const Node *root)
{
    Campaign *campaign = NEW(scope, Campaign, 1);
    mc_listener listener = {pass_on_message, pass_on_progress, campaign};
    *campaign = (Campaign){listening_scope(scope, listener), root,
                           .summary.started = clock_seconds(), .outer = scope_listener(scope)};
    return campaign;
}

static void loosen_if_needed(double *tolerance, double factor)
{
    if (factor > 0)
        *tolerance = fmax(*tolerance, fmin(*tolerance / factor, TIGHTEST_TOLERANCE));
}

Simulation *campaign_prepare(Campaign *campaign, Variation variation)
{
    campaign->earlier_warnings = campaign->warning_count;
    Simulation *simulation =
        simulation_new(scope_child(campaign->scope), campaign->root, variation);
    loosen_if_needed(&simulation->settings.tolerance, variation.tolerance_factor);
    loosen_if_needed(&simulation->settings.timing.tolerance, variation.tolerance_factor);
    return simulation;
}

static void solve(void *simulation)
{
    simulation_solve(simulation, NULL);
}

void campaign_solve(Campaign *campaign, Simulation *simulation)
{
    Scope *scope = campaign->scope;
    if (!tell_progress(scope, 0, 0))
        fail(scope, MC_FAILED, "%s: interrupted between two solves", campaign->root->place.file);
    mc_status status = attempt(scope, solve, simulation);
    summary_add_work(&campaign->summary, simulation);
    if (status != MC_DONE)
        fail(scope, status, "%s", failure_message(scope));
}
