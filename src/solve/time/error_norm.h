/* The norm in which IDA measures errors. Each dof has the weight 1 / (tolerance (|y| + typical)).
 * The square of the norm is the sum of the fields' own mean squares, so a field with few dofs
 * counts as much as one with many.
 *
 * A mean over all the dofs would let tissue at rest dilute the error of a front. So it is taken
 * over at most a fixed multiple of the number that are changing. The rates r give that number as
 * (sum r^2)^2 / sum r^4.
 *
 * A state with a switch in its rate errs at the few points that have just passed the switch. States
 * act only through integrals, in which such errors add by their magnitudes and not by their
 * squares. So the error of a collocated field counts for less if fewer points share it than are
 * changing. */
#ifndef SOLVE_TIME_ERROR_NORM_H
#define SOLVE_TIME_ERROR_NORM_H

#include "fem/evaluate/sampler.h"
#include "fem/operator/system.h"
#include "solve/sundials/vector.h"

typedef struct ErrorNorm ErrorNorm;

/* Makes it the WRMS norm of vectors with this ownership, which must be that of all of y. The masked
 * norm, of the error test, has the fields whose error in time is controlled. The plain one, of
 * Newton's test, leaves out only those of high index and the auxiliary ones. */
ErrorNorm *error_norm_new(Scope *scope, const System *system, Ownership *ownership);

/* Sets the weights for the step that starts from y, with about those rates. It keeps them itself,
 * in single precision, and ignores the vector of weights that SUNDIALS passes to a norm. */
void error_norm_update(ErrorNorm *norm, double tolerance, const double *y, const double *rate);
/* The plain norm. With `again`, the next norm that SUNDIALS asks for is taken from the same sums if
 * it is of this vector, which must not change until then. */
double error_norm_of(ErrorNorm *norm, const double *x, bool again);
/* Takes the algebraic fields out of the error test, or puts them back. */
void error_norm_test_algebraic(ErrorNorm *norm, bool tested);
/* The suspect with the largest part in the error test. The errors are overwritten. */
int error_norm_worst(const ErrorNorm *norm, double *errors);

/* The tolerance of a run that has taken this many steps since it was resumed. IDA must climb from
 * order 1 again, and those steps all err to one side. So that the errors of many resumptions do not
 * add up, the tolerance starts lower, and returns geometrically. */
double tolerance_after_resuming(double tolerance, long steps);

#endif
