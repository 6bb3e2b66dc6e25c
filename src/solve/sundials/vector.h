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

/* A view of some entries. As the result of an operation entry by entry, a vector may be shorter
 * than the operands, and the rest of theirs are then passed over. */
N_Vector vector_over(Scope *scope, SUNContext context, const Ownership *ownership, double *entries);

const Ownership *vector_ownership(N_Vector vector);
/* Those of this rank. */
double *vector_entries(N_Vector vector);

#endif
