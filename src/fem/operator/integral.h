/* An integrand over a patch: the operations of the system, on one batch of elements at a time. */
#ifndef FEM_OPERATOR_INTEGRAL_H
#define FEM_OPERATOR_INTEGRAL_H

#include "fem/operator/integrand.h"

typedef struct {
    const Integrand *integrand;
    const ElementGroup *group;
    ElementOperator *element_ops[QFUNCTION_COUNT];
    Stored stored; /* [batch][point][entry] of the latest linearisation */
    void *summed;  /* [batch][entry], as wide as the tangent's */
    bool
        may_use_floats; /* the tangent is so large that reading it takes most of a product's time */
    Lanes *inverse_mass; /* [batch][projected unknown][node of its channel] */
    int mass_width;
} Integral;

Integral *integral_new(Scope *scope, const Integrand *integrand, const ElementGroup *group);

/* The vectors of the whole system that an operation reads, and the two that it adds to: one for
 * the unknowns that elements share, and one for the local ones. */
typedef struct {
    const double *first, *second;
    double *global, *local;
    const double
        *propagated; /* the local entries of the first vector, if that has only the reduced ones */
    const double *frozen[2]; /* y and y' of the whole problem */
    double shift;
} Operands;

typedef void Operation(const Integral *integral, int batch, const Workspace *work,
                       Operands operands);

/* system.h says what each computes. */
Operation integral_residual, integral_solve_local, integral_linearise, integral_propagate,
    integral_product, integral_condense, integral_recover, integral_projected_sizes, integral_whole;

/* Fills the workspace's vectors with what a stage reads of the operands. */
void integral_gather(const Integral *integral, QFunctionKind name, int batch, const Workspace *work,
                     Operands operands);

/* From the workspace's first vector to its result, with the local unknowns eliminated. */
void integral_multiply(const Integral *integral, int batch, const Workspace *work);

#endif
