/* The discrete system F(t, y, y') = 0 and its exact Jacobian J = dF/dy + shift dF/dy'.
 *
 * Terms that are linear with constant coefficients are assembled once (linear_terms.h). The rest of
 * J is applied without a matrix, from the derivatives that a linearisation stores at each point. S
 * is J after static condensation (condensation.h), and acts on the first dofmap->condensed entries
 * of a vector. Constraints replace some rows of F, J and S (constraints.h). */
#ifndef FEM_OPERATOR_SYSTEM_H
#define FEM_OPERATOR_SYSTEM_H

#include "base/phases.h"
#include "fem/assembled/assembled_integral.h"
#include "fem/operator/constraints.h"
#include "fem/operator/integral.h"

typedef enum { KERNELS_AUTO, KERNELS_NATIVE, KERNELS_TAPE } KernelChoice;

typedef LIST(Integral *) IntegralList;

typedef struct System System;
struct System {
    Scope *scope;
    System *whole; /* itself, unless the problem is a subproblem */
    const Problem *problem;
    const DofMap *dofmap;
    LIST(Integrand *) integrands;
    IntegralList integrals;
    AssembledList assembled;
    LIST(FormMatrices *) matrices; /* of those, and of its subproblems' */
    Scope *linearisation; /* holds what the integrals store; NULL while they store nothing */
    Constraints *constraints;
    bool *differential;      /* [space]: whether its rate appears */
    const double *frozen[2]; /* see system_freeze */

    IntegralList propagating; /* those with local fields that other integrals interpolate */
    double *propagated; /* a vector like y for the changes in those fields; its global part is 0 */

    bool native;                 /* the kernels are compiled, and not on the tape */
    bool allow_single_precision; /* for the large tangents of the linearisations to come */
    int threads;
    Workspace *workspaces; /* [thread] */
    double **sums;         /* [thread][global dof]: its part of a result; thread 0 needs none */

    double seconds[PHASE_COUNT]; /* its users add those of their own phases */
};

System *system_new(Scope *scope, const DofMap *dofmap, KernelChoice kernels);
System *system_of_subproblem(Scope *scope, System *whole, const Problem *subproblem);
/* Returns why the kernels stay on the tape on some rank, or NULL. */
const char *system_compile(System *system, KernelList kernels);

/* Gives a subproblem the y and y' of the whole problem, from which it reads the frozen fields. */
void system_freeze(System *system, const double *y, const double *rate);

/* Computes F. Returns false if some entry is not finite. */
bool system_residual(System *system, Instant instant, const double *y, const double *rate,
                     double *residual);
/* F before the constraints replace some rows. Those rows hold the reactions. */
void system_forces(System *system, Instant instant, const double *y, const double *rate,
                   double *forces);
/* Solves the equations of the states for their entries of y, while their rates change by the shift
 * times as much. It does not write those rates back. */
void system_solve_local(System *system, Instant instant, double *y, const double *rate);
/* Stores J. Unless `residual` is NULL, it also gives the residual that goes with it, at little
 * cost. */
bool system_linearise(System *system, Instant instant, const double *y, const double *rate,
                      double *residual);

/* The residual that goes with the stored J, for another Newton iteration with it. Where the states'
 * equations are scaled (tangent.h), their part of J is stored anew. */
bool system_scaled_residual(System *system, Instant instant, const double *y, const double *rate,
                            double *residual);
/* Frees the memory of J, until the next linearisation. */
void system_forget_linearisation(System *system);

/* The rest use the latest linearisation, with the instant and the parameters that it had. */

/* Sets system->propagated to the change that follows from a change x of the global dofs. */
void system_propagate(System *system, const double *x);
/* S x */
void system_product(System *system, const double *x, double *product);
/* The right-hand side to which static condensation reduces that of J x = b. */
void system_condense(System *system, const double *b, double *condensed);
/* Computes the local entries of the solution of J x = b from its global entries. */
void system_recover(System *system, const double *b, double *x);
/* Sets the entries of the projected fields to the size of J's diagonal there. */
void system_projected_sizes(System *system, double *sizes);
/* J x */
void system_apply(System *system, const double *x, double *product);

#endif
