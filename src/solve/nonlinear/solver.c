#include "solve/nonlinear/solver.h"

#include <string.h>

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

/* A scaled residual spreads a NaN over all the states, so the plain one says where it comes from.
 */
static bool note_unless(Solver *solver, bool finite, State state, const double *residual)
{
    if (finite)
        return true;
    System *system = solver->system;
    solver_note_undefined(solver, state);
    if (!system->problem->solves_residuals_only ||
        system_residual(system, state.instant, state.y, state.rate, solver->trouble.residual))
        memcpy(solver->trouble.residual, residual, sizeof(double) * (size_t)system->dofmap->size);
    return false;
}

bool solver_residual(Solver *solver, State state, bool linearise, double *residual)
{
    bool finite =
        linearise ? linear_move_to(solver->linear, state, residual)
                  : system_residual(solver->system, state.instant, state.y, state.rate, residual);
    return note_unless(solver, finite, state, residual);
}

bool solver_scaled_residual(Solver *solver, State state, double *residual)
{
    bool finite =
        system_scaled_residual(solver->system, state.instant, state.y, state.rate, residual);
    return note_unless(solver, finite, state, residual);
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
