#include "solve/nonlinear/steady.h"

#include "base/text.h"
#include "fem/evaluate/initial_values.h"
#include "fem/space/checkpoint.h"
#include "solve/nonlinear/continuation.h"
#include "solve/tuning.h"

void steady_solve(Solver *solver, Newton *newton, double *y)
{
    Equation equation = {.instant = {.load = 1}, .base = y, .tolerance = solver->tolerance};
    double reached = continuation_solve(solver, newton, equation, CONTINUE_IN_LOAD, true, y);
    if (reached == 1)
        return;
    const char *what = text_format(
        solver->scope, "no steady state was found beyond %.4g%% of the load", 100 * reached);
    solver_give_up(solver, what, newton_suspect(newton), "lower the load or change the mesh");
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
