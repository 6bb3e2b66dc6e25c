#include "solve/nonlinear/newton.h"

#include <kinsol/kinsol.h>
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "fem/space/halo.h"
#include "solve/sundials/sundials.h"
#include "solve/tuning.h"

struct Newton {
    Solver *solver;
    const DofMap *dofmap;
    size_t bytes; /* of KINSOL's vectors, which leave out the pointwise fields */
    void *kinsol;
    SundialsLinear *sundials_linear;
    Equation equation;
    double goal;            /* for the norm of the residual */
    double linearised_norm; /* where the iteration before linearised; 0 if it did not */
    N_Vector iterate, dof_weights, equation_weights;
    double *y, *rate, *residual; /* of the latest evaluation */
    double *finite_pointwise;    /* the pointwise fields of the latest one that was finite */
    bool finite, linearised;
    int evaluations;
};

/* Computes the rates from dof `first` on. */
static State state_of(Newton *newton, int first)
{
    const double *y = newton->y, *base = newton->equation.base;
    double shift = newton->equation.instant.shift, *rate = newton->rate;
    int size = newton->dofmap->size;
#pragma omp simd
    for (int i = first; i < size; i++)
        rate[i] = shift * (y[i] - base[i]);
    return (State){newton->equation.instant, y, rate};
}

/* The pointwise fields are solved for at every iterate. Their switches and stiff equations then
 * never hold up the line search. */
static bool evaluate(Newton *newton, const double *iterate, bool linearise)
{
    const double *offset = newton->equation.offset;
    int non_pointwise = newton->dofmap->non_pointwise;
    size_t pointwise_bytes = sizeof(double) * (size_t)(newton->dofmap->size - non_pointwise);
    /* KINSOL and we often ask for the same iterate twice. */
    if (newton->finite && !comm_any(memcmp(newton->y, iterate, newton->bytes) != 0))
        return true;
    memcpy(newton->y, iterate, newton->bytes);
    if (!newton->finite)
        memcpy(newton->y + non_pointwise, newton->finite_pointwise, pointwise_bytes);
    State state = state_of(newton, 0);
    system_solve_local(newton->solver->system, state.instant, newton->y, state.rate);
    newton->linearised = linearise;
    newton->finite = solver_residual(newton->solver, state_of(newton, non_pointwise), linearise,
                                     newton->residual);
    if (newton->finite)
        memcpy(newton->finite_pointwise, newton->y + non_pointwise, pointwise_bytes);
    if (offset)
        for (int i = 0; i < non_pointwise; i++)
            newton->residual[i] -= offset[i];
    return newton->finite;
}

/* KINSOL would take a NaN for success. 1 makes it shorten the step. Its line search has no
 * limit of its own, and never ends once a norm overflows. */
static int residual_for_kinsol(N_Vector iterate, N_Vector residual, void *context)
{
    Newton *newton = context;
    if (++newton->evaluations > NEWTON_MAX_RESIDUALS)
        return -1;
    if (!evaluate(newton, vector_entries(iterate), false))
        return 1;
    memcpy(vector_entries(residual), newton->residual, newton->bytes);
    return 0;
}

/* The norm under the weights that this solve started with, which new factors do not change. */
static double norm_of(const Newton *newton, const double *residual)
{
    return weighted_maximum(newton->dofmap->non_pointwise, residual,
                            vector_entries(newton->equation_weights));
}

/* If the last iteration took the norm from r0 to r, one more with the same Jacobian takes it to
 * about 2 r^2 / r0. If that reaches the goal, no new Jacobian is needed. */
static int linearise_for_kinsol(N_Vector iterate, N_Vector residual, SUNMatrix matrix,
                                void *context, N_Vector work, N_Vector more_work)
{
    (void)residual, (void)matrix, (void)work, (void)more_work;
    Newton *newton = context;
    if (!evaluate(newton, vector_entries(iterate), false))
        return 1;
    double norm = norm_of(newton, newton->residual);
    bool suffices = 2 * norm * norm < newton->goal * newton->linearised_norm &&
                    !linear_is_direct(newton->solver->linear);
    if (!newton->linearised && !suffices) {
        linear_move_to(newton->solver->linear,
                       (State){newton->equation.instant, newton->y, newton->rate}, NULL);
        newton->linearised = true;
    }
    newton->linearised_norm = newton->linearised ? norm : 0;
    return 0;
}

/* Asking the linear solve for a reduction in proportion to the residual keeps Newton quadratic, and
 * asking for much more than the goal would be waste. */
static bool solve_for_kinsol(void *context, const double *b, double *x)
{
    Newton *newton = context;
    double norm = norm_of(newton, b);
    double reduction = fmin(fmax(NEWTON_FORCING * norm, NEWTON_GOAL_FRACTION * newton->goal / norm),
                            NEWTON_WEAKEST_REDUCTION);
    solver_note_iteration(newton->solver, norm);
    newton->solver->trouble.singular =
        !linear_solve_non_pointwise(newton->solver->linear, b, x, reduction);
    return !newton->solver->trouble.singular;
}

static void release_kinsol(void *object)
{
    KINFree(&object);
}

Newton *newton_new(Scope *scope, Solver *solver)
{
    const DofMap *dofmap = solver->system->dofmap;
    SUNContext context = sundials_context(scope);
    Newton *newton = NEW(scope, Newton, 1);
    *newton =
        (Newton){.solver = solver,
                 .dofmap = dofmap,
                 .bytes = sizeof(double) * (size_t)dofmap->non_pointwise,
                 .y = NEW(scope, double, dofmap->size),
                 .rate = NEW(scope, double, dofmap->size),
                 .residual = NEW(scope, double, dofmap->size),
                 .finite_pointwise = NEW(scope, double, dofmap->size - dofmap->non_pointwise)};
    const Ownership *ownership = ownership_new(scope, dofmap, dofmap->non_pointwise);
    newton->iterate = vector_new(scope, context, ownership);
    newton->dof_weights = vector_new(scope, context, ownership);
    newton->equation_weights = vector_new(scope, context, ownership);
    newton->sundials_linear = sundials_linear_new(scope, context, solve_for_kinsol, newton);
    void *kinsol = newton->kinsol = scope_own(scope, KINCreate(context), release_kinsol);
    sundials_check(scope, KINSetErrFile(kinsol, NULL));
    sundials_check(scope, KINInit(kinsol, residual_for_kinsol, newton->iterate));
    sundials_check(scope, KINSetUserData(kinsol, newton));
    sundials_check(scope, KINSetLinearSolver(kinsol, newton->sundials_linear->solver,
                                             newton->sundials_linear->matrix));
    sundials_check(scope, KINSetJacFn(kinsol, linearise_for_kinsol));
    sundials_check(scope, KINSetMaxSetupCalls(kinsol, 1));
    sundials_check(scope, KINSetNumMaxIters(kinsol, NEWTON_MAX_ITERATIONS));
    /* In effect, neither a long step nor a short one ends the iteration: only the residual does. */
    sundials_check(scope, KINSetMaxNewtonStep(kinsol, 1e100));
    sundials_check(scope, KINSetScaledStepTol(kinsol, 1e-15));
    return newton;
}

static bool set_weights(Newton *newton)
{
    Solver *solver = newton->solver;
    linear_note_sizes(solver->linear, newton->y);
    solver->trouble.singular = !linear_update(solver->linear);
    if (newton->dofmap->non_pointwise > newton->dofmap->condensed)
        linear_weigh_projections(solver->linear);
    memcpy(vector_entries(newton->equation_weights), linear_weights(solver->linear), newton->bytes);
    memcpy(vector_entries(newton->dof_weights), linear_scales(solver->linear), newton->bytes);
    N_VInv(newton->dof_weights, newton->dof_weights);
    return !solver->trouble.singular;
}

static bool start(Newton *newton, Equation equation, const double *y)
{
    const DofMap *dofmap = newton->dofmap;
    newton->equation = equation;
    linear_aim_at(newton->solver->linear, equation.tolerance);
    newton->finite = false;
    memcpy(newton->finite_pointwise, y + dofmap->non_pointwise,
           sizeof(double) * (size_t)(dofmap->size - dofmap->non_pointwise));
    solver_begin_attempt(newton->solver);
    return evaluate(newton, y, true);
}

/* Returns the norm reached, since KINSOL's flag says neither that it is small nor that it is
 * finite. */
static double run_kinsol(Newton *newton)
{
    memcpy(vector_entries(newton->iterate), newton->y, newton->bytes);
    newton->evaluations = 0;
    KINSetFuncNormTol(newton->kinsol, newton->goal);
    library_enter();
    KINSol(newton->kinsol, newton->iterate, KIN_LINESEARCH, newton->dof_weights,
           newton->equation_weights);
    library_leave();
    sundials_resume_failure(newton->sundials_linear);
    if (!evaluate(newton, vector_entries(newton->iterate), false))
        return INFINITY;
    return norm_of(newton, newton->residual);
}

bool newton_solve(Newton *newton, Equation equation, double *y)
{
    /* Extrapolation would amplify any difference between a ghost and its owner. */
    halo_refresh(newton->dofmap, y);
    if (!start(newton, equation, y))
        return false;
    bool regular = set_weights(newton);
    double norm = norm_of(newton, newton->residual);
    if (!regular && norm > 0)
        return false;
    /* A guess is improved even if it is within the tolerance, or slow changes would be lost. */
    newton->goal = fmax(fmin(equation.tolerance, NEWTON_MIN_GAIN * norm), NEWTON_NOISE);
    if (norm > NEWTON_NOISE)
        norm = run_kinsol(newton);
    solver_note_norm(newton->solver, norm);
    if (norm > fmax(equation.tolerance, NEWTON_NOISE))
        return false;
    memcpy(y, newton->y, sizeof(double) * (size_t)newton->dofmap->size);
    return true;
}

const double *newton_residual(Newton *newton, Equation equation, const double *y)
{
    start(newton, equation, y);
    return newton->residual;
}

int newton_suspect(const Newton *newton)
{
    return weighted_worst(newton->dofmap->non_pointwise, newton->residual,
                          vector_entries(newton->equation_weights));
}
