/* The norm in which IDA measures errors. IDA takes the root mean square of e[i] w[i] over all N
 * dofs. For a dof of some field,
 *
 *   w[i] = sqrt(N / n) / (tolerance (|y[i]| + typical)),
 *
 * so the square of the norm is the sum of the fields' own mean squares over n dofs, and a field with
 * few dofs counts as much as one with many. If n were all of them, tissue at rest would dilute the
 * error of a front. So n is at most a fixed multiple of the number that are changing, which the
 * rates r give as (sum r^2)^2 / sum r^4. */
#ifndef SOLVE_TIME_ERROR_WEIGHTS_H
#define SOLVE_TIME_ERROR_WEIGHTS_H

#include "fem/evaluate/sampler.h"
#include "solve/sundials/ownership.h"

/* The ownership is that of y. */
void error_weights(const DofMap *dofmap, const Ownership *ownership, double tolerance, State state,
                   double *weights);

/* Sets a mask to 1 at the dofs whose error in time is controlled, and to 0 at the others. Returns
 * whether there are any others. */
bool error_mask(const DofMap *dofmap, double *mask);

/* The tolerance of a run that has taken this many steps since it was resumed. IDA must climb from
 * order 1 again, and those steps all err to one side. So that the errors of many resumptions do not
 * add up, the tolerance starts lower, and returns geometrically. */
double tolerance_after_resuming(double tolerance, long steps);

#endif
