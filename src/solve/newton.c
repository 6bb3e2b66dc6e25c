#include "solve/newton.h"

#include <kinsol/kinsol.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solve/bridge.h"

enum { MOST_ITERATIONS = 25 };
/* Rounding leaves a weighted residual of a few times 1e-16; below this no progress is asked for. */
static const double NOISE = 2e-14;

#define FORCING (getenv("FO") ? atof(getenv("FO")) : 1.0)
#define MOSTFORCING (getenv("MF") ? atof(getenv("MF")) : 1e-2)
struct Newton {
    Solver *solver;
    size_t bytes;
    void *kinsol;
    Bridge *bridge;
    Equation equation;
    double goal;
    N_Vector y, unknown_weights, equation_weights;
    double *rate, *residual;
    bool residual_waits; /* it is that of the guess, and KINSOL has yet to ask for it */
    bool linearised;     /* likewise */
};

static State state_at(Newton *newton, const double *y)
{
    const double *base = newton->equation.base, shift = newton->equation.instant.shift;
    int size = newton->solver->system->layout->size;
#pragma omp simd
    for (int i = 0; i < size; i++)
        newton->rate[i] = shift * (y[i] - base[i]);
    return (State){newton->equation.instant, y, newton->rate};
}

static bool evaluate(Newton *newton, const double *y)
{
    const double *offset = newton->equation.offset;
    if (!solver_residual(newton->solver, state_at(newton, y), newton->residual))
        return false;
    for (int i = 0; offset && i < newton->solver->system->layout->size; i++)
        newton->residual[i] -= offset[i];
    return true;
}

/* KINSOL would take a NaN for success. 1 makes it shorten the step. */
static int residual_for_kinsol(N_Vector y, N_Vector residual, void *context)
{
    Newton *newton = context;
    if (!newton->residual_waits && !evaluate(newton, NV_DATA_S(y)))
        return 1;
    newton->residual_waits = false;
    memcpy(NV_DATA_S(residual), newton->residual, newton->bytes);
    return 0;
}

static int linearise_for_kinsol(N_Vector y, N_Vector residual, SUNMatrix matrix, void *context,
                                N_Vector work, N_Vector more_work)
{
    (void)residual, (void)matrix, (void)work, (void)more_work;
    Newton *newton = context;
    if (!newton->linearised)
        linear_move_to(newton->solver->linear, state_at(newton, NV_DATA_S(y)));
    newton->linearised = false;
    return 0;
}

/* The norm under the weights that this solve started with, which a renewal does not change. */
static double norm_of(const Newton *newton, const double *residual)
{
    return weighted_maximum(newton->solver->system->layout->size, residual,
                            NV_DATA_S(newton->equation_weights));
}

/* Asking the linear solve for a reduction in proportion to the residual keeps Newton quadratic, and
 * asking for much more than the goal would be waste. */
static bool solve_for_kinsol(void *context, const double *b, double *x)
{
    Newton *newton = context;
    double norm = norm_of(newton, b);
    double reduction = fmin(fmax(FORCING * norm, 0.3 * newton->goal / norm), MOSTFORCING);
    solver_note_iteration(newton->solver, norm);
    newton->solver->trouble.singular = !linear_solve(newton->solver->linear, b, x, reduction);
    return !newton->solver->trouble.singular;
}

static void release_kinsol(void *object)
{
    KINFree(&object);
}

Newton *newton_new(Scope *scope, Solver *solver)
{
    int size = solver->system->layout->size;
    SUNContext context = bridge_context(scope);
    Newton *newton = NEW(scope, Newton, 1);
    *newton = (Newton){.solver = solver,
                       .bytes = sizeof(double) * (size_t)size,
                       .rate = NEW(scope, double, size),
                       .residual = NEW(scope, double, size)};
    newton->y = bridge_vector(scope, context, size);
    newton->unknown_weights = bridge_vector(scope, context, size);
    newton->equation_weights = bridge_vector(scope, context, size);
    newton->bridge = bridge_new(scope, context, solve_for_kinsol, newton);
    void *kinsol = newton->kinsol = scope_own(scope, KINCreate(context), release_kinsol);
    bridge_check(scope, KINSetErrFile(kinsol, NULL));
    bridge_check(scope, KINInit(kinsol, residual_for_kinsol, newton->y));
    bridge_check(scope, KINSetUserData(kinsol, newton));
    bridge_check(scope, KINSetLinearSolver(kinsol, newton->bridge->solver, newton->bridge->matrix));
    bridge_check(scope, KINSetJacFn(kinsol, linearise_for_kinsol));
    bridge_check(scope, KINSetMaxSetupCalls(kinsol, 1));
    bridge_check(scope, KINSetNumMaxIters(kinsol, MOST_ITERATIONS));
    bridge_check(scope, KINSetMaxNewtonStep(kinsol, 1e100));
    bridge_check(scope, KINSetScaledStepTol(kinsol, 1e-15));
    return newton;
}

static bool weigh(Newton *newton, const double *y)
{
    Solver *solver = newton->solver;
    linear_note_sizes(solver->linear, y);
    linear_move_to(solver->linear, state_at(newton, y));
    solver->trouble.singular = !linear_renew(solver->linear);
    linear_weigh_local_rows(solver->linear);
    memcpy(NV_DATA_S(newton->equation_weights), linear_weights(solver->linear), newton->bytes);
    memcpy(NV_DATA_S(newton->unknown_weights), linear_scales(solver->linear), newton->bytes);
    N_VInv(newton->unknown_weights, newton->unknown_weights);
    return !solver->trouble.singular;
}

bool newton_solve(Newton *newton, Equation equation, double *y)
{
    Solver *solver = newton->solver;
    newton->equation = equation;
    solver_begin_attempt(solver);
    if (!evaluate(newton, y))
        return false;
    bool regular = weigh(newton, y);
    double norm = norm_of(newton, newton->residual);
    /* A guess is improved even if it is within the tolerance, or slow changes would be lost. */
    newton->goal = fmax(fmin(equation.tolerance, 0.1 * norm), NOISE);
    if (norm > NOISE && regular) {
        newton->residual_waits = newton->linearised = true;
        memcpy(NV_DATA_S(newton->y), y, newton->bytes);
        KINSetFuncNormTol(newton->kinsol, newton->goal);
        int flag = KINSol(newton->kinsol, newton->y, KIN_LINESEARCH, newton->unknown_weights,
                          newton->equation_weights);
        bridge_resume_failure(newton->bridge);
        bool finite = flag == KIN_SUCCESS || evaluate(newton, NV_DATA_S(newton->y));
        norm = finite ? norm_of(newton, newton->residual) : INFINITY;
        if (norm <= fmax(equation.tolerance, NOISE))
            memcpy(y, NV_DATA_S(newton->y), newton->bytes);
    } else if (norm > NOISE) {
        return false;
    }
    solver_note_norm(solver, norm);
    return norm <= fmax(equation.tolerance, NOISE);
}

int newton_suspect(const Newton *newton)
{
    return solver_worst(newton->solver, newton->residual, NV_DATA_S(newton->equation_weights));
}
