/* The equations that replace rows of the weak form: y_i - value = 0 for a Dirichlet dof, and
 * normal . u = 0 at a node with a normal constraint. */
#ifndef FEM_OPERATOR_CONSTRAINTS_H
#define FEM_OPERATOR_CONSTRAINTS_H

#include "fem/element/nodal_formula.h"
#include "fem/operator/normal_constraints.h"

/* One Dirichlet condition, at the dofs that this rank has. */
typedef struct {
    IntList dofs;
    NodalFormula values;
} DirichletRows;

/* A manufactured solution at the nodes of some consecutive normal rows of one field. */
typedef struct {
    int first, count;
    NodalFormula components[3];
} ExactAtRows;

typedef struct {
    bool *is_dirichlet;            /* [dof] */
    LIST(DirichletRows) dirichlet; /* a dof may be in several, of which the last holds */
    NormalRowList normal_rows;
    LIST(ExactAtRows) exact; /* empty unless the problem is manufactured */
} Constraints;

Constraints *constraints_new(Scope *scope, const DofMap *dofmap);

/* Replaces the constrained rows of a residual. A Dirichlet row that is NaN stays so. */
void constraints_residual(Constraints *constraints, Instant instant, const double *y, double *rows);
/* Replaces the constrained rows of a product of the Jacobian with x. */
void constraints_product(const Constraints *constraints, const double *x, double *rows);
/* Zeroes the constrained rows. That also projects a direction onto the homogeneous constraints. */
void constraints_clear(const Constraints *constraints, double *x);
/* Lifts a cleared x, so that its product equals b in the constrained rows. Returns false if x is
 * known to be unchanged on every rank. */
bool constraints_satisfy(const Constraints *constraints, const double *b, double *x);

#endif
