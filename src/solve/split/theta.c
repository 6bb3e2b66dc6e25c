#include "solve/split/theta.h"

#include <math.h>

#include "expr/derive.h"
#include "fem/element/point_set.h"
#include "solve/split/splitting.h"
#include "solve/tuning.h"

/* How often the Jacobian changes, for steps of one length. */
typedef enum { CHANGES_NEVER, CHANGES_EACH_STEP, CHANGES_EACH_SOLVE } JacobianChange;

typedef struct {
    Scheme scheme;
    const Subsystem *subsystem;
    double theta;
    JacobianChange jacobian_change;
    double linearised_step; /* the length that the Jacobian is for, or 0 if it is out of date */
    double *y, *zero_rate, *residual, *change;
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

/* Solves for -d. */
static bool find_change(Theta *theta, Step step)
{
    Solver *solver = theta->subsystem->solver;
    Linear *linear = solver->linear;
    solver_begin_attempt(solver);
    bool linearise = theta->jacobian_change == CHANGES_EACH_SOLVE ||
                     fabs(step.length - theta->linearised_step) > step_slack(step.length);
    State state = {step_instant(step, 1 / (theta->theta * step.length)), theta->y,
                   theta->zero_rate};
    bool finite = solver_residual(solver, state, linearise, theta->residual);
    theta->linearised_step = finite ? step.length : 0;
    if (!finite)
        return false;
    if (linearise)
        linear_note_sizes(linear, state.y);
    solver->trouble.singular = !linear_update(linear);
    if (solver->trouble.singular)
        return false;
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
    bool solved = find_change(theta, step);
    subsystem_report(theta->subsystem);
    if (!solved) {
        int worst =
            weighted_worst(dofmap->non_pointwise, theta->residual, linear_weights(solver->linear));
        scheme->suspect = subsystem_blame(theta->subsystem, worst);
        return false;
    }
    for (int s = 0; s < dofmap->spaces.count; s++) {
        const Space *space = &dofmap->spaces.items[s];
        double factor = solver->system->differential[s] ? 1 / theta->theta : 1;
        for (int i = space->first; i < space->first + space->count; i++)
            theta->y[i] -= factor * theta->change[i];
    }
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
                    .zero_rate = NEW(scope, double, size),
                    .residual = NEW(scope, double, size),
                    .change = NEW(scope, double, size)};
    return &made->scheme;
}
