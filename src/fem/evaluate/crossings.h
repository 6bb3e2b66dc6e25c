/* The times at which a formula of the time alone jumps or turns, by bisection on its interval
 * bounds. No pulse is too short to be found that way. */
#ifndef FEM_EVALUATE_CROSSINGS_H
#define FEM_EVALUATE_CROSSINGS_H

#include "fem/evaluate/breakpoints.h"

/* As a fraction of the time. A turn is smooth, and a step need only end near it. */
static const double TURN_RESOLUTION = 1e-9;

/* The breakpoints that have been found in a run, in any order. */
typedef struct {
    Scope *scope;
    const Problem *problem;
    double end;
    Place place;    /* of the forcing in hand */
    int *overdrawn; /* how many searches of this run have spent their budget */
    BreakpointList found;
} Crossings;

/* Rejects the forcing if there are too many. */
void crossings_add(Crossings *crossings, double time, bool jump);

/* Adds those of a forcing's parts that depend on the time alone. Their first derivatives find the
 * peaks, and their second the bends that tell how wide those are. */
void crossings_find(Crossings *crossings, Expr forcing, int derivatives);

#endif
