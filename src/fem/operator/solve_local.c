/* Newton's method on the states of a batch, with all the others held. */
#include <math.h>

#include "base/simd.h"
#include "fem/operator/integral.h"

enum { MAX_ITERATIONS = 60, DAMPED_FROM = 12 };
/* Of the squares of a correction, in typical sizes. What it leaves is about its square. */
static const double SMALL_ENOUGH = 1e-14;

/* The corrections stand at the start of the scratch, as [point][state]. */
FOR_EACH_PROCESSOR
static double size_of_correction(const Integral *integral, const Workspace *work)
{
    const QFunction *qfunction = integral->integrand->qfunctions[QFUNCTION_SOLVE_LOCAL];
    double size = 0;
    EACH (argument, qfunction->outputs) {
        const Field *field = integral->group->variables.items[argument->variable].space->field;
        double typical = field->auxiliary ? INFINITY : field->typical;
        Four sum = {0};
        for (int point = 0; point < integral->group->rules[0].count; point++) {
            const Four *halves =
                (const Four *)&work->scratch[point * qfunction->output_width + argument->position];
            sum += halves[0] * halves[0] + halves[1] * halves[1];
        }
        size += (sum[0] + sum[1] + sum[2] + sum[3]) / (typical * typical);
    }
    return size;
}

/* Keeps the new corrections in the result. */
static void keep_correction(const Integral *integral, const Workspace *work)
{
    const QFunction *qfunction = integral->integrand->qfunctions[QFUNCTION_SOLVE_LOCAL];
    const ElementGroup *group = integral->group;
    EACH (argument, qfunction->outputs)
        for (int point = 0; point < group->rules[0].count; point++)
            work->result[group->starts[argument->variable] + point] =
                work->scratch[point * qfunction->output_width + argument->position];
}

/* Moves the states, and their rates with them, by a fraction of the kept correction. */
FOR_EACH_PROCESSOR
static void move(const ElementGroup *group, const Workspace *work, double fraction, double shift)
{
    Four *states = (Four *)work->vectors[0], *rates = (Four *)work->vectors[1];
    const Four *corrections = (const Four *)work->result;
    for (int i = 2 * group->non_pointwise; i < 2 * group->size; i++) {
        states[i] -= fraction * corrections[i];
        rates[i] -= fraction * shift * corrections[i];
    }
}

/* A correction that leads to where the equations are undefined, as past a concentration's zero, is
 * taken back by halves. States that do not settle become NaN. */
static void iterate(const Integral *integral, int batch, const Workspace *work, double shift)
{
    double taken = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        if (iteration)
            element_op_repeat(integral->element_ops[QFUNCTION_SOLVE_LOCAL], batch, work);
        double size = size_of_correction(integral, work);
        if (!isfinite(size) && !iteration)
            return; /* the residual will say where */
        if (!isfinite(size)) {
            taken /= 2;
            move(integral->group, work, -taken, shift);
            continue;
        }
        taken = iteration >= DAMPED_FROM && iteration % 2 && size > SMALL_ENOUGH ? 0.5 : 1;
        keep_correction(integral, work);
        move(integral->group, work, taken, shift);
        if (size <= SMALL_ENOUGH || integral->integrand->linear_in_states)
            return;
    }
    move(integral->group, work, NAN, shift);
}

void integral_solve_local(const Integral *integral, int batch, const Workspace *work,
                          Operands operands)
{
    const ElementGroup *group = integral->group;
    if (group->size == group->non_pointwise)
        return;
    integral_gather(integral, QFUNCTION_SOLVE_LOCAL, batch, work, operands);
    group_gather(group, batch, group->non_pointwise, group->size, operands.first, work->vectors[0]);
    for (int local = group->non_pointwise; local < group->size; local++)
        work->result[local] = (Lanes){0};
    element_op_evaluate(integral->element_ops[QFUNCTION_SOLVE_LOCAL], batch, work, NULL,
                        work->scratch);
    iterate(integral, batch, work, operands.shift);
    group_store(group, batch, group->non_pointwise, group->size, work->vectors[0], operands.local);
}
