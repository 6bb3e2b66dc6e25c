#include "solve/linear/linear.h"

#include <math.h>
#include <string.h>
#include <sunlinsol/sunlinsol_spfgmr.h>

#include "base/comm.h"
#include "base/plugin.h"
#include "base/simd.h"
#include "solve/linear/preconditioner.h"
#include "solve/sundials/sundials.h"

enum { MOST_FOR_KLU = 400, MOST_ITERATIONS = 50, BLOCK_FAILURES_ALLOWED = 3 };
enum { MULTIGRID_RESTARTS = 7 };
static const double SHIFT_RATIO = 5, ROUGH_TOLERANCE = 1e-9;
/* Whole factors do not stand in for multigrid with more entries than this for each rank. */
static const double MOST_FOR_RESCUE = 2.5e8;

struct Linear {
    Scope *scope;
    System *system;
    LinearChoice choice;
    Preconditioner *usual, *rescue; /* the latter is whole, for when the blocks are not enough */
    Preconditioner *current;        /* NULL while there are no factors */
    int block_failures;
    double shift, factorised_shift;
    bool fresh;        /* the factors are those of the latest linearisation */
    double fresh_pace; /* the fewest iterations for a digit since the renewal */
    double debt;       /* iterations spent beyond that pace */
    double *scales, *weights, *whole_b, *whole_x;
    SUNLinearSolver fgmres;
    N_Vector b, x, reduced_weights;
    LinearCounts counts;
    mc_status status; /* of the latest application of the preconditioner */
};

static int multiply(void *context, N_Vector x, N_Vector product)
{
    system_product(((Linear *)context)->system, NV_DATA_S(x), NV_DATA_S(product));
    return 0;
}

typedef struct {
    Preconditioner *preconditioner;
    const double *b;
    double *x;
} Application;

static void apply_preconditioner(void *argument)
{
    const Application *call = argument;
    preconditioner_apply(call->preconditioner, call->b, call->x);
}

/* PETSc may fail, and that must not unwind through SUNDIALS. */
static int precondition(void *context, N_Vector b, N_Vector x, double tolerance, int side)
{
    (void)tolerance;
    (void)side;
    Linear *linear = context;
    linear->status = attempt(linear->scope, apply_preconditioner,
                             &(Application){linear->current, NV_DATA_S(b), NV_DATA_S(x)});
    return linear->status == MC_DONE ? 0 : -1;
}

static void release_fgmres(void *object)
{
    SUNLinSolFree(object);
}

bool linear_is_direct(const Linear *linear)
{
    return linear->choice.method < LINEAR_FGMRES;
}

Linear *linear_new(Scope *scope, System *system, LinearChoice choice)
{
    const Layout *layout = system->layout;
    if (choice.method == LINEAR_AUTO) {
        choice.method = layout->total_shared <= MOST_FOR_KLU ? LINEAR_KLU : LINEAR_FGMRES;
        choice.may_take_multigrid = backend_is_built();
    }
    LinearMethod method = choice.method;
    SUNContext context = bridge_context(scope);
    Linear *linear = NEW(scope, Linear, 1);
    *linear = (Linear){.scope = scope,
                       .system = system,
                       .choice = choice,
                       .scales = NEW(scope, double, layout->coupled),
                       .weights = NEW(scope, double, layout->coupled),
                       .whole_b = NEW(scope, double, layout->size),
                       .whole_x = NEW(scope, double, layout->size)};
    linear->usual = preconditioner_new(scope, system,
                                       method == LINEAR_KLU        ? WHOLE_KLU
                                       : method == LINEAR_UMFPACK  ? WHOLE_UMFPACK
                                       : method == LINEAR_PETSC    ? SPLIT_FOR_MULTIGRID
                                       : choice.may_take_multigrid ? SPLIT_AS_NEEDED
                                                                   : SPLIT_BLOCKS,
                                       linear->choice.options);
    linear->b = vector_new(scope, context, layout->reduced);
    linear->x = vector_new(scope, context, layout->reduced);
    linear->reduced_weights = vector_new(scope, context, layout->reduced);
    linear->fgmres =
        scope_own(scope, SUNLinSol_SPFGMR(linear->x, SUN_PREC_RIGHT, MOST_ITERATIONS, context),
                  release_fgmres);
    bridge_check(scope, SUNLinSolSetATimes(linear->fgmres, linear, multiply));
    bridge_check(scope, SUNLinSolSetPreconditioner(linear->fgmres, linear, NULL, precondition));
    bridge_check(scope, SUNLinSolSetScalingVectors(linear->fgmres, linear->reduced_weights,
                                                   linear->reduced_weights));
    bridge_check(scope, SUNLinSolInitialize(linear->fgmres));
    return linear;
}

LinearChoice linear_choice(const Linear *linear)
{
    return linear->choice;
}

LinearCounts linear_counts(const Linear *linear)
{
    return linear->counts;
}

void linear_move_counts(Linear *from, Linear *to)
{
    to->counts.iterations += from->counts.iterations;
    to->counts.factorisations += from->counts.factorisations;
    to->counts.multigrid |= from->counts.multigrid;
    from->counts = (LinearCounts){0};
}

const double *linear_scales(const Linear *linear)
{
    return linear->scales;
}

const double *linear_weights(const Linear *linear)
{
    return linear->weights;
}

void linear_aim_at(Linear *linear, double tolerance)
{
    linear->system->rough = !linear_is_direct(linear) && tolerance >= ROUGH_TOLERANCE;
}

bool linear_move_to(Linear *linear, State state, double *residual)
{
    linear->shift = state.instant.shift;
    linear->fresh = false;
    return system_linearise(linear->system, state.instant, state.y, state.rate, residual);
}

double linear_latest_norm(const Linear *linear)
{
    return weighted_maximum(linear->system->layout->reduced, NV_DATA_S(linear->b), linear->weights);
}

void linear_note_sizes(Linear *linear, const double *y)
{
    const Layout *layout = linear->system->layout;
    EACH (space, layout->spaces) {
        if (space->field->kind > FIELD_PROJECTED)
            break;
        double *scales = linear->scales + space->first;
        double scale = fmax(space->field->typical, space->count ? scales[0] : 0);
        for (int i = 0; i < space->count; i++)
            scale = fabs(y[space->first + i]) > scale ? fabs(y[space->first + i]) : scale;
        scale = ranks_max(scale);
        for (int i = 0; i < space->count && scales[i] != scale; i++)
            scales[i] = scale;
    }
}

static double weight_of(double size)
{
    return size > 0 && isfinite(size) ? 1 / size : 1;
}

void linear_weigh_projections(Linear *linear)
{
    const Layout *layout = linear->system->layout;
    system_projected_sizes(linear->system, linear->weights);
    for (int i = layout->reduced; i < layout->coupled; i++)
        linear->weights[i] = weight_of(linear->weights[i] * linear->scales[i]);
}

/* Whether the factors are for a step of quite another length. */
static bool is_outdated(const Linear *linear)
{
    return linear->shift > SHIFT_RATIO * linear->factorised_shift ||
           linear->factorised_shift > SHIFT_RATIO * linear->shift;
}

static bool renew_with(Linear *linear, Preconditioner *preconditioner, bool every_block)
{
    double *weights = NV_DATA_S(linear->reduced_weights);
    bool regular = preconditioner_renew(preconditioner, every_block, linear->scales, weights);
    for (int i = 0; i < linear->system->layout->reduced; i++)
        linear->weights[i] = weights[i] = weight_of(weights[i]);
    linear->current = regular ? preconditioner : NULL;
    linear->factorised_shift = linear->shift;
    linear->counts.factorisations++;
    bool multigrid = preconditioner_has_multigrid(preconditioner);
    linear->counts.multigrid |= multigrid;
    SUNLinSol_SPFGMRSetMaxRestarts(linear->fgmres, multigrid ? MULTIGRID_RESTARTS : 0);
    linear->fresh = every_block;
    if (every_block) {
        linear->fresh_pace = INFINITY;
        linear->debt = 0;
    }
    return regular;
}

static bool rescue(Linear *linear)
{
    bool multigrid = preconditioner_has_multigrid(linear->usual);
    if (linear_is_direct(linear) || (multigrid && block_fill(linear->system->layout, BLOCK_WHOLE) >
                                                      MOST_FOR_RESCUE * ranks_count()))
        return false;
    linear->block_failures++;
    if (!linear->rescue && multigrid)
        tell(linear->scope, MC_NOTE,
             "multigrid has failed, so whole factors step in, which is slow");
    if (!linear->rescue)
        linear->rescue = preconditioner_new(linear->scope, linear->system, WHOLE_UMFPACK,
                                            linear->choice.options);
    return renew_with(linear, linear->rescue, true);
}

static bool renew_all(Linear *linear)
{
    return (linear->block_failures < BLOCK_FAILURES_ALLOWED &&
            renew_with(linear, linear->usual, true)) ||
           rescue(linear);
}

/* Factors are renewed once their age has cost as much as new ones would. */
bool linear_renew(Linear *linear)
{
    if (linear->fresh && linear->current)
        return true;
    if (!linear->current || linear_is_direct(linear) ||
        linear->debt > preconditioner_price(linear->current))
        return renew_all(linear);
    return !is_outdated(linear) || renew_with(linear, linear->current, false) || renew_all(linear);
}

static bool iterate(Linear *linear, double reduction)
{
    double first = N_VWL2Norm(linear->b, linear->reduced_weights);
    N_VConst(0, linear->x);
    if (first == 0)
        return true;
    SUNLinSolSetZeroGuess(linear->fgmres, SUNTRUE);
    int flag = SUNLinSolSolve(linear->fgmres, NULL, linear->x, linear->b, reduction * first);
    if (linear->status != MC_DONE)
        fail(linear->scope, linear->status, "%s", failure_message(linear->scope));
    int iterations = SUNLinSolNumIters(linear->fgmres);
    linear->counts.iterations += iterations;
    if (flag != SUNLS_SUCCESS)
        return false;
    double digits = fmax(log10(first / fmax(SUNLinSolResNorm(linear->fgmres), 1e-16 * first)), 0.1);
    linear->fresh_pace = fmin(linear->fresh_pace, iterations / digits);
    linear->debt += fmax(iterations - ceil(-log10(reduction) * linear->fresh_pace), 0);
    return true;
}

/* What the constraints decide is known at once. Its effect goes to the right, leaving zeros in
 * their rows, which then stay zero in every Krylov vector. */
static void move_known_part(Linear *linear, const double *b, double *x)
{
    System *system = linear->system;
    memset(x, 0, sizeof(double) * (size_t)system->layout->reduced);
    if (!constraints_satisfy(system->constraints, b, x))
        return;
    system_product(system, x, NV_DATA_S(linear->x));
    N_VLinearSum(1, linear->b, -1, linear->x, linear->b);
    constraints_clear(system->constraints, NV_DATA_S(linear->b));
}

/* The reduced right-hand side is in place. */
static bool solve_reduced(Linear *linear, const double *b, double *x, double reduction)
{
    System *system = linear->system;
    if (linear_is_direct(linear))
        reduction = fmin(reduction, 1e-10);
    move_known_part(linear, b, x);
    if (!linear_renew(linear) || !isfinite(N_VL1Norm(linear->b)))
        return false;
    bool solved = iterate(linear, reduction);
    if (!solved && !linear->fresh)
        solved = renew_all(linear) && iterate(linear, reduction);
    if (!solved && linear->current == linear->usual)
        solved = rescue(linear) && iterate(linear, reduction);
    const double *rest = NV_DATA_S(linear->x);
    for (int i = 0; i < system->layout->reduced; i++)
        x[i] += rest[i];
    return solved;
}

bool linear_solve(Linear *linear, const double *b, double *x, double reduction)
{
    system_condense(linear->system, b, NV_DATA_S(linear->b));
    if (!solve_reduced(linear, b, x, reduction))
        return false;
    system_recover(linear->system, b, x);
    return true;
}

bool linear_solve_coupled(Linear *linear, const double *b, double *x, double reduction)
{
    const Layout *layout = linear->system->layout;
    size_t bytes = sizeof(double) * (size_t)layout->coupled;
    if (!layout->total_projected) {
        memcpy(NV_DATA_S(linear->b), b, bytes);
        return solve_reduced(linear, b, x, reduction);
    }
    bool solved =
        linear_solve(linear, memcpy(linear->whole_b, b, bytes), linear->whole_x, reduction);
    memcpy(x, linear->whole_x, bytes);
    return solved;
}
