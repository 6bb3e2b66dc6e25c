/* A steady problem that must be solved before a run can start. Physics poses it, and the
 * simulation's initialisation solves it. */
#ifndef CASE_STEADY_STEP_H
#define CASE_STEADY_STEP_H

#include "fem/evaluate/steady_state.h"

typedef struct {
    const Problem *problem;
    /* If it has no solution, the message begins "PLACE: for the PURPOSE", unless that is NULL. */
    const char *purpose;
    Place place;
    bool on_tape; /* its kernels are too cheap to be worth compiling */
    /* Takes the solution, which lives as long as the problem's scope. */
    void (*use)(void *context, SteadyState solution);
    void *context;
} SteadyStep;
typedef LIST(SteadyStep) SteadySteps;

#endif
