/* Functions of a tensor's eigenvalues. */
#ifndef EXPR_SPECTRAL_H
#define EXPR_SPECTRAL_H

#include "expr/value.h"

/* The sum of the powers of the eigenvalues of sym(tensor), which must be positive. Its first and
 * second derivatives stay accurate where eigenvalues meet. */
Value value_trace_of_power(Graph *graph, Value tensor, Value exponent);

#endif
