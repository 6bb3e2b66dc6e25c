/* What all methods share: the system, its linear solver, the log of their work, and the evidence
 * from which a failure is explained. */
#ifndef SOLVE_NONLINEAR_SOLVER_H
#define SOLVE_NONLINEAR_SOLVER_H

#include <limits.h>

#include "base/simd.h"
#include "solve/linear/linear.h"

enum { NORMS_KEPT = 8 };

/* Residual norms are the largest weighted entry: see linear_weights. */
typedef struct {
    double time, step, load;
    int order, newton_iterations, linear_iterations;
    int norm_count;
    double norms[NORMS_KEPT]; /* before the first iteration, and after each */
    double last_norm;
} StepRecord;

typedef struct {
    Scope *scope;
    System *system;
    Linear *linear;
    bool warned_of_rounding;
    double tolerance; /* of Newton's correction under KINSOL */
    void (*log)(void *context, const StepRecord *record);
    void *context;
    long steps, newton_iterations;

    StepRecord record;              /* of the current step */
    long earlier_linear_iterations; /* those before it */
    struct {                        /* why the latest attempt went wrong */
        bool not_finite, singular;
        Instant instant;
        double *y, *rate, *residual;
    } trouble;
} Solver;

Solver *solver_new(Scope *scope, System *system, LinearChoice choice, double tolerance);

/* Evaluates F, perhaps with its Jacobian, and keeps the evidence if it is not finite. */
bool solver_residual(Solver *solver, State state, bool linearise, double *residual);
/* The same by system_scaled_residual. */
bool solver_scaled_residual(Solver *solver, State state, double *residual);
/* Keeps such evidence, with a residual of zeros for the caller to fill in. */
void solver_note_undefined(Solver *solver, State state);
/* Counts one Newton iteration that starts from this norm. */
void solver_note_iteration(Solver *solver, double norm);
void solver_note_norm(Solver *solver, double norm);
void solver_forget_norms(Solver *solver);
/* Forgets the norms and the trouble of an attempt, but not its work. */
void solver_begin_attempt(Solver *solver);
/* Starts the record of a step, and drops what was not logged. */
void solver_begin_record(Solver *solver);
/* Logs the record, and starts the next. */
void solver_log_step(Solver *solver, double time, double step, int order, double load);

/* The rest is in failure.c. */

/* A suspect is the dof to blame for a failure. One rank has it, and the others have this. */
enum { ELSEWHERE = INT_MAX };
const char *suspect_text(Scope *scope, const DofMap *dofmap, int suspect);

typedef struct {
    const char *what;
    int suspect;     /* blamed unless a residual was undefined */
    const double *y; /* the latest state that was accepted */
    const char *advice;
} Failure;

/* Fails with "WHAT: CAUSE; ADVICE", naming the field and the position. */
_Noreturn void solver_give_up(Solver *solver, Failure failure);
/* The suspect whose equation was furthest from holding in the latest linear solve. */
int solver_worst_equation(const Solver *solver);
/* The suspect with the largest |values[i] weights[i]|. */
int weighted_worst(int size, const double *values, const double *weights);

#endif
