/* SUNDIALS' serial vector, with the operations of its inner loops vectorised and threaded. Its sums
 * and norms are over all the ranks, and count an unknown once for each that has it. */
#ifndef SOLVE_SUNDIALS_VECTOR_H
#define SOLVE_SUNDIALS_VECTOR_H

#include <nvector/nvector_serial.h>

#include "base/scope.h"

/* All zeros. An operation takes its length from its result, so that a shorter one gets the leading
 * part. */
N_Vector vector_new(Scope *scope, SUNContext context, int size);

#endif
