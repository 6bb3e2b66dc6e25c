/* States that satisfy the equations at one time. */
#ifndef SOLVE_NONLINEAR_CONSISTENT_STATE_H
#define SOLVE_NONLINEAR_CONSISTENT_STATE_H

#include "solve/nonlinear/steady.h"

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
