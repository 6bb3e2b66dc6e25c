/* Building a simulation, and making it ready for a run. */
#include "simulation/simulation.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"
#include "case/evaluate.h"
#include "simulation/footprint.h"
#include "simulation/initialise.h"
#include "simulation/pacing.h"
#include "simulation/restart.h"

static ParameterValues copy_values(Scope *scope, ParameterValues values)
{
    ParameterValues copy = {0};
    EACH (value, values)
        PUSH(scope, copy,
             (ParameterValue){.name = value->name, .value = value->value, .free = value->free});
    return copy;
}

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

/* The settings are evaluated for each run, so they fix only copies of the parameters. */
static Setup setup_for_settings(const Simulation *simulation)
{
    BuildInputs inputs = {.common = &simulation->source->physics.common,
                          .values =
                              copy_values(simulation->run_scope, simulation->variation.values)};
    return setup_without_mesh(simulation->run_scope, &inputs);
}

static Settings evaluate_settings(Simulation *simulation)
{
    const Case *source = simulation->source;
    if (simulation->variation.settings)
        return *simulation->variation.settings;
    Setup for_end = setup_for_settings(simulation), for_rest = setup_for_settings(simulation);
    double end = evaluate_positive(&for_end, source->physics.common.end, 0);
    Settings settings = settings_evaluate(&for_rest, &source->settings, &source->output, end);
    EACH (value, for_rest.values)
        simulation->settings_vary |= value->fixed;
    return settings;
}

/* Forgets the earlier run, and evaluates the settings of the next. */
static void open_run(Simulation *simulation)
{
    scope_free(simulation->run_scope);
    *simulation = (Simulation){.scope = simulation->scope,
                               .source = simulation->source,
                               .variation = simulation->variation,
                               .physics = simulation->physics,
                               .probes = simulation->probes,
                               .system = simulation->system,
                               .started = clock_seconds(),
                               .recorded = -1};
    simulation->run_scope = scope_child(simulation->scope);
    simulation->settings = evaluate_settings(simulation);
    vary(&simulation->settings, simulation->variation);
}

/* Rejects values of the parameters that the case cannot take, and sets the initial values. */
static void check_and_start(Simulation *simulation, const DofMap *dofmap)
{
    Scope *scope = simulation->run_scope;
    const Timing *timing = &simulation->settings.timing;
    physics_check_values(simulation->physics);
    requirements_check_input(scope, dofmap, timing->end);
    simulation->start = initial_values(scope, &simulation->source->physics.common, dofmap);
    timing_check(scope, dofmap, timing);
}

static void take_saved_state(Simulation *simulation)
{
    const Case *source = simulation->source;
    if (source->start_from && !simulation->variation.resumes)
        restart_take_state(simulation->run_scope, &source->physics.common, source->start_from,
                           simulation->system, simulation->start);
}

Simulation *simulation_new(Scope *scope, const Case *source, Variation variation)
{
    Simulation *simulation = NEW(scope, Simulation, 1);
    variation.values = copy_values(scope, variation.values);
    *simulation = (Simulation){.scope = scope, .source = source, .variation = variation};
    scope_allow_interrupts(scope, true);
    open_run(simulation);
    const Settings *settings = &simulation->settings;

    /* The problem. Regions and terms may use the fibres, so those come first. */
    Physics *physics =
        physics_new(scope, &source->physics, variation.values, variation.refinements);
    simulation->physics = physics;
    solve_steady_steps(physics->fibre_steps, settings->kernels);
    physics_build(physics);
    footprint_check(physics, &simulation->settings);
    physics_refine(physics);

    /* The initial values that must be solved for. */
    solve_steady_steps(physics->preload_steps, settings->kernels);
    pace_cell_models(physics, source->settings.kernels);

    /* The method and the observers may add to the problem, so they come before the dof map. */
    Problem *problem = physics->setup.problem;
    timing_prepare_problem(problem, &settings->timing);
    problem->solves_residuals_only = !variation.exposed && settings->timing.method != METHOD_STEADY;
    simulation->probes = probe_table_new(physics, &source->output);
    const DofMap *dofmap =
        variation.exposed ? dofmap_new(scope, problem) : dofmap_partitioned(scope, problem);
    check_and_start(simulation, dofmap);

    double seconds = clock_seconds() - simulation->started;
    simulation->system = system_new(scope, dofmap, settings->kernels);
    simulation->system->seconds[PHASE_SETUP] += seconds;
    probe_table_attach(simulation->probes, simulation->system);
    take_saved_state(simulation);
    scope_allow_interrupts(scope, false);
    return simulation;
}

void simulation_set_parameter(Simulation *simulation, const char *name, double value)
{
    Scope *scope = simulation->scope;
    EACH (parameter, simulation->variation.values) {
        if (!parameter->free || !text_equal(parameter->name, name))
            continue;
        if (parameter->fixed && parameter->value != value)
            reject(
                scope, parameter->fixed_at,
                "this needs the value of '%s' to build the problem, so it cannot change afterwards",
                name);
        parameter->value = value;
        return;
    }
    reject(scope, simulation->source->physics.common.place, "'%s' is not a free parameter", name);
}

void simulation_reset(Simulation *simulation)
{
    System *system = simulation->system;
    open_run(simulation);
    check_and_start(simulation, system->dofmap);
    take_saved_state(simulation);
    probe_table_reset(simulation->probes);
    memset(system->seconds, 0, sizeof system->seconds);
    system->seconds[PHASE_SETUP] = clock_seconds() - simulation->started;
}
