/* The equations that take the place of others: set values, y_i - value = 0, and sliding nodes. */
#ifndef FEM_OPERATOR_CONSTRAINTS_H
#define FEM_OPERATOR_CONSTRAINTS_H

#include "fem/operator/normal_constraints.h"

typedef struct DirichletValues DirichletValues;

typedef struct {
    const Problem *problem;
    bool *is_dirichlet; /* [unknown] */
    IntList set;        /* an unknown may appear more than once; its last value holds */
    NormalRowList normal_rows;
    LIST(DirichletValues *) given_values;
    double *values; /* of the set unknowns, then of each rail's node in an exact solution */
} Constraints;

Constraints *constraints_new(Scope *scope, const DofMap *dofmap);

/* Replaces rows of a residual. One that is NaN stays so. */
void constraints_residual(Constraints *constraints, Instant instant, const double *y, double *rows);
/* Replaces rows of a product with x. */
void constraints_product(const Constraints *constraints, const double *x, double *rows);
/* Clears those rows; equally, takes from x what the constraints forbid. */
void constraints_clear(const Constraints *constraints, double *x);
/* Adds to a cleared x what makes its product equal b in those rows. False if that is nothing. */
bool constraints_satisfy(const Constraints *constraints, const double *b, double *x);

#endif
