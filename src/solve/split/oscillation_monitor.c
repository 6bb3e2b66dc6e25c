#include "solve/split/oscillation_monitor.h"

#include <math.h>

#include "base/comm.h"
#include "base/text.h"

enum { TURNS_ALLOWED = 6 };
static const double LEAST_SWING = 0.01; /* of the field's typical size */

struct Zigzag {
    Scope *scope;
    const Layout *layout;
    const Space *space; /* NULL if there is nothing more to watch */
    const char *advice;
    double *values, *changes, *turns; /* the latest, and how many in a row */
};

Zigzag *zigzag_new(Scope *scope, const Layout *layout, FieldList fields, const char *advice)
{
    const Space *space = NULL;
    EACH (field, fields)
        if (!space && (*field)->kind == FIELD_CONTINUOUS)
            space = layout_space(layout, *field);
    int count = space ? space->count : 0;
    Zigzag zigzag = {scope,
                     layout,
                     space,
                     advice,
                     NEW(scope, double, count),
                     NEW(scope, double, count),
                     NEW(scope, double, count)};
    return scope_copy(scope, &zigzag, 1, sizeof zigzag);
}

void zigzag_note(Zigzag *zigzag, double time, const double *y)
{
    const Space *space = zigzag->space;
    if (!space)
        return;
    double least = LEAST_SWING * space->field->typical, most = 0;
    double *values = zigzag->values, *changes = zigzag->changes, *turns = zigzag->turns;
    int count = space->count;
    y += space->first;
#pragma omp simd reduction(max : most)
    for (int i = 0; i < count; i++) {
        double change = y[i] - values[i];
        turns[i] = (change * changes[i] < -least * least) * (turns[i] + 1);
        most = turns[i] > most ? turns[i] : most;
        values[i] = y[i];
        changes[i] = change;
    }
    most = ranks_max(most);
    if (most <= TURNS_ALLOWED)
        return;
    int worst = 0;
    while (worst < count && turns[worst] < most)
        worst++;
    const char *warning =
        worst == count
            ? NULL
            : text_format(zigzag->scope,
                          "%s swings to and fro with every step, by %.3g %s at t = %.10g ms, so do "
                          "not trust what "
                          "follows; %s",
                          layout_describe(zigzag->scope, zigzag->layout, space->first + worst),
                          fabs(changes[worst]), space->field->unit, time, zigzag->advice);
    tell(zigzag->scope, MC_WARNING, "%s", ranks_text(zigzag->scope, warning));
    zigzag->space = NULL;
}
