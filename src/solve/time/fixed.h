/* Steps that control no error. Their lengths are given, or follow the count of Newton's iterations,
 * after Dal et al. (2013). A step that fails is halved, if the timing allows it. */
#ifndef SOLVE_TIME_FIXED_H
#define SOLVE_TIME_FIXED_H

#include "solve/time/scheme.h"
#include "solve/time/stepper.h"

/* The scheme advances the solver's whole problem. */
Stepper *fixed_stepper(Scope *scope, Solver *solver, Scheme *scheme, const Timing *timing);

#endif
