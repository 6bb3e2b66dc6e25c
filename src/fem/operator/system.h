/* The discrete system F(t, y, y') = 0 and its exact Jacobian J = dF/dy + shift dF/dy'.
 *
 * J is never assembled to be applied: a linearisation stores the pointwise derivatives. S is J with
 * the local unknowns eliminated, and acts on the first layout->reduced entries of a vector. A set
 * unknown's equation is y - value = 0. */
#ifndef FEM_OPERATOR_SYSTEM_H
#define FEM_OPERATOR_SYSTEM_H

#include "fem/operator/constraints.h"
#include "fem/operator/integral.h"

typedef enum { KERNELS_AUTO, KERNELS_NATIVE, KERNELS_TAPE } KernelChoice;

typedef enum {
    PHASE_SETUP,
    PHASE_COMPILE,
    PHASE_RESIDUAL,
    PHASE_STATES,
    PHASE_LINEARISE,
    PHASE_PRODUCT,
    PHASE_ELIMINATE,
    PHASE_ASSEMBLE,
    PHASE_FACTORISE,
    PHASE_PRECONDITION,
    PHASE_OUTPUT,
    PHASE_COUNT
} Phase;

typedef LIST(Integral *) IntegralList;

typedef struct {
    Scope *scope;
    const Problem *problem;
    const DofMap *dofmap;
    LIST(Integrand *) integrands;
    IntegralList integrals;
    IntegralList propagating; /* those whose local fields are guests elsewhere, */
    double *propagated; /* and a vector like y for their changes, whose reduced part stays zero */
    const double *frozen[2];
    Constraints *constraints;
    bool *differential; /* [space]: whether its rate appears */
    bool native;
    bool allow_single_precision; /* the linearisations to come may keep large tangents in single
                                    precision */
    int threads;
    Workspace *workspaces; /* one for each thread, */
    double **sums;         /* and so is a sum over the shared unknowns */
    double seconds[PHASE_COUNT];
} System;

System *system_new(Scope *scope, const DofMap *dofmap, KernelChoice kernels);
/* Returns why the kernels stay on the tape on some rank, or NULL. */
const char *system_compile(System *system, KernelList kernels);

/* Gives a part the y and y' of the whole problem, from which it will read the other fields. */
void system_freeze(System *system, const double *y, const double *rate);

/* False if some entry is not finite. */
bool system_residual(System *system, Instant instant, const double *y, const double *rate,
                     double *residual);
/* F as it is before constraints replace some rows: in those it is the supports' forces. */
void system_forces(System *system, Instant instant, const double *y, const double *rate,
                   double *forces);
/* Solves the states' own equations, in which a rate changes by the shift times its field.
 * It leaves the rates as they were. */
void system_solve_local(System *system, Instant instant, double *y, const double *rate);
/* The operations below use the latest linearisation. The residual comes with it at little cost,
 * as from system_residual, unless that is NULL. */
bool system_linearise(System *system, Instant instant, const double *y, const double *rate,
                      double *residual);

/* Leaves in system->lent how the guests follow a change x of the reduced unknowns. */
void system_propagate(System *system, const double *x);
/* S x */
void system_product(System *system, const double *x, double *product);
/* The right-hand side of S x = reduced that J x = b leads to. */
void system_condense(System *system, const double *b, double *condensed);
/* Completes the solution of J x = b from its reduced part. */
void system_recover(System *system, const double *b, double *x);
/* Sets the entries of the projected fields to the size of J's diagonal there. */
void system_projected_sizes(System *system, double *sizes);
/* J x */
void system_apply(System *system, const double *x, double *product);

#endif
