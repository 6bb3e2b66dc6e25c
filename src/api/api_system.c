/* The public functions that evaluate a case's residual and Jacobian. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/api.h"
#include "simulation/simulation.h"

struct mc_system {
    Scope *scope;
    const YamlNode *root;
    System *discrete;
    const double *start;
    bool linearised;
};

typedef struct {
    mc_system *system;
    Instant instant;
    const double *vector, *rate;
    double *result;
} Call;

static mc_status perform(void (*body)(void *), Call call)
{
    return api_attempt(call.system->scope, body, &call);
}

static void build(void *argument)
{
    mc_system *system = ((Call *)argument)->system;
    Simulation *simulation = simulation_new(system->scope, case_read(system->scope, system->root),
                                            (Variation){.exposed = true});
    system->discrete = simulation->system;
    system->start = simulation->start;
}

mc_status mc_system_open(mc_case *opened, mc_system **system)
{
    *system = calloc(1, sizeof **system);
    if (!*system)
        return MC_FAILED;
    **system = (mc_system){scope_root(scope_listener(opened->scope)), .root = opened->root};
    mc_status status = perform(build, (Call){.system = *system});
    if (status != MC_DONE) {
        mc_system_close(*system);
        *system = NULL;
    }
    return status;
}

void mc_system_close(mc_system *system)
{
    if (system)
        scope_free(system->scope);
    free(system);
}

size_t mc_system_size(const mc_system *system)
{
    return (size_t)system->discrete->dofmap->size;
}

const char *mc_system_field(const mc_system *system, size_t index)
{
    if (index >= mc_system_size(system))
        return NULL;
    return dofmap_space_of(system->discrete->dofmap, (int)index)->field->name;
}

void mc_system_initial(const mc_system *system, double *y)
{
    memcpy(y, system->start, mc_system_size(system) * sizeof *y);
}

static void evaluate(void *argument)
{
    const Call *call = argument;
    if (!system_residual(call->system->discrete, call->instant, call->vector, call->rate,
                         call->result))
        fail(call->system->scope, MC_FAILED, "the residual is not finite at this state");
}

mc_status mc_system_residual(mc_system *system, double time, const double *y, const double *rate,
                             double *residual)
{
    return perform(evaluate, (Call){system, {time, .load = 1}, y, rate, .result = residual});
}

static void linearise(void *argument)
{
    const Call *call = argument;
    Scope *scope = scope_child(call->system->scope);
    double *residual = NEW(scope, double, mc_system_size(call->system));
    bool finite =
        isfinite(call->instant.shift) &&
        system_linearise(call->system->discrete, call->instant, call->vector, call->rate, residual);
    scope_free(scope);
    call->system->linearised = finite;
    if (!finite)
        fail(call->system->scope, MC_FAILED,
             "the residual or the shift is not finite at this state");
}

mc_status mc_system_linearise(mc_system *system, double time, double shift, const double *y,
                              const double *rate)
{
    return perform(linearise, (Call){system, {time, shift, .load = 1}, y, .rate = rate});
}

static void apply(void *argument)
{
    const Call *call = argument;
    if (!call->system->linearised)
        fail(call->system->scope, MC_BAD_INPUT,
             "there is no Jacobian yet; call mc_system_linearise first");
    system_apply(call->system->discrete, call->vector, call->result);
    for (size_t i = 0; i < mc_system_size(call->system); i++)
        if (!isfinite(call->result[i]))
            fail(call->system->scope, MC_FAILED, "the product is not finite in the row of %s",
                 mc_system_field(call->system, i));
}

mc_status mc_system_apply(mc_system *system, const double *x, double *product)
{
    return perform(apply, (Call){system, .vector = x, .result = product});
}
