/* The segregated method: an operator splitting of first order. It solves the same terms stage by
 * stage (see splitting.h), each with the latest values of the other stages' fields. Some stages
 * take several substeps before the rest take one step. It follows algorithms 1 to 3 of Froehlich
 * (2022). */
#ifndef SOLVE_SPLIT_SEGREGATED_H
#define SOLVE_SPLIT_SEGREGATED_H

#include "solve/time/scheme.h"
#include "solve/time/stepper.h"

/* Takes over y, the consistent state at the start. */
Scheme *segregated_scheme(Scope *scope, Solver *solver, const Timing *timing, double *y);

#endif
