/* Newton's method on the equations g = 0 of the states of a batch, with all other variables frozen:
 * s -= A^-1 g, and s' changes by the shift times as much. */
#include <math.h>

#include "base/simd.h"
#include "fem/operator/integral.h"

/* Newton's method needs a few iterations. The rest are for halving a step, and for damping: from
 * DAMPED_FROM on every other step is halved, which breaks a cycle between two branches. */
enum { MAX_ITERATIONS = 60, DAMPED_FROM = 12 };
/* A buffer's law has a pole just below a concentration of 0, and a false root beyond it. So in the
 * first iterations a state that would change its sign shrinks to a fraction of itself instead. */
enum { SIGNS_KEPT_UNTIL = 5 };
static const double KEPT_FRACTION = 0.1;
/* Bounds the sum of the squared corrections, in units of the typical sizes. Convergence is
 * quadratic, so the error that remains after a correction of 1e-7 is near rounding. */
static const double TOLERANCE = 1e-14;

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

FOR_EACH_PROCESSOR
static void keep_signs(const Integral *integral, const Workspace *work)
{
    const ElementGroup *group = integral->group;
    EACH (argument, integral->integrand->qfunctions[QFUNCTION_SOLVE_LOCAL]->outputs) {
        int v = argument->variable, count = LANES * (group->starts[v + 1] - group->starts[v]);
        if (group->variables.items[v].space->field->auxiliary)
            continue;
        const double *states = (const double *)&work->vectors[0][group->starts[v]];
        double *corrections = (double *)&work->result[group->starts[v]];
#pragma omp simd
        for (int i = 0; i < count; i++)
            if (states[i] * (states[i] - corrections[i]) < 0)
                corrections[i] = (1 - KEPT_FRACTION) * states[i];
    }
}

/* Moves the states, and their rates with them, by a fraction of the kept correction. */
FOR_EACH_PROCESSOR
static void move(const ElementGroup *group, const Workspace *work, double fraction, double shift)
{
    Four *states = (Four *)work->vectors[0], *rates = (Four *)work->vectors[1];
    const Four *corrections = (const Four *)work->result;
    for (int i = 2 * group->states_start; i < 2 * group->size; i++) {
        states[i] -= fraction * corrections[i];
        rates[i] -= fraction * shift * corrections[i];
    }
}

/* A step that leaves the domain of the equations, such as that of a logarithm, is taken back by
 * halves. States that do not converge become NaN. */
static void iterate(const Integral *integral, int batch, const Workspace *work, double shift)
{
    double taken = 0; /* the fraction of the kept correction that has been applied */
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
        bool damped = iteration >= DAMPED_FROM && iteration % 2 && size > TOLERANCE;
        taken = damped ? 0.5 : 1;
        keep_correction(integral, work);
        bool is_last = size <= TOLERANCE || integral->integrand->linear_in_states;
        if (!is_last && iteration < SIGNS_KEPT_UNTIL)
            keep_signs(integral, work);
        move(integral->group, work, taken, shift);
        if (is_last)
            return;
    }
    move(integral->group, work, NAN, shift);
}

void integral_solve_local(const Integral *integral, int batch, const Workspace *work,
                          Operands operands)
{
    const ElementGroup *group = integral->group;
    if (group->size == group->states_start)
        return;
    integral_gather(integral, QFUNCTION_SOLVE_LOCAL, batch, work, operands);
    group_gather(group, batch, group->states_start, group->size, operands.first, work->vectors[0]);
    workspace_clear(work, group->states_start, group->size);
    element_op_evaluate(integral->element_ops[QFUNCTION_SOLVE_LOCAL], batch, work, NULL,
                        work->scratch);
    iterate(integral, batch, work, operands.shift);
    group_store(group, batch, group->states_start, group->size, work->vectors[0], operands.local);
}
