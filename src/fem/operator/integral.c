#include "fem/operator/integral.h"

#include <string.h>

#include "base/dense.h"
#include "base/simd.h"

enum { MIN_SINGLE_PRECISION_WIDTH = 12, MIN_SINGLE_PRECISION_BYTES = 1 << 20 };

static Stored stored(const Integral *integral, int batch)
{
    Stored all = integral->stored;
    size_t point = (size_t)batch * (size_t)integral->group->rules[0].count;
    size_t entry = all.single_precision ? sizeof(FloatLanes) : sizeof(Lanes);
    return (Stored){
        (char *)all.tangent + point * (size_t)integral->integrand->tangent_width * entry,
        all.factors + point * (size_t)integral->integrand->factors_width, all.single_precision};
}

static Stored summed(const Integral *integral, int batch)
{
    bool single_precision = integral->stored.single_precision;
    size_t bytes = (size_t)integral->integrand->summed_width *
                   (single_precision ? sizeof(FloatLanes) : sizeof(Lanes));
    return (Stored){(char *)integral->summed + (size_t)batch * bytes,
                    .single_precision = single_precision};
}

static Lanes *inverse_mass_row(const Integral *integral, int batch, int local)
{
    const ElementGroup *group = integral->group;
    size_t row = (size_t)batch * (size_t)(group->non_pointwise - group->foreign) +
                 (size_t)(local - group->foreign);
    return integral->inverse_mass + row * (size_t)integral->mass_width;
}

static void invert_mass(const Integral *integral, int variable, int batch, int lane)
{
    const ElementGroup *group = integral->group;
    int first = group->starts[variable], nodes = group->starts[variable + 1] - first;
    int pivots[MAX_NODES];
    double mass[MAX_NODES * MAX_NODES], inverse[MAX_NODES * MAX_NODES];
    double basis[JET_SIZE * MAX_NODES];
    for (int i = 0; i < nodes * nodes; i++) {
        mass[i] = 0;
        inverse[i] = i / nodes == i % nodes;
    }
    for (int point = 0; point < group->rules[0].count; point++) {
        const Lanes *geometry = group_geometry(group, batch) + point * group->geometry_width;
        space_basis(group->variables.items[variable].space, group->shapes[0],
                    group->rules[0].points[point], basis);
        for (int i = 0; i < nodes * nodes; i++)
            mass[i] += geometry[GEOMETRY_WEIGHT][lane] * basis[i / nodes] * basis[i % nodes];
    }
    dense_factor(nodes, mass, pivots);
    dense_solve(nodes, mass, pivots, nodes, inverse);
    for (int i = 0; i < nodes * nodes; i++)
        inverse_mass_row(integral, batch, first + i / nodes)[i % nodes][lane] = inverse[i];
}

static void invert_masses(Scope *scope, Integral *integral)
{
    const ElementGroup *group = integral->group;
    for (int c = 0; c < group->variables.count; c++)
        if (group->variables.items[c].role == ROLE_PROJECTED &&
            group->starts[c + 1] - group->starts[c] > integral->mass_width)
            integral->mass_width = group->starts[c + 1] - group->starts[c];
    integral->inverse_mass =
        NEW(scope, Lanes,
            (size_t)group->batches *
                (size_t)((group->non_pointwise - group->foreign) * integral->mass_width));
    for (int c = 0; c < group->variables.count; c++) {
        Variable variable = group->variables.items[c];
        int first = group->starts[c], nodes = group->starts[c + 1] - first;
        for (int batch = 0; batch < group->batches && variable.role == ROLE_PROJECTED; batch++) {
            if (variable.component)
                memcpy(inverse_mass_row(integral, batch, first),
                       inverse_mass_row(integral, batch, first - nodes),
                       sizeof(Lanes) * (size_t)(nodes * integral->mass_width));
            for (int lane = 0; lane < LANES && !variable.component; lane++)
                invert_mass(integral, c, batch, lane);
        }
    }
}

Integral *integral_new(Scope *scope, const Integrand *integrand, const ElementGroup *group)
{
    Integral *integral = NEW(scope, Integral, 1);
    *integral = (Integral){.integrand = integrand, .group = group};
    for (QFunctionKind name = 0; name < QFUNCTION_COUNT; name++)
        integral->element_ops[name] = element_op_new(scope, group, integrand->qfunctions[name]);
    size_t points = (size_t)group->batches * (size_t)group->rules[0].count;
    size_t tangents = points * (size_t)integrand->tangent_width;
    integral->stored =
        (Stored){NEW(scope, Lanes, tangents),
                 .factors = NEW(scope, Lanes, points * (size_t)integrand->factors_width)};
    size_t sums = (size_t)group->batches * (size_t)integrand->summed_width;
    integral->summed = NEW(scope, Lanes, sums);
    integral->may_use_floats =
        integrand->tangent_width + integrand->summed_width >= MIN_SINGLE_PRECISION_WIDTH &&
        (tangents + sums) * sizeof(Lanes) >= MIN_SINGLE_PRECISION_BYTES;
    for (QFunctionKind name = QFUNCTION_PROJECT;
         name <= QFUNCTION_PROPAGATE && integral->may_use_floats; name++)
        kernel_expect_floats(integrand->qfunctions[name]->kernel);
    invert_masses(scope, integral);
    return integral;
}

static void clear(Lanes *local, int from, int to)
{
    memset(local + from, 0, sizeof(Lanes) * (size_t)(to - from));
}

static void run(const Integral *integral, QFunctionKind name, int batch, const Workspace *work)
{
    Stored kept = name == QFUNCTION_SUMMED ? summed(integral, batch) : stored(integral, batch);
    element_op_integrate(integral->element_ops[name], batch, work, &kept);
}

static void scatter_all(const ElementGroup *group, int batch, const Workspace *work,
                        Operands operands)
{
    group_scatter(group, batch, 0, group->condensed, work->result, operands.global);
    group_store(group, batch, group->foreign, group->size, work->result, operands.local);
}

/* Sets the projected part of the first vector to -M^-1 result, which satisfies its rows. */
static void satisfy_projections(const Integral *integral, int batch, const Workspace *work)
{
    const ElementGroup *group = integral->group;
    for (int c = 0; c < group->variables.count && group->starts[c] < group->non_pointwise; c++) {
        int first = group->starts[c], end = group->starts[c + 1];
        for (int local = first; local < end && first >= group->foreign; local++) {
            const Lanes *row = inverse_mass_row(integral, batch, local);
            Lanes sum = {0};
            for (int other = first; other < end; other++)
                sum -= row[other - first] * work->result[other];
            work->vectors[0][local] = sum;
        }
    }
}

void integral_gather(const Integral *integral, QFunctionKind name, int batch, const Workspace *work,
                     Operands operands)
{
    const ElementGroup *group = integral->group;
    const double *const own[] = {operands.first, operands.second};
    EACH (argument, integral->integrand->qfunctions[name]->inputs) {
        bool frozen = group->variables.items[argument->variable].role == ROLE_FROZEN;
        group_gather(
            group, batch, group->starts[argument->variable], group->starts[argument->variable + 1],
            (frozen ? operands.frozen : own)[argument->order], work->vectors[argument->order]);
    }
}

/* The shared unknowns and the guests, into the first vector. */
static void gather_direction(const ElementGroup *group, int batch, const Workspace *work,
                             Operands operands)
{
    int local = group->interpolated_end;
    for (int c = group->variables.count - 1; c >= 0 && group->interpolated_end > group->condensed;
         c--)
        if (group->variables.items[c].role == ROLE_INTERPOLATED &&
            variable_kind(group->variables.items[c]) > FIELD_SCALAR)
            local = group->starts[c];
    group_gather(group, batch, 0, local, operands.first, work->vectors[0]);
    group_gather(group, batch, local, group->interpolated_end,
                 operands.propagated ? operands.propagated : operands.first, work->vectors[0]);
}

void integral_residual(const Integral *integral, int batch, const Workspace *work,
                       Operands operands)
{
    integral_gather(integral, QFUNCTION_RESIDUAL, batch, work, operands);
    clear(work->result, 0, integral->group->size);
    run(integral, QFUNCTION_RESIDUAL, batch, work);
    scatter_all(integral->group, batch, work, operands);
}

/* Writes the sum of so many points' entries, each of which is two Fours. */
__attribute__((always_inline)) static inline void
keep_entries(const Four *from, int points, int stride, int count, Stored to, int first)
{
    typedef float FloatFour __attribute__((vector_size(4 * sizeof(float)), may_alias));
    for (int i = 0; i < count; i++) {
        Four sum = from[i];
        for (int point = 1; point < points; point++)
            sum += from[point * stride + i];
        if (to.single_precision)
            ((FloatFour *)to.tangent)[first + i] = __builtin_convertvector(sum, FloatFour);
        else
            ((Four *)to.tangent)[first + i] = sum;
    }
}

FOR_EACH_PROCESSOR
static void keep(const Integral *integral, int batch, const Lanes *outputs)
{
    const Integrand *integrand = integral->integrand;
    int points = integral->group->rules[0].count;
    int width = 2 * integrand->qfunctions[QFUNCTION_LINEARISE]->output_width,
        sums = 2 * integrand->summed_width;
    int tangent = 2 * integrand->tangent_width, factors = 2 * integrand->factors_width;
    const Four *from = (const Four *)outputs + width - factors - tangent;
    Stored to = stored(integral, batch);
    keep_entries(from - sums, points, width, sums, summed(integral, batch), 0);
    for (int point = 0; point < points; point++, from += width) {
        keep_entries(from, 1, 0, tangent, to, point * tangent);
        keep_entries(from + tangent, 1, 0, factors, (Stored){.tangent = to.factors},
                     point * factors);
    }
}

void integral_linearise(const Integral *integral, int batch, const Workspace *work,
                        Operands operands)
{
    const ElementGroup *group = integral->group;
    const ElementOperator *element_op = integral->element_ops[QFUNCTION_LINEARISE];
    const Integrand *integrand = integral->integrand;
    if (!(integrand->summed_width + integrand->tangent_width + integrand->factors_width) &&
        !operands.local)
        return;
    integral_gather(integral, QFUNCTION_LINEARISE, batch, work, operands);
    element_op_evaluate(element_op, batch, work, NULL, work->scratch);
    keep(integral, batch, work->scratch);
    if (!operands.local)
        return;
    clear(work->result, 0, group->size);
    element_op_test(element_op, work);
    scatter_all(group, batch, work, operands);
}

void integral_multiply(const Integral *integral, int batch, const Workspace *work)
{
    clear(work->result, 0, integral->group->non_pointwise);
    run(integral, QFUNCTION_PROJECT, batch, work);
    satisfy_projections(integral, batch, work);
    run(integral, QFUNCTION_PRODUCT, batch, work);
    run(integral, QFUNCTION_SUMMED, batch, work);
}

void integral_propagate(const Integral *integral, int batch, const Workspace *work,
                        Operands operands)
{
    const ElementGroup *group = integral->group;
    gather_direction(group, batch, work, operands);
    clear(work->result, group->foreign, group->non_pointwise);
    run(integral, QFUNCTION_PROJECT, batch, work);
    satisfy_projections(integral, batch, work);
    EACH (c, integral->integrand->propagated)
        clear(work->result, group->starts[*c], group->starts[*c + 1]);
    run(integral, QFUNCTION_PROPAGATE, batch, work);
    EACH (c, integral->integrand->propagated)
        group_store(group, batch, group->starts[*c], group->starts[*c + 1],
                    group->starts[*c] < group->non_pointwise ? work->vectors[0] : work->result,
                    operands.local);
}

void integral_product(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const ElementGroup *group = integral->group;
    QFunction *const *qfunctions = integral->integrand->qfunctions;
    if (!qfunctions[QFUNCTION_PRODUCT]->output_width && !qfunctions[QFUNCTION_SUMMED]->output_width)
        return;
    gather_direction(group, batch, work, operands);
    integral_multiply(integral, batch, work);
    group_scatter(group, batch, 0, group->condensed, work->result, operands.global);
}

/* Leaves C A^-1 b in the result, less b itself in the projected rows. */
static void condense_states(const Integral *integral, int batch, const Workspace *work)
{
    const ElementGroup *group = integral->group;
    clear(work->result, 0, group->size);
    run(integral, QFUNCTION_CONDENSE, batch, work);
    for (int local = group->foreign; local < group->non_pointwise; local++)
        work->result[local] -= work->vectors[1][local];
}

void integral_condense(const Integral *integral, int batch, const Workspace *work,
                       Operands operands)
{
    const ElementGroup *group = integral->group;
    bool passes_on =
        group->non_pointwise > group->foreign || group->interpolated_end > group->condensed;
    if (!passes_on && !integral->integrand->qfunctions[QFUNCTION_CONDENSE]->output_width)
        return;
    group_gather(group, batch, group->foreign, group->size, operands.second, work->vectors[1]);
    condense_states(integral, batch, work);
    if (passes_on) {
        gather_direction(group, batch, work, operands);
        if (group->interpolated_end > group->condensed)
            run(integral, QFUNCTION_PROJECT, batch, work);
        satisfy_projections(integral, batch, work);
        run(integral, QFUNCTION_PRODUCT, batch, work);
    }
    group_scatter(group, batch, 0, group->condensed, work->result, operands.global);
}

void integral_recover(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const ElementGroup *group = integral->group;
    if (group->size == group->foreign)
        return;
    gather_direction(group, batch, work, operands);
    group_gather(group, batch, group->foreign, group->size, operands.second, work->vectors[1]);
    if (group->non_pointwise > group->foreign) {
        condense_states(integral, batch, work);
        run(integral, QFUNCTION_PROJECT, batch, work);
        satisfy_projections(integral, batch, work);
        group_store(group, batch, group->foreign, group->non_pointwise, work->vectors[0],
                    operands.local);
    }
    clear(work->result, group->non_pointwise, group->size);
    run(integral, QFUNCTION_RECOVER, batch, work);
    group_store(group, batch, group->non_pointwise, group->size, work->result, operands.local);
}

void integral_projected_sizes(const Integral *integral, int batch, const Workspace *work,
                              Operands operands)
{
    const ElementGroup *group = integral->group;
    for (int c = 0; c < group->variables.count; c++)
        for (int local = group->starts[c]; local < group->starts[c + 1]; local++)
            if (group->variables.items[c].role == ROLE_PROJECTED)
                work->result[local] =
                    1 / inverse_mass_row(integral, batch, local)[local - group->starts[c]];
    group_store(group, batch, group->foreign, group->non_pointwise, work->result, operands.local);
}

void integral_whole(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    integral_gather(integral, QFUNCTION_WHOLE, batch, work, operands);
    integral_gather(integral, QFUNCTION_SUMMED, batch, work, operands);
    clear(work->result, 0, integral->group->size);
    run(integral, QFUNCTION_WHOLE, batch, work);
    run(integral, QFUNCTION_SUMMED, batch, work);
    scatter_all(integral->group, batch, work, operands);
}
