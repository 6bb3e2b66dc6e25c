/* The times at which something prescribed jumps or turns, found from its formula. */
#ifndef FEM_EVALUATE_BREAKPOINTS_H
#define FEM_EVALUATE_BREAKPOINTS_H

#include "base/times.h"
#include "fem/evaluate/forcings.h"

/* A step that ends at each peak of a pulse cannot miss it. After a jump the run must restart. */
typedef struct {
    double time;
    bool jump;
} Breakpoint;
typedef LIST(Breakpoint) BreakpointList;

/* Those of some forcings, in rising order after time 0. The last is the end. */
BreakpointList breakpoints_of(Scope *scope, const Problem *problem, ForcingList forcings,
                              double end);
/* The same for all that the problem prescribes. */
BreakpointList breakpoints_find(Scope *scope, const Problem *problem, double end);

/* Gives the ends of the fixed steps on either side of a time: before < time <= after. */
typedef void StepsAround(const void *context, double time, double *before, double *after);
/* Rejects a pulse of one of these forcings that lies wholly between the ends of two steps. */
void breakpoints_require_seen(Scope *scope, const Problem *problem, ForcingList forcings,
                              double end, StepsAround *around, const void *context);

#endif
