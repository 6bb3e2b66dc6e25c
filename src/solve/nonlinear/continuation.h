/* Continuation, for equations that Newton's method cannot solve from the guess. It solves a family
 * of equations whose parameter s goes from 0 to 1, in increments that follow the count of
 * iterations. The first increment tried is the whole way. */
#ifndef SOLVE_NONLINEAR_CONTINUATION_H
#define SOLVE_NONLINEAR_CONTINUATION_H

#include "solve/nonlinear/newton.h"

typedef enum {
    CONTINUE_IN_LOAD,    /* the loads are multiplied by s */
    CONTINUE_STABLY,     /* the same, but an increment that ends in an unstable state fails */
    CONTINUE_IN_RESIDUAL /* F(y) = (1 - s) F(guess), the Newton homotopy */
} Homotopy;

/* Returns the s that was reached, and leaves its solution in y. May log each increment as a step.
 */
double continuation_solve(Solver *solver, Newton *newton, Equation equation, Homotopy homotopy,
                          bool logged, double *y);

/* Pseudo-transient continuation, for a step in time. Unlike a homotopy it passes folds, such as a
 * cell's all-or-none response makes. y is improved even on failure. */
bool continuation_relax(Solver *solver, Newton *newton, Equation equation, double *y);

#endif
