/* Watches for the mark of an unstable explicit step: a dof that reverses at every step. */
#ifndef SOLVE_SPLIT_OSCILLATION_MONITOR_H
#define SOLVE_SPLIT_OSCILLATION_MONITOR_H

#include "fem/space/dofmap.h"

typedef struct OscillationMonitor OscillationMonitor;

OscillationMonitor *oscillation_monitor_new(Scope *scope, const DofMap *dofmap, const Field *field,
                                            const char *advice);
/* Notes the state after a step, and warns once. */
void oscillation_monitor_check(OscillationMonitor *monitor, double time, const double *y);

#endif
