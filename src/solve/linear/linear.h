/* Solves J x = b by FGMRES on the exact condensed Jacobian, and decides when its preconditioner is
 * set up again. With complete factors that are new at every solve, this is a direct method with
 * iterative refinement. choice.h decides what the preconditioner is. */
#ifndef SOLVE_LINEAR_LINEAR_H
#define SOLVE_LINEAR_LINEAR_H

#include "fem/evaluate/sampler.h"
#include "solve/linear/choice.h"

typedef struct Linear Linear;

typedef struct {
    long iterations, factorisations;
    bool multigrid; /* whether PETSc has been asked for it */
} LinearCounts;

Linear *linear_new(Scope *scope, System *system, LinearChoice choice);
/* Frees the memory of the Jacobian and its factors, until they are next needed. */
void linear_forget(Linear *linear);
/* Its method is never LINEAR_AUTO. */
LinearChoice linear_choice(const Linear *linear);
/* Then every Newton iteration has its own Jacobian and complete factors. */
bool linear_is_direct(const Linear *linear);
LinearCounts linear_counts(const Linear *linear);
void linear_move_counts(Linear *from, Linear *to);

/* Says how small the weighted residuals to come must get. Rounding the Jacobian to single precision
 * slows no iteration that stops well above that. */
void linear_aim_at(Linear *linear, double tolerance);
/* Linearises the system: see system_linearise. */
bool linear_move_to(Linear *linear, State state, double *residual);
/* Factorises the latest linearisation, if that is due. False if it is singular. */
bool linear_update(Linear *linear);
/* The same, whether or not it is due. */
bool linear_refresh(Linear *linear);
/* Whether the factors show that a field's block is positive definite where its constraints hold. */
bool linear_is_definite(const Linear *linear, const Field *field);
/* Whether the factors were chosen because the mass dominates every block. */
bool linear_is_mass_dominated(const Linear *linear);
/* The last resort of a run that is about to give up: from now on, solves by factors of the whole
 * matrix. False if it did so already, or if they would not fit. */
bool linear_turn_direct(Linear *linear);

/* For each dof that is not pointwise, the larger of its field's typical size and its largest entry
 * noted so far. */
const double *linear_scales(const Linear *linear);
void linear_note_sizes(Linear *linear, const double *y);
/* For each of their equations, 1 over how much it changes when the dofs change by their scales.
 * A factorisation sets those of the condensed system, and the projected ones are set on request. */
const double *linear_weights(const Linear *linear);
void linear_weigh_projections(Linear *linear);
/* The latest solve's right-hand side, after static condensation. */
const double *linear_latest_side(const Linear *linear);

/* Reduces the weighted residual by the given factor. False if it cannot. x may be b. */
bool linear_solve(Linear *linear, const double *b, double *x, double reduction);
/* The same for the first dofmap->non_pointwise entries, when the rest of b is zero. */
bool linear_solve_non_pointwise(Linear *linear, const double *b, double *x, double reduction);
/* The condensed entries of that solution, roughly, from one application of the present
 * preconditioner. The constraints are taken to hold. */
void linear_estimate(Linear *linear, const double *b, double *x);

#endif
