/* Whether a static equilibrium is stable. Newton's method finds an unstable one just as readily,
 * such as a straight column above Euler's load. */
#ifndef SOLVE_NONLINEAR_STABILITY_H
#define SOLVE_NONLINEAR_STABILITY_H

#include "solve/nonlinear/solver.h"

/* The field that asks for the test, or NULL. */
const Space *stability_space(const DofMap *dofmap);

/* For a solved state, with the shift of the step that led to it. Returns whether the field has a
 * mode of negative stiffness, and then gives the dof that moves most in it as the suspect. */
bool is_unstable(Solver *solver, const Space *space, State state, int *suspect);

#endif
