/* Implicit steps of one system: the whole problem, or a part of it. */
#ifndef SOLVE_TIME_IMPLICIT_H
#define SOLVE_TIME_IMPLICIT_H

#include "solve/nonlinear/state_events.h"
#include "solve/time/multistep.h"
#include "solve/time/predictor.h"
#include "solve/time/scheme.h"

typedef struct {
    Scheme scheme; /* when the system is the whole problem */
    Solver *solver;
    Newton *newton;
    Multistep method;
    Predictor *predictor;
    StateEvents *state_events;
    int order;        /* of the step in hand */
    double *y, *rate; /* room; y holds its solution */
} Implicit;

/* Takes over y, the state at the start. */
Implicit *implicit_new(Scope *scope, Solver *solver, Newton *newton, const Timing *timing,
                       double *y);
/* A step may be solved for any number of times before it is accepted. */
bool implicit_solve(Implicit *implicit, Step step);
void implicit_accept(Implicit *implicit, Step step);

#endif
