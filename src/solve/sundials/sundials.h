/* What KINSOL, IDA and FGMRES need of us, owned by scopes. */
#ifndef SOLVE_SUNDIALS_SUNDIALS_H
#define SOLVE_SUNDIALS_SUNDIALS_H

#include <sundials/sundials_linearsolver.h>

#include "solve/sundials/vector.h"

SUNContext sundials_context(Scope *scope);

/* Solves J x = b and leaves b alone. False is a failure that a shorter step may cure. */
typedef bool LinearSolve(void *owner, const double *b, double *x);

/* SUNDIALS sees a direct solver, and a matrix that holds nothing, since the System keeps the
 * linearisation. With no matrix at all, it would never ask for a Jacobian. */
typedef struct {
    SUNLinearSolver solver;
    SUNMatrix matrix;
    Scope *scope;
    LinearSolve *solve;
    void *owner;
    mc_status status; /* of a failure within the solve, which must not unwind through SUNDIALS */
} SundialsLinear;

SundialsLinear *sundials_linear_new(Scope *scope, SUNContext context, LinearSolve *solve,
                                    void *owner);
/* Once SUNDIALS has returned, carries on with such a failure, if there was one. */
void sundials_resume_failure(SundialsLinear *sundials_linear);

/* Fails unless a call that sets SUNDIALS up has returned 0. */
void sundials_check(Scope *scope, int flag);

#endif
