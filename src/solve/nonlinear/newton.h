/* Newton's method, by KINSOL, for steady states, consistent states and fixed
 * steps. IDA's steps have their own: see corrector.h. */
#ifndef SOLVE_NONLINEAR_NEWTON_H
#define SOLVE_NONLINEAR_NEWTON_H

#include "solve/nonlinear/solver.h"

/* F(t, y, shift (y - base)) = offset */
typedef struct {
    Instant instant;
    const double *base;
    const double *offset; /* of the non-pointwise equations; may be NULL */
    double tolerance;     /* of the error, as a fraction of each field's size */
} Equation;

typedef struct Newton Newton;

Newton *newton_new(Scope *scope, Solver *solver);
/* Improves the guess in y, which stays as it is on failure. */
bool newton_solve(Newton *newton, Equation equation, double *y);
/* The residual from which a solve would start, until the next call. */
const double *newton_residual(Newton *newton, Equation equation, const double *y);
/* The dof whose equation was furthest from holding when the latest solve ended. */
int newton_suspect(const Newton *newton);

#endif
