/* All the terms on one kind of element, and their exact linearisation.
 *
 * At a point, let s be the states with equations g, and w the slots of the others with
 * rows f. The linearisation is [df; dg] = [D C; B A] [dw; ds], and eliminating ds leaves the
 * tangent D - C A^-1 B. */
#ifndef FEM_OPERATOR_INTEGRAND_H
#define FEM_OPERATOR_INTEGRAND_H

#include "fem/element/element_operator.h"

typedef enum {
    QFUNCTION_RESIDUAL,    /* f and g, from y and y' */
    QFUNCTION_SOLVE_LOCAL, /* A^-1 g, from y and y' */
    QFUNCTION_LINEARISE,   /* f and g, then what the stages below need stored */
    QFUNCTION_PROJECT,     /* tangent dw, from the shared fields to the projected ones' rows */
    QFUNCTION_PRODUCT,     /* tangent dw, in the shared fields' rows */
    QFUNCTION_SUMMED,      /* the same, for the entries that are summed over the points */
    QFUNCTION_PROPAGATE,   /* -A^-1 B dw, for the states that are guests elsewhere */
    QFUNCTION_CONDENSE,    /* C A^-1 b, from the second vector */
    QFUNCTION_RECOVER,     /* A^-1 (b - B dw) */
    QFUNCTION_WHOLE,       /* df and dg, with nothing eliminated */
    QFUNCTION_COUNT
} QFunctionKind;

typedef struct {
    PointSet point_set;
    Shape shape;
    VariableList variables;
    Row *rows, *guarded_rows;
    ExprList guards; /* the fatal conditions that its residual tests */
    QFunction *qfunctions[QFUNCTION_COUNT];
    int summed_width;                 /* stored for an element: see tangent.c */
    int tangent_width, factors_width; /* stored at a point: the tangent, and A, B and C */
    bool linear_in_states;            /* so that one Newton step solves for them */
    bool *couples;      /* [row channel][column channel]: whether the tangent joins them */
    IntList propagated; /* its local channels that are guests elsewhere */
    bool *has_rate;     /* [channel]: whether its rate appears */
    bool *takes_rate;   /* [channel]: whether the tangent's row depends on the shift */
} Integrand;

/* The terms share a ground, and `cell` stands for its class. Only the residual is ready: see
 * tangent.h. */
Integrand *integrand_new(Scope *scope, const DofMap *dofmap, TermList terms, int cell);

#endif
