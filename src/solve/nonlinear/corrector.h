/* The nonlinear solver of IDA's steps: a SUNNonlinearSolver around SUNDIALS' own Newton iteration.
 *
 * Left to itself, IDA keeps a Jacobian for many steps. Ours is not assembled, and costs little when
 * it is computed together with the residual, so here the system is linearised at every iterate but
 * the second. That iteration seldom does more than confirm the first. A direct linear solver
 * linearises at the second too. The costly part, the preconditioner, has a lag of its own: see
 * linear.h.
 *
 * The corrector also logs the iterations, and keeps the ghosts equal to their owners. The linear
 * solver that it gives IDA does nothing but solve J x = b with the latest linearisation. */
#ifndef SOLVE_NONLINEAR_CORRECTOR_H
#define SOLVE_NONLINEAR_CORRECTOR_H

#include <ida/ida.h>

#include "solve/nonlinear/solver.h"
#include "solve/sundials/sundials.h"

typedef struct Corrector Corrector;

/* For vectors like y. */
Corrector *corrector_new(Scope *scope, Solver *solver, N_Vector y);

/* Becomes the nonlinear and the linear solver of IDA. The two callbacks must turn IDA's arguments
 * into a State, and pass it to the two functions below. */
void corrector_attach(Corrector *corrector, void *ida_memory, IDAResFn residual,
                      IDALsJacFn jacobian);
/* Evaluates F at an iterate, and linearises there if that is due. False if F is not finite. */
bool corrector_residual(Corrector *corrector, State state, double *residual);
/* IDA demands a Jacobian at the iterate of the latest residual, which may have come with one. */
void corrector_linearise(Corrector *corrector, State state);

/* See sundials_resume_failure. */
void corrector_resume_failure(Corrector *corrector);

#endif
