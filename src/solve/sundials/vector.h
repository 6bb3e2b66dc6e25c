/* Our N_Vector, for IDA, IDAS, KINSOL and FGMRES. Its loops are vectorised and threaded.
 *
 * A rank holds the dofs that it owns and ghosts of some others, in the order of its dof map.
 * Operations entry by entry act on both and need no communication. Reductions are over all the
 * ranks and count each dof once, and N_VGetLength is the number of dofs on all the ranks. */
#ifndef SOLVE_SUNDIALS_VECTOR_H
#define SOLVE_SUNDIALS_VECTOR_H

#include <sundials/sundials_nvector.h>

#include "solve/sundials/ownership.h"

/* All zeros. The ownership must outlive the vector and its clones. */
N_Vector vector_new(Scope *scope, SUNContext context, const Ownership *ownership);

/* A view of the leading entries of another vector. As the result of an operation entry by entry it
 * takes the leading entries of longer operands, and the rest are not computed. */
N_Vector vector_leading_part(Scope *scope, N_Vector whole, const Ownership *part);

/* Those of this rank. */
double *vector_entries(N_Vector vector);

/* The sums of |x y| and of (x y)^2. */
typedef struct {
    double first, second;
} Moments;

/* Over the entries of a range that this rank owns. */
Moments vector_moments(const Ownership *ownership, DofRange range, const double *x,
                       const double *y);

#endif
