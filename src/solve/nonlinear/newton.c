/* A small residual is not a small error: a slender beam has a residual of 1e-9 at 4% of its
 * deflection. So an iterate is accepted by the correction J^-1 F that would follow it. That needs
 * no new linear solve, since the preconditioner gives its size.
 *
 * For the same reason a line search, which asks the residual to fall, can reject a good step. Full
 * steps are therefore tried first, for as long as their corrections shrink. */
#include "solve/nonlinear/newton.h"

#include <float.h>
#include <kinsol/kinsol.h>
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "fem/space/halo.h"
#include "solve/nonlinear/consistent_state.h"
#include "solve/sundials/sundials.h"
#include "solve/tuning.h"

struct Newton {
    Solver *solver;
    const DofMap *dofmap;
    size_t bytes; /* of KINSOL's vectors, which leave out the pointwise fields */
    void *kinsol;
    SundialsLinear *sundials_linear;
    Equation equation;
    double goal;            /* the norm of the residual at which the error is estimated */
    double amplification;   /* the latest ratio of a correction's size to its residual's norm */
    double correction;      /* the size of the latest, before any line search */
    double linearised_norm; /* where the iteration before linearised; 0 if it did not */
    N_Vector iterate, dof_weights, equation_weights;
    double *y, *rate, *residual; /* of the latest evaluation */
    double *finite_pointwise;    /* the pointwise fields of the latest one that was finite */
    double *error;               /* an estimate, for the condensed dofs */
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

/* The largest entry as a fraction of its field's size. The fields whose error in time is not
 * controlled are left out here too: they follow the others, and magnify their rounding. */
static double size_of(const Newton *newton, const double *correction)
{
    const double *weights = vector_entries(newton->dof_weights);
    double size = 0;
    EACH (space, newton->dofmap->spaces)
        if (space->count && !field_is_local(space->field) && is_error_controlled(space->field))
            size = fmax(size,
                        max_size(space->count, correction + space->first) * weights[space->first]);
    return comm_max(size);
}

/* The residual that should leave an error within the tolerance. */
static double aim_of(const Newton *newton)
{
    return fmax(fmin(newton->goal, newton->equation.tolerance / newton->amplification),
                NEWTON_NOISE);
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
    bool suffices = 2 * norm * norm < aim_of(newton) * newton->linearised_norm &&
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
    double norm = norm_of(newton, b), aim = aim_of(newton);
    double reduction = fmin(fmax(NEWTON_FORCING * norm, NEWTON_GOAL_FRACTION * aim / norm),
                            NEWTON_WEAKEST_REDUCTION);
    solver_note_iteration(newton->solver, norm);
    newton->solver->trouble.singular =
        !linear_solve_non_pointwise(newton->solver->linear, b, x, reduction);
    newton->correction = size_of(newton, x);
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
                 .amplification = 1,
                 .error = NEW(scope, double, dofmap->condensed),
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
    /* Each call takes one iteration, whatever its length, and we decide when to stop. */
    sundials_check(scope, KINSetNumMaxIters(kinsol, 1));
    sundials_check(scope, KINSetFuncNormTol(kinsol, DBL_MIN));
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
    bool is_sensitive = newton->amplification > SINGLE_PRECISION_MAX_AMPLIFICATION;
    linear_aim_at(newton->solver->linear, is_sensitive ? 0 : equation.tolerance);
    newton->finite = false;
    memcpy(newton->finite_pointwise, y + dofmap->non_pointwise,
           sizeof(double) * (size_t)(dofmap->size - dofmap->non_pointwise));
    solver_begin_attempt(newton->solver);
    return evaluate(newton, y, true);
}

/* False if it found no iterate with a finite residual, or none that the line search accepts. */
static bool take_iteration(Newton *newton, int strategy)
{
    memcpy(vector_entries(newton->iterate), newton->y, newton->bytes);
    library_enter();
    int flag = KINSol(newton->kinsol, newton->iterate, strategy, newton->dof_weights,
                      newton->equation_weights);
    library_leave();
    sundials_resume_failure(newton->sundials_linear);
    bool finite = evaluate(newton, vector_entries(newton->iterate), false);
    return finite && (flag >= 0 || flag == KIN_MAXITER_REACHED);
}

/* Of the latest iterate, whose residual has this norm. */
static bool is_within_tolerance(Newton *newton, double norm)
{
    if (norm == 0)
        return true;
    linear_estimate(newton->solver->linear, newton->residual, newton->error);
    double error = size_of(newton, newton->error);
    if (norm > NEWTON_NOISE || error > newton->equation.tolerance)
        newton->amplification = fmax(error / norm, 1);
    return error <= newton->equation.tolerance;
}

/* For an iteration that has stalled: whether rounding explains that. */
static bool is_at_floor(Newton *newton, double norm)
{
    double ceiling = fmax(newton->equation.tolerance, NEWTON_MAX_FLOOR);
    if (newton->correction <= ceiling)
        return norm <= ceiling;
    if (norm > NEWTON_NOISE)
        return false;
    if (!newton->solver->warned_of_rounding)
        tell(newton->solver->scope, MC_WARNING,
             "the equations are so ill-conditioned that rounding leaves the solution uncertain by "
             "%.1g of its size; look for a part that is barely held, or for extreme coefficients",
             newton->correction);
    newton->solver->warned_of_rounding = true;
    return true;
}

/* Near the solution a line search could only trip over rounding. */
static int strategy_for(const Newton *newton, bool damped)
{
    return damped && newton->correction > NEWTON_UNDAMPED_CORRECTION ? KIN_LINESEARCH : KIN_NONE;
}

static bool iterate(Newton *newton, bool damped, double norm)
{
    double last = INFINITY, before_last = INFINITY; /* the sizes of those corrections */
    newton->correction = INFINITY;
    newton->evaluations = 0;
    for (int iteration = 0; iteration < NEWTON_MAX_ITERATIONS; iteration++) {
        int strategy = strategy_for(newton, damped);
        if (!take_iteration(newton, strategy))
            return false;
        double last_norm = norm;
        norm = norm_of(newton, newton->residual);
        if (fmax(newton->correction, norm) <= newton->equation.tolerance)
            return true;
        if (norm <= newton->goal && is_within_tolerance(newton, norm))
            return true;
        bool stalled = newton->correction > NEWTON_STALL * last && norm > NEWTON_STALL * last_norm;
        if (stalled && strategy == KIN_NONE && is_at_floor(newton, norm))
            return true;
        bool diverges = newton->correction > NEWTON_MIN_CONTRACTION * fmax(last, before_last);
        if (!damped && diverges && norm > NEWTON_NOISE)
            return false;
        before_last = last;
        last = newton->correction;
    }
    return false;
}

static bool solve_from(Newton *newton, Equation equation, const double *guess, bool damped)
{
    newton->correction = 0;
    if (!start(newton, equation, guess))
        return false;
    bool regular = set_weights(newton);
    double norm = norm_of(newton, newton->residual);
    if (!regular && norm > 0)
        return false;
    /* A guess is improved even if it is within the tolerance, or slow changes would be lost. */
    newton->goal = fmax(fmin(equation.tolerance, NEWTON_MIN_GAIN * norm), NEWTON_NOISE);
    bool solved = (norm <= NEWTON_NOISE && is_within_tolerance(newton, norm)) ||
                  iterate(newton, damped, norm);
    solver_note_norm(newton->solver, newton->finite ? norm_of(newton, newton->residual) : INFINITY);
    return solved;
}

bool newton_solve(Newton *newton, Equation equation, double *y)
{
    /* Extrapolation would amplify any difference between a ghost and its owner. */
    halo_refresh(newton->dofmap, y);
    bool solved = solve_from(newton, equation, y, false);
    bool has_direction = newton->correction > 0;
    if (!solved && has_direction)
        solved = solve_from(newton, equation, y, true);
    if (solved)
        memcpy(y, newton->y, sizeof(double) * (size_t)newton->dofmap->size);
    return solved;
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
