/* Implicit steps of one system, by a formula of multistep.h and Newton's method. */
#ifndef SOLVE_TIME_IMPLICIT_H
#define SOLVE_TIME_IMPLICIT_H

#include "solve/time/scheme.h"
#include "solve/time/stepper.h"

/* Takes over y, the state at the start. A solve that succeeds leaves its solution there. */
Scheme *implicit_scheme(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                        double *y);

#endif
