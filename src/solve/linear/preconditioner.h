/* An approximate inverse of the condensed Jacobian, which is kept over many solves. It assembles
 * the matrix, and solves with its sparse blocks (blocks.h) and its dense border (border.h). */
#ifndef SOLVE_LINEAR_PRECONDITIONER_H
#define SOLVE_LINEAR_PRECONDITIONER_H

#include "solve/linear/choice.h"

typedef struct Preconditioner Preconditioner;

/* The choice's method must not be LINEAR_AUTO. */
Preconditioner *preconditioner_new(Scope *scope, System *system, LinearChoice choice);

/* Factorises the latest linearisation: every block, or only those that depend on the shift. Sets
 * row_sizes[i] to the sum over j of |S_ij| scales[j]. False if the matrix is singular. */
bool preconditioner_update(Preconditioner *preconditioner, bool every_block, const double *scales,
                           double *row_sizes);
bool preconditioner_has_multigrid(const Preconditioner *preconditioner);
bool preconditioner_is_mass_dominated(const Preconditioner *preconditioner);
/* See linear_is_definite. */
bool preconditioner_is_definite(const Preconditioner *preconditioner, const Field *field);
void preconditioner_apply(Preconditioner *preconditioner, const double *b, double *x);

/* Roughly how many Krylov iterations cost as much as an update. The latest must have succeeded. */
double preconditioner_setup_cost(const Preconditioner *preconditioner);

#endif
