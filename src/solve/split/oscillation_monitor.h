/* Watches for the mark of an unstable explicit step: an unknown that turns round at every step. */
#ifndef SOLVE_SPLIT_OSCILLATION_MONITOR_H
#define SOLVE_SPLIT_OSCILLATION_MONITOR_H

#include "fem/space/dofmap.h"

typedef struct Zigzag Zigzag;

/* Watches the continuous field among these that comes first, if there is one. */
Zigzag *zigzag_new(Scope *scope, const Layout *layout, FieldList fields, const char *advice);
/* Notes the state after a step, and warns once. */
void zigzag_note(Zigzag *zigzag, double time, const double *y);

#endif
