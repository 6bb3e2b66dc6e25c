/* Algebra and calculus of values. The caller checks that the types of the operands fit. */
#ifndef EXPR_TENSOR_H
#define EXPR_TENSOR_H

#include "expr/derive.h"
#include "expr/value.h"

Value value_identity(void);
/* Component by component. A scalar goes with every component of the other operand. */
Value value_binary(Graph *graph, Op op, Value a, Value b);
Value value_negate(Graph *graph, Value a);
Value value_select(Graph *graph, Expr test, Value yes, Value no);

/* Scales if either is a scalar, and otherwise sums over the two indices that meet. */
Value value_product(Graph *graph, Value a, Value b);
/* Sums over all indices. */
Value value_inner(Graph *graph, Value a, Value b);
Value value_outer(Graph *graph, Value a, Value b);
Value value_cross(Graph *graph, Value a, Value b);
Value value_norm(Graph *graph, Value a);
Value value_unit(Graph *graph, Value a);

Value value_transpose(Graph *graph, Value a);
Value value_trace(Graph *graph, Value a);
Value value_cofactor(Graph *graph, Value a);
Value value_determinant(Graph *graph, Value a);
Value value_inverse(Graph *graph, Value a);
Value value_symmetric(Graph *graph, Value a);
Value value_deviator(Graph *graph, Value a);

/* Total derivatives, false as for expr_total. The gradient adds a last index, and the divergence
 * sums over the last one. */
bool value_gradient(Graph *graph, Value a, Value *gradient);
bool value_divergence(Graph *graph, Value a, Value *divergence);
bool value_rate(Graph *graph, Value a, Value *rate);

#endif
