/* Newton's method on the states of a batch, with all the others held. */
#include <math.h>

#include "base/simd.h"
#include "fem/operator/integral.h"

enum { MOST_ITERATIONS = 60, DAMPED_FROM = 12 };
/* Of the squares of a correction, in typical sizes. What it leaves is about its square. */
static const double SMALL_ENOUGH = 1e-14;

/* The corrections stand at the start of the scratch, as [point][state]. */
FOR_EACH_PROCESSOR
static double size_of_correction(const Integral *integral, const Workspace *work)
{
    const Stage *stage = integral->integrand->stages[STAGE_RELAX];
    double size = 0;
    EACH (port, stage->outputs) {
        const Field *field = integral->patch->channels.items[port->channel].space->field;
        double typical = field->auxiliary ? INFINITY : field->typical;
        Four sum = {0};
        for (int point = 0; point < integral->patch->rules[0].count; point++) {
            const Four *halves =
                (const Four *)&work->scratch[point * stage->output_width + port->position];
            sum += halves[0] * halves[0] + halves[1] * halves[1];
        }
        size += (sum[0] + sum[1] + sum[2] + sum[3]) / (typical * typical);
    }
    return size;
}

/* Keeps the new corrections in the result. */
static void keep_correction(const Integral *integral, const Workspace *work)
{
    const Stage *stage = integral->integrand->stages[STAGE_RELAX];
    const Patch *patch = integral->patch;
    EACH (port, stage->outputs)
        for (int point = 0; point < patch->rules[0].count; point++)
            work->result[patch->starts[port->channel] + point] =
                work->scratch[point * stage->output_width + port->position];
}

/* Moves the states, and their rates with them, by a fraction of the kept correction. */
FOR_EACH_PROCESSOR
static void move(const Patch *patch, const Workspace *work, double fraction, double shift)
{
    Four *states = (Four *)work->vectors[0], *rates = (Four *)work->vectors[1];
    const Four *corrections = (const Four *)work->result;
    for (int i = 2 * patch->coupled; i < 2 * patch->size; i++) {
        states[i] -= fraction * corrections[i];
        rates[i] -= fraction * shift * corrections[i];
    }
}

/* A correction that leads to where the equations are undefined, as past a concentration's zero, is
 * taken back by halves. States that do not settle become NaN. */
static void iterate(const Integral *integral, int batch, const Workspace *work, double shift)
{
    double taken = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        if (iteration)
            pass_repeat(integral->passes[STAGE_RELAX], batch, work);
        double size = size_of_correction(integral, work);
        if (!isfinite(size) && !iteration)
            return; /* the residual will say where */
        if (!isfinite(size)) {
            taken /= 2;
            move(integral->patch, work, -taken, shift);
            continue;
        }
        taken = iteration >= DAMPED_FROM && iteration % 2 && size > SMALL_ENOUGH ? 0.5 : 1;
        keep_correction(integral, work);
        move(integral->patch, work, taken, shift);
        if (size <= SMALL_ENOUGH || integral->integrand->linear_in_states)
            return;
    }
    move(integral->patch, work, NAN, shift);
}

void integral_relax(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const Patch *patch = integral->patch;
    if (patch->size == patch->coupled)
        return;
    integral_gather(integral, STAGE_RELAX, batch, work, operands);
    patch_gather(patch, batch, patch->coupled, patch->size, operands.first, work->vectors[0]);
    for (int local = patch->coupled; local < patch->size; local++)
        work->result[local] = (Lanes){0};
    pass_evaluate(integral->passes[STAGE_RELAX], batch, work, NULL, work->scratch);
    iterate(integral, batch, work, operands.shift);
    patch_store(patch, batch, patch->coupled, patch->size, work->vectors[0], operands.local);
}
