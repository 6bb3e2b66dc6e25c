#include "simulation/initialise.h"

#include <math.h>

#include "base/text.h"
#include "fem/evaluate/initial_values.h"
#include "solve/nonlinear/steady.h"

typedef struct {
    const SteadyStep *step;
    KernelChoice kernels;
    SteadyState solution;
} SteadyJob;

static void solve_step(void *argument)
{
    SteadyJob *job = argument;
    const Problem *problem = job->step->problem;
    job->solution = steady_state(problem->scope, problem, job->kernels);
}

void solve_steady_steps(SteadySteps steps, KernelChoice kernels)
{
    EACH (step, steps) {
        Scope *scope = step->problem->scope;
        bool on_tape = step->on_tape || kernels == KERNELS_TAPE;
        SteadyJob job = {.step = step, .kernels = on_tape ? KERNELS_TAPE : KERNELS_AUTO};
        mc_status status = attempt(scope, solve_step, &job);
        if (status != MC_DONE && step->purpose)
            fail(scope, status, "%s: for the %s, %s", place_text(scope, step->place), step->purpose,
                 failure_message(scope));
        if (status != MC_DONE)
            fail(scope, status, "%s", failure_message(scope));
        step->use(step->context, job.solution);
    }
}

double *initial_values(Scope *scope, const CommonCase *common, const DofMap *dofmap)
{
    double *y = NEW(scope, double, dofmap->size);
    state_initial(scope, dofmap, (Instant){.load = 1}, y);
    for (int dof = 0; dof < dofmap->size; dof++) {
        if (isfinite(y[dof]))
            continue;
        FieldValues given = common->exact.section ? common->exact : common->initial;
        const Input *input = input_named(given.entries, dofmap_space_of(dofmap, dof)->field->name);
        reject(scope, input ? input->place : common->place,
               "the initial %s is not a finite number; give it a value at every node",
               dofmap_describe(scope, dofmap, dof));
    }
    return y;
}
