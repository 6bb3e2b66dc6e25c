/* Steady states: the solutions of F(y, 0) = 0. */
#ifndef SOLVE_NONLINEAR_STEADY_H
#define SOLVE_NONLINEAR_STEADY_H

#include "fem/evaluate/steady_state.h"
#include "solve/nonlinear/newton.h"

/* Solves from the guess in y by continuation in the load, and logs each increment. */
void steady_solve(Solver *solver, Newton *newton, double *y);

/* Solves an auxiliary problem from its initial values, and keeps nothing but the answer, all of
 * which is on every rank. */
SteadyState steady_state(Scope *scope, const Problem *problem, KernelChoice kernels);

#endif
