/* Whether a static equilibrium is stable. Newton's method finds an unstable one just as readily,
 * such as a straight column above Euler's load. */
#ifndef SOLVE_NONLINEAR_STABILITY_H
#define SOLVE_NONLINEAR_STABILITY_H

#include "solve/nonlinear/solver.h"

/* Whether a field of the problem asks for the test. */
bool stability_is_tested(const DofMap *dofmap);

/* For a solved state, with the shift of the step that led to it: whether that field has a mode of
 * negative stiffness. The second also says where. */
bool is_unstable(Solver *solver, State state);
bool warn_if_unstable(Solver *solver, State state);

#endif
