#include "solve/nonlinear/continuation.h"

#include <math.h>

#include "solve/nonlinear/stability.h"
#include "solve/tuning.h"

typedef struct {
    Equation target;
    int size;                     /* of the next two */
    const double *first_residual; /* NULL if the load rises instead */
    double *offset;
} Family;

static Family family_new(Scope *scope, const Solver *solver, Newton *newton, Equation target,
                         Homotopy homotopy, const double *y)
{
    Family family = {.target = target, .size = solver->system->dofmap->non_pointwise};
    /* A manufactured problem starts beside its solution, and has no loads to raise. */
    if (homotopy == CONTINUE_IN_RESIDUAL || solver->system->problem->manufactured) {
        const double *residual = newton_residual(newton, target, y);
        family.first_residual = scope_copy(scope, residual, (size_t)family.size, sizeof *residual);
        family.offset = NEW(scope, double, family.size);
    }
    return family;
}

static Equation equation_at(const Family *family, double s)
{
    Equation equation = family->target;
    if (s < 1)
        equation.tolerance = fmax(equation.tolerance, CONTINUATION_TOLERANCE);
    if (!family->first_residual) {
        equation.instant.load = s;
        return equation;
    }
    for (int i = 0; i < family->size; i++)
        family->offset[i] = (1 - s) * family->first_residual[i];
    equation.offset = family->offset;
    return equation;
}

static double growth_after(long iterations)
{
    if (iterations <= CONTINUATION_EASY_ITERATIONS)
        return CONTINUATION_EASY_GROWTH;
    if (iterations < CONTINUATION_HARD_ITERATIONS)
        return CONTINUATION_USUAL_GROWTH;
    return CONTINUATION_HARD_GROWTH;
}

/* Each guess follows the secant through the last two solutions. */
double continuation_solve(Solver *solver, Newton *newton, Equation equation, Homotopy homotopy,
                          bool logged, double *y)
{
    int size = solver->system->dofmap->size;
    Scope *scope = scope_child(solver->scope);
    Family family = family_new(scope, solver, newton, equation, homotopy, y);
    double *slope = NEW(scope, double, size), *guess = NEW(scope, double, size);
    const double *no_rates = NEW(scope, double, homotopy == CONTINUE_STABLY ? size : 0);
    double reached = 0, increment = 1;
    while (reached < 1 && increment >= CONTINUATION_MIN_INCREMENT) {
        bool last = reached + CONTINUATION_LAST_STRETCH * increment >= 1;
        double s = last ? 1 : reached + increment;
        increment = s - reached;
        for (int i = 0; i < size; i++)
            guess[i] = y[i] + increment * slope[i];
        long before = solver->newton_iterations;
        Equation member = equation_at(&family, s);
        if (!newton_solve(newton, member, guess) ||
            (homotopy == CONTINUE_STABLY &&
             is_unstable(solver, (State){member.instant, guess, no_rates}))) {
            if (CONTINUATION_CUT * increment >= CONTINUATION_MIN_INCREMENT ||
                homotopy == CONTINUE_STABLY || !linear_turn_direct(solver->linear))
                increment *= CONTINUATION_CUT;
            continue;
        }
        for (int i = 0; i < size; i++) {
            slope[i] = (guess[i] - y[i]) / increment;
            y[i] = guess[i];
        }
        reached = s;
        if (logged)
            solver_log_step(solver, 0, 0, 0, s);
        increment *= growth_after(solver->newton_iterations - before);
    }
    scope_free(scope);
    return reached;
}

/* The rates c (y - base) gain the term sigma (y - y_k), which holds y near the last iterate y_k and
 * vanishes at convergence. That is a step of the fraction c / (c + sigma) of the length, from a
 * base between the two. */
bool continuation_relax(Solver *solver, Newton *newton, Equation equation, double *y)
{
    int size = solver->system->dofmap->size;
    Scope *scope = scope_child(solver->scope);
    double *base = NEW(scope, double, size), fraction = CONTINUATION_CUT;
    bool solved = false;
    for (int i = 0; i < RELAXATION_MAX_SOLVES && !solved && fraction >= CONTINUATION_MIN_INCREMENT;
         i++) {
        Equation member = equation;
        member.instant.shift /= fraction;
        member.base = base;
        for (int dof = 0; dof < size; dof++)
            base[dof] = fraction * equation.base[dof] + (1 - fraction) * y[dof];
        bool converged = newton_solve(newton, member, y);
        solved = converged && fraction == 1;
        fraction = fmin(fraction * (converged ? CONTINUATION_EASY_GROWTH : CONTINUATION_CUT), 1);
    }
    scope_free(scope);
    return solved;
}
