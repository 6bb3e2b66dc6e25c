#include "solve/split/oscillation_monitor.h"

#include <math.h>

#include "base/comm.h"
#include "base/text.h"
#include "solve/tuning.h"

struct OscillationMonitor {
    Scope *scope;
    const DofMap *dofmap;
    const Space *space; /* NULL if there is nothing more to watch */
    const char *advice;
    double *values, *changes; /* the latest */
    double *reversals;        /* how many in a row; doubles, so that the loop is vectorised */
};

OscillationMonitor *oscillation_monitor_new(Scope *scope, const DofMap *dofmap, const Field *field,
                                            const char *advice)
{
    const Space *space = dofmap_space(dofmap, field);
    int count = space->count;
    OscillationMonitor *monitor = NEW(scope, OscillationMonitor, 1);
    *monitor = (OscillationMonitor){.scope = scope,
                                    .dofmap = dofmap,
                                    .space = space,
                                    .advice = advice,
                                    .values = NEW(scope, double, count),
                                    .changes = NEW(scope, double, count),
                                    .reversals = NEW(scope, double, count)};
    return monitor;
}

/* NULL unless a dof of this rank has made that many reversals. */
static const char *warning_text(const OscillationMonitor *monitor, double time, double reversals)
{
    const Space *space = monitor->space;
    for (int i = 0; i < space->count; i++)
        if (monitor->reversals[i] >= reversals)
            return text_format(monitor->scope,
                               "%s swings to and fro with every step, by %.3g %s at t = %.10g ms, "
                               "so do not trust what follows; %s",
                               dofmap_describe(monitor->scope, monitor->dofmap, space->first + i),
                               fabs(monitor->changes[i]), space->field->unit, time,
                               monitor->advice);
    return NULL;
}

void oscillation_monitor_check(OscillationMonitor *monitor, double time, const double *y)
{
    const Space *space = monitor->space;
    if (!space)
        return;
    double swing = OSCILLATION_MIN_SWING * space->field->typical, max = 0;
    double *values = monitor->values, *changes = monitor->changes, *reversals = monitor->reversals;
    int count = space->count;
    y += space->first;
#pragma omp simd reduction(max : max)
    for (int i = 0; i < count; i++) {
        double change = y[i] - values[i];
        reversals[i] = (change * changes[i] < -swing * swing) * (reversals[i] + 1);
        max = reversals[i] > max ? reversals[i] : max;
        values[i] = y[i];
        changes[i] = change;
    }
    max = comm_max(max);
    if (max <= OSCILLATION_MAX_REVERSALS)
        return;
    const char *warning = warning_text(monitor, time, max);
    tell(monitor->scope, MC_WARNING, "%s", comm_first_text(monitor->scope, warning));
    monitor->space = NULL;
}
