/* Consistent initial values: a y and a y' that satisfy F(t, y, y') = 0 and the constraints hidden
 * in it, at the start of a run or after a jump. The method is described in consistent_state.c. */
#ifndef SOLVE_NONLINEAR_CONSISTENT_STATE_H
#define SOLVE_NONLINEAR_CONSISTENT_STATE_H

#include "solve/nonlinear/newton.h"

typedef enum { START_OF_RUN, START_AFTER_JUMP, START_AFTER_EVENT } StartCause;

/* Changes the algebraic dofs of y to agree with the differential ones, and gives the rates unless
 * `rate` is NULL. State events fire until none is due. Where Newton's method needs continuation, it
 * is in the load at the start of a run, and in the residual later. */
void consistent_state(Solver *solver, Instant instant, StartCause cause, double *y, double *rate);

/* Whether a field takes part in the test of the error in time. */
static inline bool is_error_controlled(const Field *field)
{
    return !field->uncontrolled && !field_has_high_index(field);
}

/* A first step from a consistent state that is long enough for rounding not to swamp the fields of
 * high index; 0 if there are no such fields. */
double consistent_first_step(const DofMap *dofmap);

#endif
