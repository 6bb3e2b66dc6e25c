/* Scalars, vectors and tensors of expressions. Vectors always have three components; a problem of
 * lower dimension leaves the rest structurally zero. */
#ifndef EXPR_VALUE_H
#define EXPR_VALUE_H

#include "expr/graph.h"

typedef enum { SCALAR, VECTOR, TENSOR } Rank;

typedef struct {
    Rank rank;
    Expr at[9]; /* a tensor's row i and column j is at[3 i + j] */
} Value;

static inline Value value_scalar(Expr expr)
{
    return (Value){SCALAR, {expr}};
}

static inline int rank_size(Rank rank)
{
    return rank == SCALAR ? 1 : rank == VECTOR ? 3 : 9;
}

/* "a number", "a vector" or "a tensor" */
const char *rank_name(Rank rank);

#endif
