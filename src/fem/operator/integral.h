/* An integrand over an element group. Its operations are those of system.h, for one batch. */
#ifndef FEM_OPERATOR_INTEGRAL_H
#define FEM_OPERATOR_INTEGRAL_H

#include "fem/element/element_operator.h"
#include "fem/operator/integrand.h"
#include "fem/operator/inverse_mass.h"

typedef struct {
    const Integrand *integrand;
    const ElementGroup *group;
    ElementOperator *element_ops[QFUNCTION_COUNT];
    InverseMass inverse_mass;

    /* The latest linearisation: see tangent_storage.h. */
    Stored stored;       /* [batch][point][entry] */
    void *summed;        /* [batch][entry], in the precision of the tangent */
    bool may_use_floats; /* reading the tangent takes most of a product's time */
} Integral;

Integral *integral_new(Scope *scope, const Integrand *integrand, const ElementGroup *group);
void integral_allocate_storage(Scope *scope, Integral *integral);

/* The vectors of an operation, which are all indexed like y. */
typedef struct {
    const double *first, *second; /* y and y', or a direction and a right-hand side */
    const double *propagated;     /* the first's local entries if it has none itself; or NULL */
    const double *frozen[2];      /* y and y' of the whole problem */
    double *global;               /* the global entries of the result are added to this, */
    double *local;                /* and the local entries are stored in this */
    double shift;
} Operands;

typedef void Operation(const Integral *integral, int batch, const Workspace *work,
                       Operands operands);

/* The others are in condensation.h. */
Operation integral_residual, integral_linearise, integral_solve_local, integral_whole;

/* Gathers what a QFunction reads from the operands into the workspace's vectors. */
void integral_gather(const Integral *integral, QFunctionKind kind, int batch, const Workspace *work,
                     Operands operands);
/* Adds the integral of a QFunction to the workspace's result. */
void integral_add(const Integral *integral, QFunctionKind kind, int batch, const Workspace *work);

#endif
