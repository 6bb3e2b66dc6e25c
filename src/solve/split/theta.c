#include "solve/split/theta.h"

#include <math.h>

#include "expr/derive.h"
#include "fem/element/point_set.h"
#include "solve/split/splitting.h"

/* However small the residual is, it must fall by this much, or slow changes would be lost. */
static const double WEAKEST_REDUCTION = 1e-3, STRONGEST_REDUCTION = 1e-10;

typedef enum { AGES_NEVER, AGES_WHEN_TOLD, AGES_EVERY_STEP } Ageing;

struct Theta {
    const Subsystem *subsystem;
    double theta;
    Ageing ageing; /* of the Jacobian */
    double shift;  /* of the linearisation, or 0 if that is out of date */
    double *y, *no_rate, *residual, *change;
};

/* The derivatives of the terms along a direction that leaves nothing to cancel. */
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
    ExprList tangent = {NEW(scope, Expr, formulas.count), formulas.count, formulas.count};
    expr_derive(problem->graph, formulas.items, formulas.count, direction, tangent.items);
    return tangent;
}

static Ageing ageing_of(Scope *scope, const Subsystem *subsystem, const bool *volatile_spaces)
{
    const Problem *problem = subsystem->solver->system->problem;
    const DofMap *whole = subsystem->whole->system->dofmap;
    ExprList tangent = tangent_of(scope, problem);
    Ageing ageing = AGES_NEVER;
    EACH (entry, tangent) {
        FieldList used = fields_used(scope, problem, *entry);
        EACH (field, used)
            if (volatile_spaces[dofmap_space(whole, *field) - whole->spaces.items])
                return AGES_EVERY_STEP;
        if (expr_depends(problem->graph, *entry, problem->time))
            return AGES_EVERY_STEP;
        ageing = used.count ? AGES_WHEN_TOLD : ageing;
    }
    return ageing;
}

Theta *theta_new(Scope *scope, const Subsystem *subsystem, double theta,
                 const bool *volatile_spaces)
{
    int size = subsystem->solver->system->dofmap->size;
    Theta made = {subsystem,
                  theta,
                  ageing_of(scope, subsystem, volatile_spaces),
                  .y = NEW(scope, double, size),
                  .no_rate = NEW(scope, double, size),
                  .residual = NEW(scope, double, size),
                  .change = NEW(scope, double, size)};
    return scope_copy(scope, &made, 1, sizeof made);
}

void theta_note_change(Theta *theta)
{
    if (theta->ageing != AGES_NEVER)
        theta->shift = 0;
}

static bool solve(Theta *theta, State state)
{
    Solver *solver = theta->subsystem->solver;
    Linear *linear = solver->linear;
    solver_begin_attempt(solver);
    bool outdated =
        theta->ageing == AGES_EVERY_STEP || fabs(theta->shift / state.instant.shift - 1) > 1e-9;
    theta->shift = 0;
    if (!solver_residual(solver, state, outdated, theta->residual))
        return false;
    theta->shift = state.instant.shift;
    if (outdated)
        linear_note_sizes(linear, state.y);
    solver->trouble.singular = true;
    if (!linear_update(linear))
        return false;
    double norm = weighted_maximum(solver->system->dofmap->non_pointwise, theta->residual,
                                   linear_weights(linear));
    double reduction = fmax(fmin(solver->tolerance / norm, WEAKEST_REDUCTION), STRONGEST_REDUCTION);
    solver->trouble.singular =
        !linear_solve_non_pointwise(linear, theta->residual, theta->change, reduction);
    return !solver->trouble.singular;
}

int theta_step(Theta *theta, Step step)
{
    const Solver *solver = theta->subsystem->solver;
    const DofMap *dofmap = solver->system->dofmap;
    subsystem_take(theta->subsystem, theta->y);
    Instant instant = step_instant(step, 1 / (theta->theta * step.length));
    if (!solve(theta, (State){instant, theta->y, theta->no_rate}))
        return subsystem_blame(
            theta->subsystem,
            weighted_worst(dofmap->non_pointwise, theta->residual, linear_weights(solver->linear)));
    for (int s = 0; s < dofmap->spaces.count; s++) {
        const Space *space = &dofmap->spaces.items[s];
        double factor = solver->system->differential[s] ? 1 / theta->theta : 1;
        for (int i = space->first; i < space->first + space->count; i++)
            theta->y[i] -= factor * theta->change[i];
    }
    subsystem_give(theta->subsystem, theta->y);
    return -1;
}
