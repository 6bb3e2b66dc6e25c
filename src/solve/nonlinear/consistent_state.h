/* States that satisfy the equations at one time. */
#ifndef SOLVE_NONLINEAR_CONSISTENT_STATE_H
#define SOLVE_NONLINEAR_CONSISTENT_STATE_H

#include "fem/evaluate/steady_state.h"
#include "solve/nonlinear/newton.h"

/* Solves F(y, 0) = 0 from the guess, raising the loads as Newton needs, and logs each rise. */
void steady_solve(Solver *solver, Newton *newton, double *y);

/* Solves a small problem on the way to the real one, and keeps nothing but the answer. */
SteadyState steady_state(Scope *scope, const Problem *problem, KernelChoice kernels);

/* Makes the algebraic unknowns and the rates agree with the others, by a very short backward-Euler
 * step. At the start of a run the loads rise from zero; later, a jump is let in as Newton needs.
 * Triggers fire until none is due. */
void consistent_state(Solver *solver, Newton *newton, Instant instant, bool at_start, double *y,
                      double *rate);

static inline bool is_controlled(const Field *field)
{
    return !field->uncontrolled && !field_has_high_index(field);
}

/* A step from a consistent state in which rounding does not swamp the fields of high index; 0 if
 * there is none. */
double consistent_first_step(const DofMap *dofmap);

#endif
