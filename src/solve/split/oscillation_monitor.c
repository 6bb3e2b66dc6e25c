#include "solve/split/oscillation_monitor.h"

#include <math.h>

#include "base/comm.h"
#include "base/text.h"

enum { TURNS_ALLOWED = 6 };
static const double MIN_SWING = 0.01; /* of the field's typical size */

struct OscillationMonitor {
    Scope *scope;
    const DofMap *dofmap;
    const Space *space; /* NULL if there is nothing more to watch */
    const char *advice;
    double *values, *changes, *turns; /* the latest, and how many in a row */
};

OscillationMonitor *oscillation_monitor_new(Scope *scope, const DofMap *dofmap, const Field *field,
                                            const char *advice)
{
    const Space *space = dofmap_space(dofmap, field);
    int count = space->count;
    OscillationMonitor monitor = {scope,
                                  dofmap,
                                  space,
                                  advice,
                                  NEW(scope, double, count),
                                  NEW(scope, double, count),
                                  NEW(scope, double, count)};
    return scope_copy(scope, &monitor, 1, sizeof monitor);
}

void oscillation_monitor_check(OscillationMonitor *monitor, double time, const double *y)
{
    const Space *space = monitor->space;
    if (!space)
        return;
    double min = MIN_SWING * space->field->typical, max = 0;
    double *values = monitor->values, *changes = monitor->changes, *turns = monitor->turns;
    int count = space->count;
    y += space->first;
#pragma omp simd reduction(max : max)
    for (int i = 0; i < count; i++) {
        double change = y[i] - values[i];
        turns[i] = (change * changes[i] < -min * min) * (turns[i] + 1);
        max = turns[i] > max ? turns[i] : max;
        values[i] = y[i];
        changes[i] = change;
    }
    max = comm_max(max);
    if (max <= TURNS_ALLOWED)
        return;
    int worst = 0;
    while (worst < count && turns[worst] < max)
        worst++;
    const char *warning =
        worst == count
            ? NULL
            : text_format(monitor->scope,
                          "%s swings to and fro with every step, by %.3g %s at t = %.10g ms, so do "
                          "not trust what "
                          "follows; %s",
                          dofmap_describe(monitor->scope, monitor->dofmap, space->first + worst),
                          fabs(changes[worst]), space->field->unit, time, monitor->advice);
    tell(monitor->scope, MC_WARNING, "%s", comm_first_text(monitor->scope, warning));
    monitor->space = NULL;
}
