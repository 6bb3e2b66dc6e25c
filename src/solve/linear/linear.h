/* Solves J x = b by FGMRES on the exact reduced Jacobian, preconditioned by direct factors or
 * by multigrid. With whole factors that are renewed at every solve, that is a direct method with
 * refinement. */
#ifndef SOLVE_LINEAR_LINEAR_H
#define SOLVE_LINEAR_LINEAR_H

#include "fem/evaluate/sampler.h"
#include "solve/linear/petsc_block.h"

typedef enum { LINEAR_AUTO, LINEAR_KLU, LINEAR_UMFPACK, LINEAR_FGMRES, LINEAR_PETSC } LinearMethod;

typedef struct {
    LinearMethod method;
    bool may_take_multigrid; /* what is left of LINEAR_AUTO */
    PetscOptionsList options;
} LinearChoice;

typedef struct Linear Linear;

typedef struct {
    long iterations, factorisations;
    bool multigrid; /* whether PETSc has been asked for it */
} LinearCounts;

Linear *linear_new(Scope *scope, System *system, LinearChoice choice);
/* Its method is never LINEAR_AUTO. */
LinearChoice linear_choice(const Linear *linear);
/* Then every iteration of Newton's has a Jacobian and whole factors of its own. */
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

/* For each coupled unknown, the greater of its field's typical size and its largest entry noted so
 * far. */
const double *linear_scales(const Linear *linear);
void linear_note_sizes(Linear *linear, const double *y);
/* For each of their equations, 1 over how much it changes when the unknowns change by their scales.
 * A renewal sets those of the reduced system, and the projected ones are set on request. */
const double *linear_weights(const Linear *linear);
void linear_weigh_projections(Linear *linear);
/* The largest weighted entry of the latest solve's right-hand side, once it is reduced. */
double linear_latest_norm(const Linear *linear);

/* Reduces the weighted residual by the given factor. False if it cannot. */
bool linear_solve(Linear *linear, const double *b, double *x, double reduction);
/* The same for the first layout->coupled entries, when the rest of b is zero. */
bool linear_solve_non_pointwise(Linear *linear, const double *b, double *x, double reduction);

#endif
