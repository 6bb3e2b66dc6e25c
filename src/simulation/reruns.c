#include "simulation/reruns.h"

#include <string.h>

#include "base/times.h"
#include "fem/evaluate/influence.h"

/* A state that no parameter has touched, and the formulas that led to it. */
typedef struct {
    double
        until; /* the onset of the run that kept it; the state is that of the last step by then */
    ExprList formulas;
    Checkpoint *checkpoint;
} SharedState;

struct Reruns {
    Recorder recorder;
    Scope *scope;
    const Case *source;
    ParameterValues values; /* for the next build: free, unless an earlier build has fixed them */
    int builds;
    Scope *build_scope; /* of the rest */
    Simulation *simulation;
    LIST(SharedState) shared;
    bool keeping; /* the run in hand is filling in the last of those */
};

static void keep_state(Recorder *recorder, bool last)
{
    Reruns *reruns = (Reruns *)recorder;
    Simulation *simulation = reruns->simulation;
    if (!reruns->keeping || last || simulation_has_ended(simulation))
        return;
    const SharedState *state = &reruns->shared.items[reruns->shared.count - 1];
    if (time_before(state->until, simulation->stepper->time))
        return;
    Archive archive = {scope_child(simulation->run_scope), simulation->system->dofmap,
                       .saved = state->checkpoint};
    simulation_save(simulation, &archive);
    scope_free(archive.scope);
}

Reruns *reruns_new(Scope *scope, const Case *source, TextList parameters)
{
    Reruns *reruns = NEW(scope, Reruns, 1);
    *reruns = (Reruns){.recorder = {.checkpoint = keep_state}, .scope = scope, .source = source};
    EACH (name, parameters)
        PUSH(scope, reruns->values, (ParameterValue){.name = *name, .free = true});
    return reruns;
}

static void build(void *argument)
{
    Reruns *reruns = argument;
    scope_free(reruns->build_scope);
    *reruns = (Reruns){.recorder = reruns->recorder,
                       .scope = reruns->scope,
                       .source = reruns->source,
                       .values = reruns->values,
                       .builds = reruns->builds + 1};
    reruns->build_scope = scope_child(reruns->scope);
    reruns->simulation =
        simulation_new(reruns->build_scope, reruns->source, (Variation){.values = reruns->values});
}

/* A formula may need a plain number where the build cannot fix one, as for the index of a vector.
 * So a case that is refused is tried with numbers alone, which also gives the message of `run`. */
static void build_as_free_as_possible(Reruns *reruns)
{
    bool any_free = false;
    EACH (value, reruns->values)
        any_free |= value->free;
    mc_status status = attempt(reruns->scope, build, reruns);
    if (status == MC_BAD_INPUT && any_free) {
        EACH (value, reruns->values)
            value->free = false;
        build(reruns);
    } else if (status != MC_DONE) {
        fail(reruns->scope, status, "%s", failure_message(reruns->scope));
    }
    for (int i = 0; i < reruns->values.count; i++)
        if (reruns->simulation->variation.values.items[i].fixed)
            reruns->values.items[i].free = false;
}

static bool needs_build(const Reruns *reruns, const double *values)
{
    for (int i = 0; i < reruns->values.count; i++)
        if (!reruns->values.items[i].free && reruns->values.items[i].value != values[i])
            return true;
    return !reruns->simulation;
}

/* 0 if no parameter is free, as every run then has a build of its own. */
static double onset_of(const Reruns *reruns)
{
    const Simulation *simulation = reruns->simulation;
    ExprList symbols = {0};
    for (int i = 0; i < reruns->values.count; i++)
        if (reruns->values.items[i].free)
            PUSH(simulation->run_scope, symbols, simulation->physics->setup.value_exprs[i]);
    double end = simulation->settings.timing.end;
    if (!symbols.count || simulation->settings_vary || end == 0)
        return 0;
    return influence_onset(simulation->run_scope, simulation->system, symbols, end);
}

/* A parameter in a test, such as a time of start, may decide which formulas hold before it. */
static bool is_shared_by(const SharedState *state, const Simulation *simulation)
{
    ExprList own =
        influence_formulas(simulation->run_scope, simulation->system->problem, state->until);
    return memcmp(own.items, state->formulas.items, sizeof(Expr) * (size_t)own.count) == 0;
}

static void share_history(Reruns *reruns)
{
    Simulation *simulation = reruns->simulation;
    double onset = onset_of(reruns), reached = 0, covered = 0;
    EACH (state, reruns->shared) {
        double time = state->checkpoint->time;
        bool in_time =
            !time_before(onset, state->until) && time_before(time, simulation->settings.timing.end);
        if (!in_time || time < reached || !is_shared_by(state, simulation))
            continue;
        covered = fmax(covered, state->until);
        reached = time;
        if (time > 0)
            simulation->resumed = state->checkpoint;
    }
    reruns->keeping = time_before(covered, onset);
    if (!reruns->keeping)
        return;
    Scope *scope = reruns->build_scope;
    PUSH(scope, reruns->shared,
         (SharedState){onset, influence_formulas(scope, simulation->system->problem, onset),
                       checkpoint_new(scope)});
}

Simulation *reruns_prepare(Reruns *reruns, const double *values)
{
    bool rebuilds = needs_build(reruns, values);
    for (int i = 0; i < reruns->values.count; i++)
        reruns->values.items[i].value = values[i];
    if (rebuilds) {
        build_as_free_as_possible(reruns);
    } else {
        EACH (value, reruns->values)
            if (value->free)
                simulation_set_parameter(reruns->simulation, value->name, value->value);
        simulation_reset(reruns->simulation);
    }
    share_history(reruns);
    return reruns->simulation;
}

Recorder *reruns_recorder(Reruns *reruns)
{
    return &reruns->recorder;
}

int reruns_builds(const Reruns *reruns)
{
    return reruns->builds;
}
