/* The segregated method: the same terms, solved share by share (see division.h), each with the
 * latest values of the others. It follows algorithms 1 to 3 of Froehlich (2022). */
#ifndef SOLVE_SPLIT_SEGREGATED_H
#define SOLVE_SPLIT_SEGREGATED_H

#include "solve/time/scheme.h"

/* Takes over y, the consistent state at the start. */
Scheme *segregated_scheme(Scope *scope, Solver *solver, const Timing *timing, double *y);

#endif
