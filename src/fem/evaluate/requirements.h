/* Checks of a problem's requirements. */
#ifndef FEM_EVALUATE_REQUIREMENTS_H
#define FEM_EVALUATE_REQUIREMENTS_H

#include "fem/evaluate/sampler.h"

/* Where the state first breaks the requirement, as "COMPLAINT at (x, y, z)", or NULL. */
const char *requirement_violation(Scope *scope, const DofMap *dofmap,
                                  const Requirement *requirement, State state);

/* Rejects, or warns of, what the input alone breaks at some times from 0 to the end. Call it again
 * when a parameter has changed. */
void requirements_check_input(Scope *scope, const DofMap *dofmap, double end);

typedef struct RequirementMonitor RequirementMonitor;

RequirementMonitor *requirement_monitor_new(Scope *scope, const DofMap *dofmap);
bool requirement_monitor_is_idle(const RequirementMonitor *monitor);
/* Warns of each monitored requirement that is broken, once in the life of the monitor. */
void requirement_monitor_check(RequirementMonitor *monitor, State state);

#endif
