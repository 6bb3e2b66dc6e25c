#include "solve/linear/linear.h"

#include <math.h>
#include <string.h>
#include <sunlinsol/sunlinsol_spfgmr.h>

#include "base/comm.h"
#include "base/simd.h"
#include "solve/linear/preconditioner.h"
#include "solve/sundials/sundials.h"
#include "solve/tuning.h"

struct Linear {
    Scope *scope;
    System *system;
    LinearChoice choice;
    Scope *factors;                   /* of these two, which are made when first needed */
    Preconditioner *usual, *fallback; /* the latter replaces the blocks when they fail */
    Preconditioner *current;          /* NULL while there are no factors */
    int block_failures;
    double shift, factorised_shift;
    bool fresh;        /* the factors are those of the latest linearisation */
    double fresh_pace; /* the fewest iterations per digit since the last full update */
    double lag_cost;   /* iterations spent beyond that pace */
    double *scales, *weights, *whole_b, *whole_x;
    double *lift; /* the part of a solution that the constraints prescribe */
    SUNLinearSolver fgmres;
    N_Vector b, x, condensed_weights;
    LinearCounts counts;
    mc_status status; /* of the latest application of the preconditioner */
};

static int multiply(void *context, N_Vector x, N_Vector product)
{
    system_product(((Linear *)context)->system, vector_entries(x), vector_entries(product));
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
                             &(Application){linear->current, vector_entries(b), vector_entries(x)});
    return linear->status == MC_DONE ? 0 : -1;
}

static void release_fgmres(void *object)
{
    SUNLinSolFree(object);
}

bool linear_is_direct(const Linear *linear)
{
    return choice_is_direct(linear->choice);
}

Linear *linear_new(Scope *scope, System *system, LinearChoice choice)
{
    const DofMap *dofmap = system->dofmap;
    choice = choose_method(choice, dofmap->total_global);
    SUNContext context = sundials_context(scope);
    Linear *linear = NEW(scope, Linear, 1);
    *linear = (Linear){.scope = scope,
                       .system = system,
                       .choice = choice,
                       .factors = scope_child(scope),
                       .scales = NEW(scope, double, dofmap->non_pointwise),
                       .weights = NEW(scope, double, dofmap->non_pointwise),
                       .lift = NEW(scope, double, dofmap->condensed),
                       .whole_b = NEW(scope, double, dofmap->size),
                       .whole_x = NEW(scope, double, dofmap->size)};
    const Ownership *ownership = ownership_new(scope, dofmap, dofmap->condensed);
    linear->b = vector_new(scope, context, ownership);
    linear->x = vector_new(scope, context, ownership);
    linear->condensed_weights = vector_new(scope, context, ownership);
    linear->fgmres = scope_own(
        scope, SUNLinSol_SPFGMR(linear->x, SUN_PREC_RIGHT, FGMRES_MAX_ITERATIONS, context),
        release_fgmres);
    sundials_check(scope, SUNLinSolSetATimes(linear->fgmres, linear, multiply));
    sundials_check(scope, SUNLinSolSetPreconditioner(linear->fgmres, linear, NULL, precondition));
    sundials_check(scope, SUNLinSolSetScalingVectors(linear->fgmres, linear->condensed_weights,
                                                     linear->condensed_weights));
    sundials_check(scope, SUNLinSolInitialize(linear->fgmres));
    return linear;
}

void linear_forget(Linear *linear)
{
    scope_free(linear->factors);
    linear->factors = NULL;
    linear->usual = linear->fallback = linear->current = NULL;
    linear->factors = scope_child(linear->scope);
    system_forget_linearisation(linear->system);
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
    linear->system->allow_single_precision =
        !linear_is_direct(linear) && tolerance >= SINGLE_PRECISION_MIN_TOLERANCE;
}

bool linear_move_to(Linear *linear, State state, double *residual)
{
    linear->shift = state.instant.shift;
    linear->fresh = false;
    return system_linearise(linear->system, state.instant, state.y, state.rate, residual);
}

const double *linear_latest_side(const Linear *linear)
{
    return vector_entries(linear->b);
}

void linear_note_sizes(Linear *linear, const double *y)
{
    const DofMap *dofmap = linear->system->dofmap;
    EACH (space, dofmap->spaces) {
        if (field_is_collocated(space->field))
            break;
        double *scales = linear->scales + space->first;
        double scale = fmax(space->field->typical, space->count ? scales[0] : 0);
        for (int i = 0; i < space->count; i++)
            scale = fabs(y[space->first + i]) > scale ? fabs(y[space->first + i]) : scale;
        scale = comm_max(scale);
        if (space->count == 0 || scales[0] == scale)
            continue;
        for (int i = 0; i < space->count; i++)
            scales[i] = scale;
    }
}

static double weight_of(double size)
{
    return size > 0 && isfinite(size) ? 1 / size : 1;
}

void linear_weigh_projections(Linear *linear)
{
    const DofMap *dofmap = linear->system->dofmap;
    system_projected_sizes(linear->system, linear->weights);
    for (int i = dofmap->condensed; i < dofmap->non_pointwise; i++)
        linear->weights[i] = weight_of(linear->weights[i] * linear->scales[i]);
}

/* Whether the factors are for a step of a very different length. */
static bool is_outdated(const Linear *linear)
{
    return linear->shift > MAX_SHIFT_RATIO * linear->factorised_shift ||
           linear->factorised_shift > MAX_SHIFT_RATIO * linear->shift;
}

static bool update_with(Linear *linear, Preconditioner *preconditioner, bool every_block)
{
    double *weights = vector_entries(linear->condensed_weights);
    bool regular = preconditioner_update(preconditioner, every_block, linear->scales, weights);
    for (int i = 0; i < linear->system->dofmap->condensed; i++) {
        weights[i] = weight_of(weights[i]);
        linear->weights[i] = weights[i];
    }
    linear->current = regular ? preconditioner : NULL;
    linear->factorised_shift = linear->shift;
    linear->counts.factorisations++;
    bool multigrid = preconditioner_has_multigrid(preconditioner);
    linear->counts.multigrid |= multigrid;
    SUNLinSol_SPFGMRSetMaxRestarts(linear->fgmres, multigrid ? FGMRES_MULTIGRID_RESTARTS : 0);
    linear->fresh = every_block;
    if (every_block) {
        linear->fresh_pace = INFINITY;
        linear->lag_cost = 0;
    }
    return regular;
}

static bool fall_back(Linear *linear)
{
    if (linear_is_direct(linear))
        return false;
    if (!linear->fallback) {
        bool multigrid = preconditioner_has_multigrid(linear->usual);
        if (!choice_has_fallback(linear->scope, linear->choice, linear->system->dofmap, multigrid))
            return false;
        if (multigrid)
            tell(linear->scope, MC_NOTE,
                 "multigrid has failed, so whole factors step in, which is slow");
        linear->fallback =
            preconditioner_new(linear->factors, linear->system, choose_fallback(linear->choice));
    }
    linear->block_failures++;
    return update_with(linear, linear->fallback, true);
}

static bool update_all(Linear *linear)
{
    if (!linear->usual)
        linear->usual = preconditioner_new(linear->factors, linear->system, linear->choice);
    if (linear->block_failures < MAX_BLOCK_FAILURES && update_with(linear, linear->usual, true))
        return true;
    return fall_back(linear);
}

/* Refactorises once the extra iterations with old factors have cost as much as new ones would. */
bool linear_update(Linear *linear)
{
    if (linear->fresh && linear->current)
        return true;
    if (!linear->current || linear_is_direct(linear) ||
        linear->lag_cost > preconditioner_setup_cost(linear->current))
        return update_all(linear);
    if (!is_outdated(linear))
        return true;
    return update_with(linear, linear->current, false) || update_all(linear);
}

bool linear_refresh(Linear *linear)
{
    return (linear->fresh && linear->current) || update_all(linear);
}

bool linear_is_definite(const Linear *linear, const Field *field)
{
    return preconditioner_is_definite(linear->current, field);
}

bool linear_is_mass_dominated(const Linear *linear)
{
    return preconditioner_is_mass_dominated(linear->current);
}

bool linear_turn_direct(Linear *linear)
{
    if (!choice_has_fallback(linear->scope, linear->choice, linear->system->dofmap, true))
        return false;
    tell(linear->scope, MC_NOTE,
         "a solve has failed, so factors of the whole matrix replace the iterative solver");
    linear->choice = choose_fallback(linear->choice);
    if (!linear->fallback)
        linear->fallback = preconditioner_new(linear->factors, linear->system, linear->choice);
    linear->usual = linear->fallback;
    linear->current = NULL;
    linear->block_failures = 0;
    return true;
}

static bool iterate(Linear *linear, double reduction)
{
    double first = N_VWL2Norm(linear->b, linear->condensed_weights);
    N_VConst(0, linear->x);
    if (first == 0)
        return true;
    SUNLinSolSetZeroGuess(linear->fgmres, SUNTRUE);
    library_enter();
    int flag = SUNLinSolSolve(linear->fgmres, NULL, linear->x, linear->b, reduction * first);
    library_leave();
    if (linear->status != MC_DONE)
        fail(linear->scope, linear->status, "%s", failure_message(linear->scope));
    int iterations = SUNLinSolNumIters(linear->fgmres);
    linear->counts.iterations += iterations;
    if (flag != SUNLS_SUCCESS)
        return false;
    double digits = fmax(log10(first / fmax(SUNLinSolResNorm(linear->fgmres), 1e-16 * first)), 0.1);
    linear->fresh_pace = fmin(linear->fresh_pace, iterations / digits);
    linear->lag_cost += fmax(iterations - ceil(-log10(reduction) * linear->fresh_pace), 0);
    return true;
}

/* Lifts the constraints: x takes the values that they prescribe, and J x is subtracted from the
 * right-hand side. Their rows are then zero there, and in every Krylov vector. */
static void lift_constraints(Linear *linear, const double *b, double *x)
{
    System *system = linear->system;
    if (system->constraints->normal_rows.count) /* the Dirichlet dofs are overwritten */
        memset(x, 0, sizeof(double) * (size_t)system->dofmap->condensed);
    if (!constraints_satisfy(system->constraints, b, x))
        return;
    system_product(system, x, vector_entries(linear->x));
    N_VLinearSum(1, linear->b, -1, linear->x, linear->b);
    constraints_clear(system->constraints, vector_entries(linear->b));
}

/* The condensed right-hand side must be in linear->b. */
static bool solve_condensed(Linear *linear, const double *b, double *x, double reduction)
{
    System *system = linear->system;
    if (linear_is_direct(linear))
        reduction = fmin(reduction, DIRECT_REDUCTION);
    lift_constraints(linear, b, linear->lift);
    if (!linear_update(linear) || !isfinite(N_VL1Norm(linear->b)))
        return false;
    bool solved = iterate(linear, reduction);
    if (!solved && !linear->fresh)
        solved = update_all(linear) && iterate(linear, reduction);
    if (!solved && linear->current == linear->usual)
        solved = fall_back(linear) && iterate(linear, reduction);
    const double *rest = vector_entries(linear->x);
    for (int i = 0; i < system->dofmap->condensed; i++)
        x[i] = linear->lift[i] + rest[i];
    return solved;
}

bool linear_solve(Linear *linear, const double *b, double *x, double reduction)
{
    system_condense(linear->system, b, vector_entries(linear->b));
    if (!solve_condensed(linear, b, x, reduction))
        return false;
    system_recover(linear->system, b, x);
    return true;
}

bool linear_solve_non_pointwise(Linear *linear, const double *b, double *x, double reduction)
{
    const DofMap *dofmap = linear->system->dofmap;
    size_t bytes = sizeof(double) * (size_t)dofmap->non_pointwise;
    if (!dofmap->total_projected) {
        memcpy(vector_entries(linear->b), b, bytes);
        return solve_condensed(linear, b, x, reduction);
    }
    memcpy(linear->whole_b, b, bytes);
    bool solved = linear_solve(linear, linear->whole_b, linear->whole_x, reduction);
    memcpy(x, linear->whole_x, bytes);
    return solved;
}

void linear_estimate(Linear *linear, const double *b, double *x)
{
    const DofMap *dofmap = linear->system->dofmap;
    double *condensed = vector_entries(linear->b);
    if (dofmap->total_projected) {
        memcpy(linear->whole_b, b, sizeof(double) * (size_t)dofmap->non_pointwise);
        system_condense(linear->system, linear->whole_b, condensed);
    } else {
        memcpy(condensed, b, sizeof(double) * (size_t)dofmap->condensed);
    }
    constraints_clear(linear->system->constraints, condensed);
    preconditioner_apply(linear->current, condensed, x);
}
