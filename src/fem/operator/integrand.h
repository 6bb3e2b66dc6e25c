/* The sum of the terms on one kind of element, and the QFunctions that evaluate it and its exact
 * linearisation. tangent.h explains the letters. */
#ifndef FEM_OPERATOR_INTEGRAND_H
#define FEM_OPERATOR_INTEGRAND_H

#include "fem/element/qfunction.h"

typedef enum {
    /* From y and y'. */
    QFUNCTION_RESIDUAL,    /* f and g */
    QFUNCTION_SOLVE_LOCAL, /* A^-1 g, which is Newton's correction for the states */
    QFUNCTION_LINEARISE,   /* f and g, and then all that is to be stored */
    /* From a direction in the first vector, and the stored tangent. */
    QFUNCTION_PROJECT,   /* T dw in the projected rows, without the projected columns */
    QFUNCTION_PRODUCT,   /* T dw in the global rows, without the summed entries */
    QFUNCTION_SUMMED,    /* the part of the summed entries */
    QFUNCTION_PROPAGATE, /* -A^-1 B dw, for the states that are interpolated elsewhere */
    /* With a right-hand side b in the second vector, and the stored factors. */
    QFUNCTION_CONDENSE, /* C A^-1 b */
    QFUNCTION_RECOVER,  /* A^-1 (b - B dw) */
    QFUNCTION_RESPOND,  /* the same, for the states that are interpolated elsewhere */
    /* From a direction, and all that is stored. */
    QFUNCTION_WHOLE, /* df and dg with nothing eliminated, again without the summed entries */
    QFUNCTION_COUNT
} QFunctionKind;

/* Whether it is applied again and again with the stored tangent, which may be in single precision.
 */
static inline bool qfunction_is_in_product(QFunctionKind kind)
{
    return kind == QFUNCTION_PROJECT || kind == QFUNCTION_PRODUCT || kind == QFUNCTION_SUMMED ||
           kind == QFUNCTION_PROPAGATE;
}

typedef struct {
    PointSet point_set;
    Shape shape;
    VariableList variables;
    GeometryLayout geometry;
    Row *rows;         /* [variable]: f, and then g */
    ExprList guards;   /* the fatal requirements that its residual tests */
    Row *guarded_rows; /* the rows, with a NaN in them wherever a guard fails */
    bool *has_rate;    /* [variable]: whether its rate appears */
    QFunction *qfunctions[QFUNCTION_COUNT];
    IntList propagated; /* its local variables that other integrands interpolate */

    /* The rest is filled in by tangent_build. */
    int summed_width;      /* the number of entries stored for an element */
    int tangent_width;     /* those of T stored for a point */
    int factors_width;     /* those of B, C and the LU factors of A stored for a point */
    bool linear_in_states; /* so that one Newton step solves for them */
    bool is_scaled;        /* its linearisation has the states' equations times A^-1 */
    bool has_matrix;       /* some pair of global variables couples */
    bool *couples;         /* [row variable][column variable]: the pattern after condensation */
    bool *takes_rate;      /* [variable]: whether its row of T has the shift in its own block */
} Integrand;

/* The terms must have one point set, and `cell` stands for all of its class. It has only its rows
 * and guards as yet. */
Integrand *integrand_new(Scope *scope, const DofMap *dofmap, TermList terms, int cell);
bool integrand_is_empty(const Integrand *integrand);
/* Makes the residual's QFunction. tangent_build makes the others. */
void integrand_prepare(Scope *scope, const Problem *problem, Integrand *integrand);

#endif
