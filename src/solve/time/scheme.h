/* A Scheme takes one step whose length is given. It may advance the whole problem (implicit.h,
 * split/segregated.h) or one stage of a splitting (split/stages.h). */
#ifndef SOLVE_TIME_SCHEME_H
#define SOLVE_TIME_SCHEME_H

#include "base/times.h"
#include "fem/space/checkpoint.h"
#include "solve/nonlinear/solver.h"

typedef struct {
    double end, length;
    bool after_jump;  /* a forcing jumps within the step or at its start */
    bool is_shortest; /* so that the run ends if it fails */
} Step;

static inline Instant step_instant(Step step, double shift)
{
    return (Instant){.time = step.end, .shift = shift, .load = 1, .slack = step_slack(step.length)};
}

typedef struct Scheme Scheme;
struct Scheme {
    /* Finds the state at the end of a step. Until that is accepted, a scheme for the whole problem
     * may be asked for another step from the same start. */
    bool (*solve)(Scheme *scheme, Step step);
    int order;   /* of the latest solve, if it succeeded */
    int suspect; /* the dof to blame if it failed: see solver_give_up */
    /* Makes the latest solution the start of the next step. NULL if the scheme keeps no history. */
    void (*accept)(Scheme *scheme, Step step);
    /* Saves or restores that history, for a latest step that ended `now`. NULL likewise. */
    void (*serialise)(Scheme *scheme, double now, Archive *archive);
    /* As that of a Stepper. NULL for a stage. */
    State (*state_at)(Scheme *scheme, double now, double time);
    State (*condensed_at)(Scheme *scheme, double now, double time); /* NULL if it is no cheaper */
};

#endif
