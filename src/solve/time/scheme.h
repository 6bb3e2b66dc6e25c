/* Ways to take one step whose length is given. */
#ifndef SOLVE_TIME_SCHEME_H
#define SOLVE_TIME_SCHEME_H

#include "solve/time/stepper.h"

/* Times that differ by less than this part of a step are equal. */
static const double STEP_SLACK = 1e-9;

typedef struct {
    double end, length;
    bool after_jump;
} Step;

static inline Instant step_instant(Step step, double shift)
{
    return (Instant){
        .time = step.end, .shift = shift, .load = 1, .slack = STEP_SLACK * step.length};
}

typedef struct Scheme Scheme;
struct Scheme {
    /* Returns the order of the step, or 0 if it failed and left the state as it was. */
    int (*try_step)(Scheme *scheme, Step step);
    /* Fails, naming the cause of the latest failure between "WHAT" and "ADVICE". */
    void (*give_up)(Scheme *scheme, const char *what, const char *advice);
    /* As a Stepper's, when the latest step ended `now`. */
    State (*state_at)(Scheme *scheme, double now, double time);
    void (*serialise)(Scheme *scheme, double now, Archive *archive);
};

/* Chooses the steps, and logs them with the solver. */
Stepper *fixed_stepper(Scope *scope, Solver *solver, Scheme *scheme, const Timing *timing);

#endif
