/* Scalars, vectors and tensors of expressions. Vectors always have three components; a problem of
 * lower dimension leaves the rest structurally zero. */
#ifndef EXPR_VALUE_H
#define EXPR_VALUE_H

#include "expr/graph.h"

typedef enum { SCALAR, VECTOR, TENSOR } ValueType;

typedef struct {
    ValueType type;
    Expr at[9]; /* a tensor's row i and column j is at[3 i + j] */
} Value;

static inline Value value_scalar(Expr expr)
{
    return (Value){SCALAR, {expr}};
}

static inline int value_size(ValueType type)
{
    if (type == SCALAR)
        return 1;
    return type == VECTOR ? 3 : 9;
}

/* "a number", "a vector" or "a tensor" */
const char *value_type_name(ValueType type);

#endif
