#include "solve/nonlinear/steady.h"

#include <string.h>

#include "base/text.h"
#include "fem/evaluate/initial_values.h"
#include "fem/space/checkpoint.h"
#include "solve/nonlinear/continuation.h"
#include "solve/nonlinear/stability.h"
#include "solve/tuning.h"

/* Long increments can jump from a stable branch to an unstable one. Short ones stay on it, if the
 * body has an imperfection to lead them. Returns false, and leaves y, if they find no way. */
static bool find_stable_state(Solver *solver, Newton *newton, Equation equation, double *guess,
                              double *y)
{
    tell(solver->scope, MC_NOTE,
         "that equilibrium is unstable, so the load is raised again, more slowly");
    if (continuation_solve(solver, newton, equation, CONTINUE_STABLY, false, guess) < 1)
        return false;
    memcpy(y, guess, sizeof(double) * (size_t)solver->system->dofmap->size);
    solver_log_step(solver, 0, 0, 0, 1);
    return true;
}

void steady_solve(Solver *solver, Newton *newton, double *y)
{
    Scope *scope = scope_child(solver->scope);
    double *guess = scope_copy(scope, y, (size_t)solver->system->dofmap->size, sizeof *y);
    Equation equation = {.instant = {.load = 1}, .base = y, .tolerance = solver->tolerance};
    double reached = continuation_solve(solver, newton, equation, CONTINUE_IN_LOAD, true, y);
    if (reached < 1) {
        const char *what = text_format(scope, "no steady state was found beyond %.4g%% of the load",
                                       100 * reached);
        solver_give_up(solver, (Failure){what, newton_suspect(newton), y,
                                         "lower the load or change the mesh"});
    }
    State state = {equation.instant, y, NEW(scope, double, solver->system->dofmap->size)};
    if (is_unstable(solver, state) && !find_stable_state(solver, newton, equation, guess, y))
        warn_if_unstable(solver, state);
    scope_free(scope);
}

SteadyState steady_state(Scope *scope, const Problem *problem, KernelChoice kernels)
{
    Scope *temporary = scope_child(scope);
    const DofMap *dofmap = dofmap_partitioned(temporary, problem);
    const DofMap *whole = dofmap_new(scope, problem);
    double *y = NEW(temporary, double, dofmap->size), *whole_y = NEW(scope, double, whole->size);
    Solver *solver = solver_new(temporary, system_new(temporary, dofmap, kernels),
                                (LinearChoice){0}, TIGHT_TOLERANCE);
    state_initial(temporary, dofmap, (Instant){.load = 1}, y);
    steady_solve(solver, newton_new(temporary, solver), y);

    /* A checkpoint does not depend on the partition, so it serves to gather the solution. */
    Checkpoint *gathered = checkpoint_new(temporary);
    archive_state(&(Archive){temporary, dofmap, .saved = gathered}, "state", y);
    archive_state(&(Archive){temporary, whole, .restored = gathered}, "state", whole_y);
    scope_free(temporary);
    return (SteadyState){whole, whole_y};
}
