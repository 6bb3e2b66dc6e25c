#include "solve/nonlinear/solver.h"

#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/text.h"
#include "fem/evaluate/requirements.h"

Solver *solver_new(Scope *scope, System *system, LinearChoice choice, double tolerance)
{
    int size = system->dofmap->size;
    Solver *solver = NEW(scope, Solver, 1);
    *solver = (Solver){.scope = scope,
                       .system = system,
                       .linear = linear_new(scope, system, choice),
                       .tolerance = tolerance,
                       .trouble = {.y = NEW(scope, double, size),
                                   .rate = NEW(scope, double, size),
                                   .residual = NEW(scope, double, size)}};
    return solver;
}

void solver_note_undefined(Solver *solver, State state)
{
    size_t bytes = sizeof(double) * (size_t)solver->system->dofmap->size;
    solver->trouble.not_finite = true;
    solver->trouble.instant = state.instant;
    memcpy(solver->trouble.y, state.y, bytes);
    memcpy(solver->trouble.rate, state.rate, bytes);
    memset(solver->trouble.residual, 0, bytes);
}

bool solver_residual(Solver *solver, State state, bool linearise, double *residual)
{
    bool finite =
        linearise ? linear_move_to(solver->linear, state, residual)
                  : system_residual(solver->system, state.instant, state.y, state.rate, residual);
    if (finite)
        return true;
    solver_note_undefined(solver, state);
    memcpy(solver->trouble.residual, residual,
           sizeof(double) * (size_t)solver->system->dofmap->size);
    return false;
}

void solver_note_norm(Solver *solver, double norm)
{
    StepRecord *record = &solver->record;
    if (record->norm_count < NORMS_KEPT)
        record->norms[record->norm_count++] = norm;
    record->last_norm = norm;
}

void solver_note_iteration(Solver *solver, double norm)
{
    solver_note_norm(solver, norm);
    solver->record.newton_iterations++;
    solver->newton_iterations++;
}

void solver_forget_norms(Solver *solver)
{
    solver->record.norm_count = 0;
}

void solver_begin_attempt(Solver *solver)
{
    solver_forget_norms(solver);
    solver->trouble.not_finite = solver->trouble.singular = false;
}

void solver_begin_record(Solver *solver)
{
    solver->record = (StepRecord){0};
    solver->earlier_linear_iterations = linear_counts(solver->linear).iterations;
}

void solver_log_step(Solver *solver, double time, double step, int order, double load)
{
    StepRecord record = solver->record;
    long iterations = linear_counts(solver->linear).iterations;
    record.time = time;
    record.step = step;
    record.order = order;
    record.load = load;
    record.linear_iterations = (int)(iterations - solver->earlier_linear_iterations);
    solver_begin_record(solver);
    solver->steps++;
    if (solver->log)
        solver->log(solver->context, &record);
}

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

void solver_give_up(Solver *solver, const char *what, int suspect, const char *advice)
{
    Scope *scope = solver->scope;
    const DofMap *dofmap = solver->system->dofmap;
    State state = {solver->trouble.instant, solver->trouble.y, solver->trouble.rate};
    if (solver->trouble.not_finite) {
        EACH (requirement, dofmap->problem->requirements) {
            const char *violation = requirement->kind == REQUIREMENT_FATAL
                                        ? requirement_violation(scope, dofmap, requirement, state)
                                        : NULL;
            if (violation)
                fail(scope, MC_FAILED, "%s: %s; %s", what, violation,
                     requirement->advice ? requirement->advice : advice);
        }
        fail(scope, MC_FAILED,
             "%s: the equation of %s is not a finite number; check its formulas, or %s", what,
             suspect_text(scope, dofmap, first_undefined(dofmap, solver->trouble.residual)),
             advice);
    }
    const char *hint = comm_first_text(
        scope, suspect == ELSEWHERE ? NULL : dofmap_space_of(dofmap, suspect)->field->advice);
    fail(scope, MC_FAILED, "%s: %sthe largest error is in %s; %s%s%s", what,
         solver->trouble.singular ? "the Jacobian is singular or undefined, and " : "",
         suspect_text(scope, dofmap, suspect), advice, hint ? ". " : "", hint ? hint : "");
}
