/* The nonlinear solver of IDA's steps: Newton's method, as a SUNNonlinearSolver.
 *
 * Left to itself, IDA keeps a Jacobian for many steps. Ours is not assembled, and costs little when
 * it is computed together with the residual, so here the system is linearised at every iterate but
 * the second. That iteration seldom does more than confirm the first. A direct linear solver
 * linearises at the second too. The costly part, the preconditioner, has a lag of its own: see
 * linear.h.
 *
 * A step is limited by its passes over vectors like y. SUNDIALS' own iteration makes sixteen that
 * this one does without, as it works in IDA's prediction. The test of convergence is IDA's. */
#ifndef SOLVE_NONLINEAR_CORRECTOR_H
#define SOLVE_NONLINEAR_CORRECTOR_H

#include <ida/ida.h>

#include "solve/nonlinear/solver.h"
#include "solve/sundials/sundials.h"

typedef struct Corrector Corrector;

/* What the corrector asks of the stepper. */
typedef struct {
    Instant (*instant_at)(const void *context, double time, double shift);
    /* The size of an update. If `is_whole`, it is the step's correction so far. */
    double (*norm)(const void *context, const double *update, bool is_whole);
    const void *context;
} CorrectorHost;

Corrector *corrector_new(Scope *scope, Solver *solver, SUNContext context, CorrectorHost host);
void corrector_attach(Corrector *corrector, void *ida_memory);
/* The rates that IDA predicted for the latest attempt at a step; NULL before the first. */
const double *corrector_rates(const Corrector *corrector);

/* A failure must not unwind through IDA. Call this when IDA has returned, to go on with it. */
void corrector_resume_failure(Corrector *corrector);

#endif
