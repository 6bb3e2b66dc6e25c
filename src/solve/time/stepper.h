/* Integration in time. A Stepper chooses its steps and takes them one at a time. There are two:
 * IDA, which controls the error (ida.h), and one that hands steps of given length to a Scheme
 * (fixed.h). */
#ifndef SOLVE_TIME_STEPPER_H
#define SOLVE_TIME_STEPPER_H

#include "fem/space/checkpoint.h"
#include "solve/nonlinear/newton.h"

typedef enum {
    METHOD_STEADY,
    METHOD_ADAPTIVE,
    METHOD_BACKWARD_EULER,
    METHOD_BDF2,
    METHOD_GENERALISED_ALPHA,
    METHOD_SEGREGATED
} Method;

/* An interval of time with its own fixed step. It begins where the one before ends. */
typedef struct {
    double until, step;
} Span;

typedef struct {
    Method method;
    Method formula;         /* of implicit fixed steps */
    double start, end;      /* the start is 0 unless a run is resumed */
    double tolerance;       /* of the adaptive method */
    int max_order;          /* likewise */
    LIST(Span) spans;       /* of the others; the last reaches the end */
    double min_step;        /* above 0, a fixed step that fails may be cut down to this */
    double max_step;        /* above 0, the longest adaptive step, or one chosen as below */
    int target_iterations;  /* above 0, a step grows or shrinks to take this many of Newton's */
    double spectral_radius; /* of generalised-alpha: what a step leaves of the fastest modes */
    int substeps;           /* in a segregated step; 1 for any other method */
    double theta;           /* of the stages that take the theta-method */
    bool lagged;            /* whether the stages that lag on request do so */
} Timing;

typedef struct Stepper Stepper;
struct Stepper {
    double time;
    /* Takes one step, and logs it. */
    void (*advance)(Stepper *stepper);
    /* Valid until the next call, for a time within the latest step; at first, for the start. */
    State (*state_at)(Stepper *stepper, double time);
    /* Saves or restores what it needs beside the state; NULL if it can start afresh. */
    void (*serialise)(Stepper *stepper, Archive *archive);
    /* As state_at, but perhaps cheaper: only the first dofmap->condensed entries are valid. */
    State (*condensed_at)(Stepper *stepper, double time);
};

/* Adds to the problem what the method needs. Call it once, before the problem has a dof map. */
void timing_prepare_problem(Problem *problem, const Timing *timing);

/* Rejects steps that would miss a pulse. */
void timing_check(Scope *scope, const DofMap *dofmap, const Timing *timing);

/* Takes over y and makes it consistent, which for a steady problem gives the answer. */
Stepper *stepper_start(Scope *scope, Solver *solver, const Timing *timing, double *y);

void stepper_save(Stepper *stepper, Archive *archive);
/* Goes on from what another run saved at the timing's start. */
Stepper *stepper_resume(Scope *scope, Solver *solver, const Timing *timing, Archive *archive);

#endif
