#include "solve/split/theta.h"

#include <math.h>
#include <string.h>

#include "expr/derive.h"
#include "fem/element/point_set.h"
#include "fem/space/halo.h"
#include "solve/split/splitting.h"
#include "solve/time/predictor.h"
#include "solve/tuning.h"

/* How often the Jacobian changes, for steps of one length. */
typedef enum { CHANGES_NEVER, CHANGES_EACH_STEP, CHANGES_EACH_SOLVE } JacobianChange;

typedef struct {
    Scheme scheme;
    const Subsystem *subsystem;
    double theta;
    JacobianChange jacobian_change;
    double linearised_step; /* the length that the Jacobian is for, or 0 if it is out of date */
    Predictor *predictor;   /* NULL unless the equations are linear */
    double reached;         /* the latest time that it knows */
    double *y, *residual, *change;
    double *guess, *rate; /* y plus a guess of d, and the rate that this makes */
} Theta;

/* The derivatives of the terms along a direction made of new symbols, so that nothing cancels. */
static ExprList tangent_of(Scope *scope, const Problem *problem)
{
    ExprMap direction = {0};
    EACH (field, problem->fields)
        for (int component = 0; component < (*field)->components; component++)
            for (int i = 0; i < 2 * JET_SIZE; i++) {
                Expr symbol = (*field)->jets[0][component][i / JET_SIZE][i % JET_SIZE];
                if (symbol)
                    PUSH(scope, direction, (ExprPair){symbol, expr_symbol(problem->graph, false)});
            }
    ExprList formulas = splitting_formulas(scope, problem, problem->fields);
    ExprList tangent = VIEW(ExprList, NEW(scope, Expr, formulas.count), formulas.count);
    expr_derive(problem->graph, formulas.items, formulas.count, direction, tangent.items);
    return tangent;
}

static JacobianChange jacobian_change_of(Scope *scope, const Subsystem *subsystem,
                                         const bool *in_substeps)
{
    const Problem *problem = subsystem->solver->system->problem;
    const DofMap *whole = subsystem->whole->system->dofmap;
    ExprList tangent = tangent_of(scope, problem);
    JacobianChange change = CHANGES_NEVER;
    EACH (entry, tangent) {
        if (expr_depends(problem->graph, *entry, problem->time))
            return CHANGES_EACH_SOLVE;
        FieldList used = fields_used(scope, problem, *entry);
        EACH (field, used) {
            if (in_substeps[dofmap_space(whole, *field) - whole->spaces.items])
                return CHANGES_EACH_SOLVE;
            change = CHANGES_EACH_STEP;
        }
    }
    return change;
}

static bool is_linear(Scope *scope, const Problem *problem)
{
    ExprList tangent = tangent_of(scope, problem);
    EACH (entry, tangent) {
        FieldList used = fields_used(scope, problem, *entry);
        EACH (field, used)
            if (problem_has(problem, *field))
                return false;
    }
    return true;
}

static double share_of_step(const Theta *theta, int space)
{
    return theta->subsystem->solver->system->differential[space] ? theta->theta : 1;
}

/* A linear system may be solved from any guess, and the residual there costs no more. */
static State guessed_state(const Theta *theta, Step step)
{
    const DofMap *dofmap = theta->subsystem->solver->system->dofmap;
    State state = {step_instant(step, 1 / (theta->theta * step.length)), theta->guess, theta->rate};
    if (theta->predictor && theta->reached > 0)
        predictor_guess(theta->predictor, step.end, theta->guess);
    else
        memcpy(theta->guess, theta->y, sizeof(double) * (size_t)dofmap->size);
    halo_refresh(dofmap, theta->guess);
    for (int s = 0; s < dofmap->spaces.count; s++) {
        int first = dofmap->spaces.items[s].first, end = first + dofmap->spaces.items[s].count;
        double share = share_of_step(theta, s), *guess = theta->guess, *rate = theta->rate;
        const double *y = theta->y;
#pragma omp simd
        for (int i = first; i < end; i++) {
            double d = share * (guess[i] - y[i]);
            guess[i] = y[i] + d;
            rate[i] = state.instant.shift * d;
        }
    }
    return state;
}

/* Solves for what the guess has too much. */
static bool find_change(Theta *theta, Step step)
{
    Solver *solver = theta->subsystem->solver;
    Linear *linear = solver->linear;
    solver_begin_attempt(solver);
    bool linearise = theta->jacobian_change == CHANGES_EACH_SOLVE ||
                     fabs(step.length - theta->linearised_step) > step_slack(step.length);
    State state = guessed_state(theta, step);
    if (linearise)
        linear_aim_at(linear, 0);
    bool finite = solver_residual(solver, state, linearise, theta->residual);
    theta->linearised_step = finite ? step.length : 0;
    if (!finite)
        return false;
    if (linearise)
        linear_note_sizes(linear, state.y);
    solver->trouble.singular = !linear_update(linear);
    if (solver->trouble.singular)
        return false;
    /* No second iteration follows, so only a well-conditioned matrix may be rounded. */
    if (theta->jacobian_change == CHANGES_NEVER)
        linear_aim_at(linear, linear_is_mass_dominated(linear) ? solver->tolerance : 0);
    double norm = weighted_maximum(solver->system->dofmap->non_pointwise, theta->residual,
                                   linear_weights(linear));
    double reduction =
        fmax(fmin(solver->tolerance / norm, THETA_WEAKEST_REDUCTION), THETA_STRONGEST_REDUCTION);
    solver->trouble.singular =
        !linear_solve_non_pointwise(linear, theta->residual, theta->change, reduction);
    return !solver->trouble.singular;
}

static bool solve(Scheme *scheme, Step step)
{
    Theta *theta = (Theta *)scheme;
    const Solver *solver = theta->subsystem->solver;
    const DofMap *dofmap = solver->system->dofmap;
    subsystem_gather(theta->subsystem, theta->y);
    if (theta->predictor && step.end <= theta->reached) { /* the step is being tried again */
        predictor_forget(theta->predictor);
        theta->reached = 0;
    }
    bool solved = find_change(theta, step);
    subsystem_report(theta->subsystem);
    if (!solved) {
        int worst =
            weighted_worst(dofmap->non_pointwise, theta->residual, linear_weights(solver->linear));
        scheme->suspect = subsystem_blame(theta->subsystem, worst);
        return false;
    }
    for (int s = 0; s < dofmap->spaces.count; s++) {
        int first = dofmap->spaces.items[s].first, end = first + dofmap->spaces.items[s].count;
        double factor = 1 / share_of_step(theta, s), *y = theta->y;
        const double *guess = theta->guess, *change = theta->change;
#pragma omp simd
        for (int i = first; i < end; i++)
            y[i] += factor * (guess[i] - y[i] - change[i]);
    }
    if (theta->predictor)
        predictor_add(theta->predictor, theta->reached = step.end, theta->y);
    subsystem_scatter(theta->subsystem, theta->y);
    return true;
}

static void accept(Scheme *scheme, Step step)
{
    (void)step;
    Theta *theta = (Theta *)scheme;
    if (theta->jacobian_change != CHANGES_NEVER)
        theta->linearised_step = 0;
}

Scheme *theta_scheme(Scope *scope, const Subsystem *subsystem, double theta,
                     const bool *in_substeps)
{
    int size = subsystem->solver->system->dofmap->size;
    Theta *made = NEW(scope, Theta, 1);
    *made = (Theta){.scheme = {.solve = solve, .order = 1, .accept = accept},
                    .subsystem = subsystem,
                    .theta = theta,
                    .jacobian_change = jacobian_change_of(scope, subsystem, in_substeps),
                    .y = NEW(scope, double, size),
                    .guess = NEW(scope, double, size),
                    .rate = NEW(scope, double, size),
                    .residual = NEW(scope, double, size),
                    .change = NEW(scope, double, size)};
    const DofMap *dofmap = subsystem->solver->system->dofmap;
    if (is_linear(scope, dofmap->problem))
        made->predictor = predictor_new(scope, dofmap);
    return &made->scheme;
}
