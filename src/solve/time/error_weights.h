/* The norm in which IDA measures errors. IDA takes the root mean square of e[i] w[i] over all N
 * dofs. For a dof of a field that has n of them,
 *
 *   w[i] = sqrt(N / n) / (tolerance (|y[i]| + typical)),
 *
 * so the square of the norm is the sum of the fields' own mean squares, and a field with few dofs
 * counts as much as one with many. */
#ifndef SOLVE_TIME_ERROR_WEIGHTS_H
#define SOLVE_TIME_ERROR_WEIGHTS_H

#include "fem/space/dofmap.h"

void error_weights(const DofMap *dofmap, double tolerance, const double *y, double *weights);

/* Sets a mask to 1 at the dofs whose error in time is controlled, and to 0 at the others. Returns
 * whether there are any others. */
bool error_mask(const DofMap *dofmap, double *mask);

/* The tolerance of a run that has taken this many steps since it was resumed. IDA must climb from
 * order 1 again, and those steps all err to one side. So that the errors of many resumptions do not
 * add up, the tolerance starts lower, and returns geometrically. */
double tolerance_after_resuming(double tolerance, long steps);

#endif
