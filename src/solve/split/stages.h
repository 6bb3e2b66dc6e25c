/* The Scheme of each StageMethod. A stage advances its fields within the state of the whole
 * problem, in which it finds the latest values of the others. Its work is logged with the whole's
 * solver, and its suspect is a dof of the whole. */
#ifndef SOLVE_SPLIT_STAGES_H
#define SOLVE_SPLIT_STAGES_H

#include "solve/split/splitting.h"
#include "solve/time/scheme.h"

/* The solver and the vectors y and rate are those of the whole problem. */
Scheme *stage_scheme(Scope *scope, Solver *solver, const Timing *timing, const Splitting *splitting,
                     const StageFields *stage, double *y, const double *rate);

#endif
