/* Explains why a solver has given up. */
#include <math.h>

#include "base/comm.h"
#include "base/simd.h"
#include "base/text.h"
#include "fem/evaluate/requirements.h"
#include "solve/nonlinear/solver.h"

int weighted_worst(int size, const double *values, const double *weights)
{
    int worst = 0;
    for (int i = 1; i < size; i++)
        if (fabs(values[i] * weights[i]) > fabs(values[worst] * weights[worst]))
            worst = i;
    bool is_here = comm_has_max(size ? fabs(values[worst] * weights[worst]) : -1);
    return is_here && size ? worst : ELSEWHERE;
}

const char *suspect_text(Scope *scope, const DofMap *dofmap, int suspect)
{
    const char *text = comm_first_text(
        scope, suspect == ELSEWHERE ? NULL : dofmap_describe(scope, dofmap, suspect));
    return text ? text : "some field";
}

static int first_not_finite(const double *values, int first, int end)
{
    for (int i = first; i < end; i++)
        if (!isfinite(values[i]))
            return i;
    return ELSEWHERE;
}

/* An undefined value spreads from the local equations to the global ones, so a local dof on any
 * rank is blamed first. */
static int first_undefined(const DofMap *dofmap, const double *residual)
{
    int found = first_not_finite(residual, dofmap->condensed, dofmap->size), priority = 2;
    if (found == ELSEWHERE) {
        found = first_not_finite(residual, 0, dofmap->condensed);
        priority = found == ELSEWHERE ? 0 : 1;
    }
    return comm_has_max(priority) ? found : ELSEWHERE;
}

int solver_worst_equation(const Solver *solver)
{
    return weighted_worst(solver->system->dofmap->condensed, linear_latest_side(solver->linear),
                          linear_weights(solver->linear));
}

/* ", where phi is 312 mV", or NULL. */
static const char *conditions_at(Scope *scope, const DofMap *dofmap, int dof, const double *y)
{
    Location at;
    if (dof == ELSEWHERE || !dofmap_locate(scope, dofmap, dof, &at))
        return NULL;
    EACH (space, dofmap->spaces) {
        const Field *field = space->field;
        if (!field->explains || !cells_have(field->cells, at.cell))
            continue;
        double value = dofmap_value(dofmap, field, 0, y, at.cell, at.reference);
        if (isfinite(value))
            return text_format(scope, ", where %s is %.4g %s", field->name, value, field->unit);
    }
    return NULL;
}

static const char *or_nothing(const char *text)
{
    return text ? text : "";
}

/* ". ADVICE" for the field of the suspect, or nothing. */
static const char *advice_for(Scope *scope, const DofMap *dofmap, int suspect)
{
    const char *advice = comm_first_text(
        scope, suspect == ELSEWHERE ? NULL : dofmap_space_of(dofmap, suspect)->field->advice);
    return advice ? text_format(scope, ". %s", advice) : "";
}

/* Returns unless a requirement explains why the residual was undefined. */
static void blame_requirement(Solver *solver, Failure failure)
{
    const DofMap *dofmap = solver->system->dofmap;
    State state = {solver->trouble.instant, solver->trouble.y, solver->trouble.rate};
    EACH (requirement, dofmap->problem->requirements) {
        const char *violation =
            requirement->kind == REQUIREMENT_FATAL
                ? requirement_violation(solver->scope, dofmap, requirement, state)
                : NULL;
        if (violation)
            fail(solver->scope, MC_FAILED, "%s: %s; %s", failure.what, violation,
                 requirement->advice ? requirement->advice : failure.advice);
    }
}

void solver_give_up(Solver *solver, Failure failure)
{
    Scope *scope = solver->scope;
    const DofMap *dofmap = solver->system->dofmap;
    bool undefined = solver->trouble.not_finite;
    /* States that their own Newton's method cannot find are left undefined. */
    bool unsolved = undefined && comm_any(!all_finite(solver->trouble.y, (size_t)dofmap->size));
    if (undefined && !unsolved)
        blame_requirement(solver, failure);
    int suspect = undefined ? first_undefined(dofmap, solver->trouble.residual) : failure.suspect;
    const char *who = suspect_text(scope, dofmap, suspect);
    const char *where =
        or_nothing(comm_first_text(scope, conditions_at(scope, dofmap, suspect, failure.y)));
    const char *hint = advice_for(scope, dofmap, suspect);
    if (unsolved)
        fail(scope, MC_FAILED, "%s: no solution was found for %s and the states beside it%s; %s%s",
             failure.what, who, where, failure.advice, hint);
    if (undefined)
        fail(scope, MC_FAILED,
             "%s: the equation of %s is not a finite number%s; check its formulas, or %s%s",
             failure.what, who, where, failure.advice, hint);
    fail(scope, MC_FAILED, "%s: %sthe largest error is in %s%s; %s%s", failure.what,
         solver->trouble.singular ? "the Jacobian is singular or undefined, and " : "", who, where,
         failure.advice, hint);
}
