/* The formulas that give y' at the end of a fixed step as shift (y - base). */
#ifndef SOLVE_TIME_MULTISTEP_H
#define SOLVE_TIME_MULTISTEP_H

#include "solve/time/stepper.h"

typedef struct {
    const Timing *timing;
    int size;
    double *states[3]; /* latest first */
    double steps[2];   /* the latest, and the one before */
    int order;         /* of the latest */
    double *base;      /* of the current step */
    double shift;
    double *rate, *lagged_rate; /* generalised-alpha's y', and its auxiliary a */
} Multistep;

/* Whether a formula uses more of the past than the latest state, and so must know of jumps. */
static inline bool multistep_uses_history(Method formula)
{
    return formula == METHOD_BDF2 || formula == METHOD_GENERALISED_ALPHA;
}

Multistep multistep_new(Scope *scope, const Timing *timing, int size, const double *y);
/* Goes on from y, with no history. */
void multistep_restart(Multistep *method, const double *y);
/* Sets the shift and the base, and returns the order. Just after a jump the past says nothing of
 * the rates, and every method takes a backward-Euler step. */
int multistep_prepare(Multistep *method, double step, bool after_jump);
void multistep_accept(Multistep *method, double step, int order, const double *y);
/* The polynomial through the states that the latest step used, at a time up to 0 from its end. */
void multistep_interpolate(const Multistep *method, double offset, double *y, double *rate);
/* Saves or restores the steps before the latest state. False if there are none that it can use. */
bool multistep_serialise(Multistep *method, Archive *archive);

#endif
