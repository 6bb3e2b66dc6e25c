#include "solve/nonlinear/corrector.h"

#include <math.h>
#include <string.h>

#include "base/simd.h"
#include "fem/space/halo.h"
#include "solve/tuning.h"

/* These are IDA's own. The error after an update is taken as rate / (1 - rate) times its size, and
 * until the rate of convergence has been measured for a shift, as a large multiple. */
enum { MAX_ITERATIONS = 4 };
static const double MAX_RATE = 0.9, FIRST_MULTIPLE = 20, UNMEASURED_MULTIPLE = 100;

struct Corrector {
    Solver *solver;
    CorrectorHost host;
    SUNNonlinearSolver interface;
    mc_status status;
    double shift, multiple;
    double reduction; /* of each linear solve */
    const double *rates;
    double *owners; /* work space for the condensed dofs; NULL if there are no ghosts */

    /* The attempt in hand. */
    Instant instant;
    N_Vector y, rate, residual, correction;
    double tolerance;
    bool converged;
};

/* Ranks may round their copies of a dof differently, and IDA's extrapolation would let the
 * difference grow. So each update also takes the ghosts back to the values of their owners. */
static void correct_ghosts(const Corrector *corrector, const double *y, double *update)
{
    const DofMap *dofmap = corrector->solver->system->dofmap;
    memcpy(corrector->owners, y, sizeof(double) * (size_t)dofmap->condensed);
    halo_refresh(dofmap, corrector->owners);
    for (int i = 0; i < dofmap->condensed; i++)
        update[i] += corrector->owners[i] - y[i];
}

/* update = -J^-1 F. It may be the vector of the residual. */
static bool find_update(const Corrector *corrector, bool linearise, N_Vector update)
{
    Solver *solver = corrector->solver;
    Linear *linear = solver->linear;
    State state = {corrector->instant, vector_entries(corrector->y),
                   vector_entries(corrector->rate)};
    double *residual = vector_entries(corrector->residual);
    if (linearise ? !solver_residual(solver, state, true, residual)
                  : !solver_scaled_residual(solver, state, residual))
        return false;
    solver->trouble.singular =
        !linear_solve(linear, residual, vector_entries(update), corrector->reduction);
    solver_note_iteration(solver,
                          weighted_maximum(solver->system->dofmap->condensed,
                                           linear_latest_side(linear), linear_weights(linear)));
    if (solver->trouble.singular)
        return false;
    N_VScale(-1, update, update);
    if (corrector->owners)
        correct_ghosts(corrector, state.y, vector_entries(update));
    return true;
}

static void iterate(void *argument)
{
    Corrector *corrector = argument;
    double first_size = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        N_Vector update = iteration ? corrector->residual : corrector->correction;
        if (!find_update(corrector, iteration != 1 || linear_is_direct(corrector->solver->linear),
                         update))
            return;
        double size =
            corrector->host.norm(corrector->host.context, vector_entries(update), !iteration);
        if (iteration) {
            N_VLinearSum(1, corrector->correction, 1, update, corrector->correction);
            double rate = pow(size / first_size, 1.0 / iteration);
            if (!(rate <= MAX_RATE))
                return;
            corrector->multiple = rate / (1 - rate);
        } else {
            first_size = size;
        }
        corrector->converged = corrector->multiple * size <= corrector->tolerance;
        if (corrector->converged)
            return;
        N_VLinearSum(1, corrector->y, 1, update, corrector->y);
        N_VLinearSum(1, corrector->rate, corrector->instant.shift, update, corrector->rate);
    }
}

/* IDA reads its prediction no more once this has returned. */
static int solve(SUNNonlinearSolver interface, N_Vector prediction, N_Vector correction,
                 N_Vector weights, double tolerance, booleantype call_setup, void *ida_memory)
{
    (void)prediction, (void)weights, (void)call_setup;
    Corrector *corrector = interface->content;
    double time, shift;
    N_Vector unused;
    void *user_data;
    IDAGetNonlinearSystemData(ida_memory, &time, &corrector->y, &corrector->rate, &unused, &unused,
                              &corrector->residual, &shift, &user_data);
    if (shift != corrector->shift)
        corrector->multiple = corrector->shift > 0 ? UNMEASURED_MULTIPLE : FIRST_MULTIPLE;
    corrector->shift = shift;
    corrector->instant = corrector->host.instant_at(corrector->host.context, time, shift);
    corrector->rates = vector_entries(corrector->rate);
    corrector->correction = correction;
    corrector->tolerance = tolerance;
    corrector->converged = false;
    solver_forget_norms(corrector->solver);
    corrector->status = attempt(corrector->solver->scope, iterate, corrector);
    if (corrector->status != MC_DONE)
        return SUN_NLS_EXT_FAIL;
    corrector->reduction = corrector->converged ? fmin(CORRECTOR_RELAXATION * corrector->reduction,
                                                       CORRECTOR_LINEAR_REDUCTION)
                                                : CORRECTOR_STRICT_REDUCTION;
    return corrector->converged ? SUN_NLS_SUCCESS : SUN_NLS_CONV_RECVR;
}

static SUNNonlinearSolver_Type get_type(SUNNonlinearSolver interface)
{
    (void)interface;
    return SUNNONLINEARSOLVER_ROOTFIND;
}

/* IDA demands this, though its residual goes unused. */
static int ignore_residual(SUNNonlinearSolver interface, SUNNonlinSolSysFn function)
{
    (void)interface, (void)function;
    return SUN_NLS_SUCCESS;
}

static void release(void *object)
{
    SUNNonlinSolFreeEmpty(object);
}

Corrector *corrector_new(Scope *scope, Solver *solver, SUNContext context, CorrectorHost host)
{
    const DofMap *dofmap = solver->system->dofmap;
    Corrector *corrector = NEW(scope, Corrector, 1);
    *corrector = (Corrector){solver, host, .reduction = CORRECTOR_LINEAR_REDUCTION,
                             .interface = scope_own(scope, SUNNonlinSolNewEmpty(context), release)};
    corrector->interface->content = corrector;
    corrector->interface->ops->gettype = get_type;
    corrector->interface->ops->solve = solve;
    corrector->interface->ops->setsysfn = ignore_residual;
    if (dofmap->halo)
        corrector->owners = NEW(scope, double, dofmap->condensed);
    return corrector;
}

void corrector_attach(Corrector *corrector, void *ida_memory)
{
    sundials_check(corrector->solver->scope,
                   IDASetNonlinearSolver(ida_memory, corrector->interface));
}

const double *corrector_rates(const Corrector *corrector)
{
    return corrector->rates;
}

void corrector_resume_failure(Corrector *corrector)
{
    Scope *scope = corrector->solver->scope;
    if (corrector->status != MC_DONE)
        fail(scope, corrector->status, "%s", failure_message(scope));
}
