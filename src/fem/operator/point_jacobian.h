/* The Jacobian of an integrand at a point, as a matrix of expressions. tangent.h explains the
 * letters. */
#ifndef FEM_OPERATOR_POINT_JACOBIAN_H
#define FEM_OPERATOR_POINT_JACOBIAN_H

#include "fem/operator/integrand.h"
#include "fem/operator/symbolic_lu.h"

/* Rows and columns have the index JET_SIZE * variable + derivative. A state has no gradient, so
 * only the first of its indices is used. The columns of frozen variables are zero. */
typedef struct {
    Scope *scope;
    Graph *graph;
    VariableList variables;
    int size;
    int global_end, local_start, states_start; /* as in RoleBounds: w is [0, states_start) */
    int states;                                /* how many there are */
    Expr *matrix;                              /* [column][row] of [T C; B 0] */
    Expr *summed;       /* [column][row]: the entries that tangent_store has moved out of T */
    SymbolicLu lu;      /* of A */
    Expr *solved;       /* [index in w][state] of A^-1 B */
    IntList propagated; /* the states that other integrands interpolate */
    Expr *response;     /* [propagated state][index in w] of -A^-1 B */
} PointJacobian;

PointJacobian point_jacobian_new(Scope *scope, const Problem *problem, const Integrand *integrand);
/* Fills in the integrand's couples, takes_rate and linear_in_states. */
void point_jacobian_describe(Scope *scope, const PointJacobian *jacobian, Expr shift,
                             Integrand *integrand);
/* Multiplies the states' rows by A^-1, unless more entries would then vary from point to point. */
bool point_jacobian_scale(PointJacobian *jacobian);
/* rows = rows + C x or rows - C x, as the sign is OP_ADD or OP_SUBTRACT. */
void point_jacobian_add_coupling(const PointJacobian *jacobian, Op sign, const Expr *x, Expr *rows);

static inline Expr *jacobian_entry(const PointJacobian *jacobian, int row, int column)
{
    return &jacobian->matrix[column * jacobian->size + row];
}

static inline int jacobian_state_index(const PointJacobian *jacobian, int state)
{
    return jacobian->states_start + state * JET_SIZE;
}

static inline Variable jacobian_variable(const PointJacobian *jacobian, int index)
{
    return jacobian->variables.items[index / JET_SIZE];
}

/* The symbol for an entry of the first (order 0) or the second vector (order 1). */
static inline Expr jacobian_symbol(const PointJacobian *jacobian, int index, int order)
{
    return variable_jet(jacobian_variable(jacobian, index), order)[index % JET_SIZE];
}

#endif
