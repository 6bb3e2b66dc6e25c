#include "solve/nonlinear/corrector.h"

#include <string.h>
#include <sunnonlinsol/sunnonlinsol_newton.h>

#include "fem/space/halo.h"
#include "solve/tuning.h"

struct Corrector {
    Solver *solver;
    SUNNonlinearSolver outer;  /* what IDA sees */
    SUNNonlinearSolver newton; /* calls the three functions below through ours */
    SUNNonlinSolSysFn ida_residual;
    SUNNonlinSolLSetupFn ida_setup;
    SUNNonlinSolLSolveFn ida_solve;
    void *ida_memory;
    SundialsLinear *linear;

    int iterations;  /* in the current attempt at a step */
    bool linearised; /* at the iterate of the latest residual */
    double *owners;  /* work space for the condensed dofs; NULL if there are no ghosts */
};

/* ---- When to linearise ---- */

bool corrector_residual(Corrector *corrector, State state, double *residual)
{
    Solver *solver = corrector->solver;
    corrector->linearised = corrector->iterations != 1 || linear_is_direct(solver->linear);
    return solver_residual(solver, state, corrector->linearised, residual);
}

void corrector_linearise(Corrector *corrector, State state)
{
    if (!corrector->linearised)
        linear_move_to(corrector->solver->linear, state, NULL);
    corrector->linearised = true;
}

/* ---- What Newton's iteration calls ---- */

static int evaluate(N_Vector correction, N_Vector residual, void *context)
{
    const Corrector *corrector = context;
    return corrector->ida_residual(correction, residual, corrector->ida_memory);
}

static int set_up(booleantype jacobian_failed, booleantype *jacobian_is_current, void *context)
{
    const Corrector *corrector = context;
    return corrector->ida_setup(jacobian_failed, jacobian_is_current, corrector->ida_memory);
}

/* Ranks may round their copies of a dof differently, and IDA's extrapolation would let the
 * difference grow. So each update also takes the ghosts back to the values of their owners. */
static void correct_ghosts(const Corrector *corrector, double *update)
{
    const DofMap *dofmap = corrector->solver->system->dofmap;
    N_Vector iterate;
    IDAGetCurrentY(corrector->ida_memory, &iterate);
    const double *y = vector_entries(iterate);
    memcpy(corrector->owners, y, sizeof(double) * (size_t)dofmap->condensed);
    halo_refresh(dofmap, corrector->owners);
    for (int i = 0; i < dofmap->condensed; i++)
        update[i] += corrector->owners[i] - y[i];
}

/* Turns -F into Newton's update. A positive flag is a failure that a shorter step may cure, and a
 * negative one ends the run. */
static int find_update(N_Vector update, void *context)
{
    Corrector *corrector = context;
    Solver *solver = corrector->solver;
    int flag = corrector->ida_solve(update, corrector->ida_memory);
    if (flag < 0)
        return flag;
    corrector->iterations++;
    solver->trouble.singular = flag > 0;
    solver_note_iteration(solver, weighted_maximum(solver->system->dofmap->condensed,
                                                   linear_latest_side(solver->linear),
                                                   linear_weights(solver->linear)));
    if (flag == 0 && corrector->owners)
        correct_ghosts(corrector, vector_entries(update));
    return flag;
}

/* ---- The operations of a SUNNonlinearSolver ---- */

static Corrector *corrector_of(SUNNonlinearSolver outer)
{
    return outer->content;
}

static int solve(SUNNonlinearSolver outer, N_Vector prediction, N_Vector correction,
                 N_Vector weights, double tolerance, booleantype call_setup, void *ida_memory)
{
    Corrector *corrector = corrector_of(outer);
    corrector->ida_memory = ida_memory;
    corrector->iterations = 0;
    solver_forget_norms(corrector->solver);
    return SUNNonlinSolSolve(corrector->newton, prediction, correction, weights, tolerance,
                             call_setup, corrector);
}

static int set_residual(SUNNonlinearSolver outer, SUNNonlinSolSysFn function)
{
    corrector_of(outer)->ida_residual = function;
    return SUNNonlinSolSetSysFn(corrector_of(outer)->newton, evaluate);
}

static int set_linear_setup(SUNNonlinearSolver outer, SUNNonlinSolLSetupFn function)
{
    corrector_of(outer)->ida_setup = function;
    return SUNNonlinSolSetLSetupFn(corrector_of(outer)->newton, function ? set_up : NULL);
}

static int set_linear_solve(SUNNonlinearSolver outer, SUNNonlinSolLSolveFn function)
{
    corrector_of(outer)->ida_solve = function;
    return SUNNonlinSolSetLSolveFn(corrector_of(outer)->newton, find_update);
}

static SUNNonlinearSolver_Type get_type(SUNNonlinearSolver outer)
{
    return SUNNonlinSolGetType(corrector_of(outer)->newton);
}

static int initialise(SUNNonlinearSolver outer)
{
    return SUNNonlinSolInitialize(corrector_of(outer)->newton);
}

static int set_test(SUNNonlinearSolver outer, SUNNonlinSolConvTestFn test, void *context)
{
    return SUNNonlinSolSetConvTestFn(corrector_of(outer)->newton, test, context);
}

static int set_max_iterations(SUNNonlinearSolver outer, int count)
{
    return SUNNonlinSolSetMaxIters(corrector_of(outer)->newton, count);
}

static int get_iterations(SUNNonlinearSolver outer, long *count)
{
    return SUNNonlinSolGetNumIters(corrector_of(outer)->newton, count);
}

static int get_current_iteration(SUNNonlinearSolver outer, int *iteration)
{
    return SUNNonlinSolGetCurIter(corrector_of(outer)->newton, iteration);
}

static int get_failures(SUNNonlinearSolver outer, long *count)
{
    return SUNNonlinSolGetNumConvFails(corrector_of(outer)->newton, count);
}

static const struct _generic_SUNNonlinearSolver_Ops OPERATIONS = {
    .gettype = get_type,
    .initialize = initialise,
    .solve = solve,
    .setsysfn = set_residual,
    .setlsetupfn = set_linear_setup,
    .setlsolvefn = set_linear_solve,
    .setctestfn = set_test,
    .setmaxiters = set_max_iterations,
    .getnumiters = get_iterations,
    .getcuriter = get_current_iteration,
    .getnumconvfails = get_failures,
};

/* ---- Setting up ---- */

static bool solve_linear(void *linear, const double *b, double *x)
{
    return linear_solve(linear, b, x, CORRECTOR_LINEAR_REDUCTION);
}

static void release_outer(void *object)
{
    SUNNonlinSolFreeEmpty(object);
}

static void release_newton(void *object)
{
    SUNNonlinSolFree(object);
}

Corrector *corrector_new(Scope *scope, Solver *solver, N_Vector y)
{
    const DofMap *dofmap = solver->system->dofmap;
    SUNContext context = y->sunctx;
    Corrector *corrector = NEW(scope, Corrector, 1);
    corrector->solver = solver;
    corrector->newton = scope_own(scope, SUNNonlinSol_Newton(y, context), release_newton);
    corrector->outer = scope_own(scope, SUNNonlinSolNewEmpty(context), release_outer);
    corrector->outer->content = corrector;
    *corrector->outer->ops = OPERATIONS;
    corrector->linear = sundials_linear_new(scope, context, solve_linear, solver->linear);
    if (dofmap->halo)
        corrector->owners = NEW(scope, double, dofmap->condensed);
    return corrector;
}

void corrector_attach(Corrector *corrector, void *ida_memory, IDAResFn residual,
                      IDALsJacFn jacobian)
{
    Scope *scope = corrector->solver->scope;
    const SundialsLinear *linear = corrector->linear;
    sundials_check(scope, IDASetNonlinearSolver(ida_memory, corrector->outer));
    sundials_check(scope, IDASetNlsResFn(ida_memory, residual));
    sundials_check(scope, IDASetLinearSolver(ida_memory, linear->solver, linear->matrix));
    sundials_check(scope, IDASetJacFn(ida_memory, jacobian));
    /* The Jacobian always has the current shift, so IDA need not compensate for an old one. */
    sundials_check(scope, IDASetLinearSolutionScaling(ida_memory, SUNFALSE));
}

void corrector_resume_failure(Corrector *corrector)
{
    sundials_resume_failure(corrector->linear);
}
