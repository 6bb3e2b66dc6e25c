#include "solve/nonlinear/newton.h"

#include <kinsol/kinsol.h>
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "fem/space/halo.h"
#include "solve/sundials/sundials.h"

enum { MAX_ITERATIONS = 25, MAX_EVALUATIONS = 200 };
/* Rounding leaves a weighted residual of a few times 1e-16; below this no progress is asked for. */
static const double NOISE = 2e-14;

static const double FORCING = 8, WEAKEST_REDUCTION = 1e-2;

struct Newton {
    Solver *solver;
    const DofMap *dofmap;
    size_t bytes; /* of KINSOL's vectors, which leave out the pointwise fields */
    void *kinsol;
    SundialsLinear *sundials_linear;
    Equation equation;
    double goal;
    double linearised_norm; /* where the iteration before linearised; 0 if it did not */
    N_Vector iterate, dof_weights, equation_weights;
    double *y, *rate, *residual; /* of the latest evaluation */
    double *sound_states;        /* the pointwise fields of the latest one that was finite */
    bool finite, linearised;
    int evaluations;
};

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

/* The pointwise fields are solved for at every iterate. Their switches and stiff gates then never
 * hold up the line search. */
static bool evaluate(Newton *newton, const double *iterate, bool linearise)
{
    const double *offset = newton->equation.offset;
    int non_pointwise = newton->dofmap->non_pointwise;
    size_t state_bytes = sizeof(double) * (size_t)(newton->dofmap->size - non_pointwise);
    if (newton->finite && !comm_any(memcmp(newton->y, iterate, newton->bytes) != 0))
        return true;
    memcpy(newton->y, iterate, newton->bytes);
    if (!newton->finite)
        memcpy(newton->y + non_pointwise, newton->sound_states, state_bytes);
    State state = state_of(newton, 0);
    system_solve_local(newton->solver->system, state.instant, newton->y, state.rate);
    newton->linearised = linearise;
    newton->finite = solver_residual(newton->solver, state_of(newton, non_pointwise), linearise,
                                     newton->residual);
    if (newton->finite)
        memcpy(newton->sound_states, newton->y + non_pointwise, state_bytes);
    for (int i = 0; offset && i < non_pointwise; i++)
        newton->residual[i] -= offset[i];
    return newton->finite;
}

/* KINSOL would take a NaN for success. 1 makes it shorten the step. Its line search has no
 * limit of its own, and never ends once a norm overflows. */
static int residual_for_kinsol(N_Vector iterate, N_Vector residual, void *context)
{
    Newton *newton = context;
    if (++newton->evaluations > MAX_EVALUATIONS)
        return -1;
    if (!evaluate(newton, vector_entries(iterate), false))
        return 1;
    memcpy(vector_entries(residual), newton->residual, newton->bytes);
    return 0;
}

/* The norm under the weights that this solve started with, which a renewal does not change. */
static double norm_of(const Newton *newton, const double *residual)
{
    return weighted_maximum(newton->dofmap->non_pointwise, residual,
                            vector_entries(newton->equation_weights));
}

/* With the Jacobian of the iteration before, the residual falls by about twice the fraction that
 * that one left. If that reaches the goal, no new one is needed. */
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
    double reduction = fmin(fmax(FORCING * norm, 0.3 * newton->goal / norm), WEAKEST_REDUCTION);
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
    *newton = (Newton){.solver = solver,
                       .dofmap = dofmap,
                       .bytes = sizeof(double) * (size_t)dofmap->non_pointwise,
                       .y = NEW(scope, double, dofmap->size),
                       .rate = NEW(scope, double, dofmap->size),
                       .residual = NEW(scope, double, dofmap->size),
                       .sound_states = NEW(scope, double, dofmap->size - dofmap->non_pointwise)};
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
    sundials_check(scope, KINSetNumMaxIters(kinsol, MAX_ITERATIONS));
    sundials_check(scope, KINSetMaxNewtonStep(kinsol, 1e100));
    sundials_check(scope, KINSetScaledStepTol(kinsol, 1e-15));
    return newton;
}

static bool weigh(Newton *newton)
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
    memcpy(newton->sound_states, y + dofmap->non_pointwise,
           sizeof(double) * (size_t)(dofmap->size - dofmap->non_pointwise));
    solver_begin_attempt(newton->solver);
    return evaluate(newton, y, true);
}

/* KINSOL's flag says neither that the residual is small nor that it is finite, so the norm decides.
 */
static double run_kinsol(Newton *newton)
{
    memcpy(vector_entries(newton->iterate), newton->y, newton->bytes);
    newton->evaluations = 0;
    KINSetFuncNormTol(newton->kinsol, newton->goal);
    KINSol(newton->kinsol, newton->iterate, KIN_LINESEARCH, newton->dof_weights,
           newton->equation_weights);
    sundials_resume_failure(newton->sundials_linear);
    return evaluate(newton, vector_entries(newton->iterate), false)
               ? norm_of(newton, newton->residual)
               : INFINITY;
}

bool newton_solve(Newton *newton, Equation equation, double *y)
{
    halo_refresh(newton->dofmap, y); /* or extrapolation would let any rounding apart grow */
    if (!start(newton, equation, y))
        return false;
    bool regular = weigh(newton);
    double norm = norm_of(newton, newton->residual);
    if (!regular && norm > 0)
        return false;
    /* A guess is improved even if it is within the tolerance, or slow changes would be lost. */
    newton->goal = fmax(fmin(equation.tolerance, 0.1 * norm), NOISE);
    if (norm > NOISE)
        norm = run_kinsol(newton);
    solver_note_norm(newton->solver, norm);
    if (norm > fmax(equation.tolerance, NOISE))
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
