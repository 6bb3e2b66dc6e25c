#include "fem/operator/integral.h"

#include <string.h>

#include "base/dense.h"
#include "base/simd.h"

enum { LEAST_NARROWED_WIDTH = 12, LEAST_NARROWED_BYTES = 1 << 20 };

static Stored stored(const Integral *integral, int batch)
{
    Stored all = integral->stored;
    size_t point = (size_t)batch * (size_t)integral->patch->rules[0].count;
    size_t entry = all.narrow ? sizeof(NarrowLanes) : sizeof(Lanes);
    return (Stored){(char *)all.tangent +
                        point * (size_t)integral->integrand->tangent_width * entry,
                    all.factors + point * (size_t)integral->integrand->factors_width, all.narrow};
}

static Stored summed(const Integral *integral, int batch)
{
    bool narrow = integral->stored.narrow;
    size_t bytes =
        (size_t)integral->integrand->summed_width * (narrow ? sizeof(NarrowLanes) : sizeof(Lanes));
    return (Stored){(char *)integral->summed + (size_t)batch * bytes, .narrow = narrow};
}

static Lanes *inverse_mass_row(const Integral *integral, int batch, int local)
{
    const Patch *patch = integral->patch;
    size_t row = (size_t)batch * (size_t)(patch->coupled - patch->foreign) +
                 (size_t)(local - patch->foreign);
    return integral->inverse_mass + row * (size_t)integral->mass_width;
}

static void invert_mass(const Integral *integral, int channel, int batch, int lane)
{
    const Patch *patch = integral->patch;
    int first = patch->starts[channel], nodes = patch->starts[channel + 1] - first;
    int pivots[MOST_NODES];
    double mass[MOST_NODES * MOST_NODES], inverse[MOST_NODES * MOST_NODES];
    double basis[SLOTS * MOST_NODES];
    for (int i = 0; i < nodes * nodes; i++) {
        mass[i] = 0;
        inverse[i] = i / nodes == i % nodes;
    }
    for (int point = 0; point < patch->rules[0].count; point++) {
        const Lanes *geometry = patch_geometry(patch, batch) + point * patch->geometry_width;
        space_basis(patch->channels.items[channel].space, patch->shapes[0],
                    patch->rules[0].points[point], basis);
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
    const Patch *patch = integral->patch;
    for (int c = 0; c < patch->channels.count; c++)
        if (patch->channels.items[c].role == ROLE_PROJECTED &&
            patch->starts[c + 1] - patch->starts[c] > integral->mass_width)
            integral->mass_width = patch->starts[c + 1] - patch->starts[c];
    integral->inverse_mass =
        NEW(scope, Lanes,
            (size_t)patch->batches *
                (size_t)((patch->coupled - patch->foreign) * integral->mass_width));
    for (int c = 0; c < patch->channels.count; c++) {
        Channel channel = patch->channels.items[c];
        int first = patch->starts[c], nodes = patch->starts[c + 1] - first;
        for (int batch = 0; batch < patch->batches && channel.role == ROLE_PROJECTED; batch++) {
            if (channel.component)
                memcpy(inverse_mass_row(integral, batch, first),
                       inverse_mass_row(integral, batch, first - nodes),
                       sizeof(Lanes) * (size_t)(nodes * integral->mass_width));
            for (int lane = 0; lane < LANES && !channel.component; lane++)
                invert_mass(integral, c, batch, lane);
        }
    }
}

Integral *integral_new(Scope *scope, const Integrand *integrand, const Patch *patch)
{
    Integral *integral = NEW(scope, Integral, 1);
    *integral = (Integral){.integrand = integrand, .patch = patch};
    for (StageName name = 0; name < STAGE_COUNT; name++)
        integral->passes[name] = pass_new(scope, patch, integrand->stages[name]);
    size_t points = (size_t)patch->batches * (size_t)patch->rules[0].count;
    size_t tangents = points * (size_t)integrand->tangent_width;
    integral->stored =
        (Stored){NEW(scope, Lanes, tangents),
                 .factors = NEW(scope, Lanes, points * (size_t)integrand->factors_width)};
    size_t sums = (size_t)patch->batches * (size_t)integrand->summed_width;
    integral->summed = NEW(scope, Lanes, sums);
    integral->may_narrow =
        integrand->tangent_width + integrand->summed_width >= LEAST_NARROWED_WIDTH &&
        (tangents + sums) * sizeof(Lanes) >= LEAST_NARROWED_BYTES;
    for (StageName name = STAGE_PROJECT; name <= STAGE_LEND && integral->may_narrow; name++)
        kernel_expect_narrow(integrand->stages[name]->kernel);
    invert_masses(scope, integral);
    return integral;
}

static void clear(Lanes *local, int from, int to)
{
    memset(local + from, 0, sizeof(Lanes) * (size_t)(to - from));
}

static void run(const Integral *integral, StageName name, int batch, const Workspace *work)
{
    Stored kept = name == STAGE_SUMMED ? summed(integral, batch) : stored(integral, batch);
    pass_integrate(integral->passes[name], batch, work, &kept);
}

static void scatter_all(const Patch *patch, int batch, const Workspace *work, Operands operands)
{
    patch_scatter(patch, batch, 0, patch->reduced, work->result, operands.shared);
    patch_store(patch, batch, patch->foreign, patch->size, work->result, operands.local);
}

/* Sets the projected part of the first vector to -M^-1 result, which satisfies its rows. */
static void satisfy_projections(const Integral *integral, int batch, const Workspace *work)
{
    const Patch *patch = integral->patch;
    for (int c = 0; c < patch->channels.count && patch->starts[c] < patch->coupled; c++) {
        int first = patch->starts[c], end = patch->starts[c + 1];
        for (int local = first; local < end && first >= patch->foreign; local++) {
            const Lanes *row = inverse_mass_row(integral, batch, local);
            Lanes sum = {0};
            for (int other = first; other < end; other++)
                sum -= row[other - first] * work->result[other];
            work->vectors[0][local] = sum;
        }
    }
}

void integral_gather(const Integral *integral, StageName name, int batch, const Workspace *work,
                     Operands operands)
{
    const Patch *patch = integral->patch;
    const double *const own[] = {operands.first, operands.second};
    EACH (port, integral->integrand->stages[name]->inputs) {
        bool held = patch->channels.items[port->channel].role == ROLE_HELD;
        patch_gather(patch, batch, patch->starts[port->channel], patch->starts[port->channel + 1],
                     (held ? operands.held : own)[port->order], work->vectors[port->order]);
    }
}

/* The shared unknowns and the guests, into the first vector. */
static void gather_direction(const Patch *patch, int batch, const Workspace *work,
                             Operands operands)
{
    int local = patch->guests;
    for (int c = patch->channels.count - 1; c >= 0 && patch->guests > patch->reduced; c--)
        if (patch->channels.items[c].role == ROLE_GUEST &&
            channel_kind(patch->channels.items[c]) > FIELD_SCALAR)
            local = patch->starts[c];
    patch_gather(patch, batch, 0, local, operands.first, work->vectors[0]);
    patch_gather(patch, batch, local, patch->guests, operands.lent ? operands.lent : operands.first,
                 work->vectors[0]);
}

void integral_residual(const Integral *integral, int batch, const Workspace *work,
                       Operands operands)
{
    integral_gather(integral, STAGE_RESIDUAL, batch, work, operands);
    clear(work->result, 0, integral->patch->size);
    run(integral, STAGE_RESIDUAL, batch, work);
    scatter_all(integral->patch, batch, work, operands);
}

/* Writes the sum of so many points' entries, each of which is two Fours. */
__attribute__((always_inline)) static inline void
keep_entries(const Four *from, int points, int stride, int count, Stored to, int first)
{
    typedef float NarrowFour __attribute__((vector_size(4 * sizeof(float)), may_alias));
    for (int i = 0; i < count; i++) {
        Four sum = from[i];
        for (int point = 1; point < points; point++)
            sum += from[point * stride + i];
        if (to.narrow)
            ((NarrowFour *)to.tangent)[first + i] = __builtin_convertvector(sum, NarrowFour);
        else
            ((Four *)to.tangent)[first + i] = sum;
    }
}

FOR_EACH_PROCESSOR
static void keep(const Integral *integral, int batch, const Lanes *outputs)
{
    const Integrand *integrand = integral->integrand;
    int points = integral->patch->rules[0].count;
    int width = 2 * integrand->stages[STAGE_LINEARISE]->output_width,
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
    const Patch *patch = integral->patch;
    const Pass *pass = integral->passes[STAGE_LINEARISE];
    const Integrand *integrand = integral->integrand;
    if (!(integrand->summed_width + integrand->tangent_width + integrand->factors_width) &&
        !operands.local)
        return;
    integral_gather(integral, STAGE_LINEARISE, batch, work, operands);
    pass_evaluate(pass, batch, work, NULL, work->scratch);
    keep(integral, batch, work->scratch);
    if (!operands.local)
        return;
    clear(work->result, 0, patch->size);
    pass_test(pass, work);
    scatter_all(patch, batch, work, operands);
}

void integral_multiply(const Integral *integral, int batch, const Workspace *work)
{
    clear(work->result, 0, integral->patch->coupled);
    run(integral, STAGE_PROJECT, batch, work);
    satisfy_projections(integral, batch, work);
    run(integral, STAGE_PRODUCT, batch, work);
    run(integral, STAGE_SUMMED, batch, work);
}

void integral_lend(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const Patch *patch = integral->patch;
    gather_direction(patch, batch, work, operands);
    clear(work->result, patch->foreign, patch->coupled);
    run(integral, STAGE_PROJECT, batch, work);
    satisfy_projections(integral, batch, work);
    EACH (c, integral->integrand->lent)
        clear(work->result, patch->starts[*c], patch->starts[*c + 1]);
    run(integral, STAGE_LEND, batch, work);
    EACH (c, integral->integrand->lent)
        patch_store(patch, batch, patch->starts[*c], patch->starts[*c + 1],
                    patch->starts[*c] < patch->coupled ? work->vectors[0] : work->result,
                    operands.local);
}

void integral_product(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const Patch *patch = integral->patch;
    Stage *const *stages = integral->integrand->stages;
    if (!stages[STAGE_PRODUCT]->output_width && !stages[STAGE_SUMMED]->output_width)
        return;
    gather_direction(patch, batch, work, operands);
    integral_multiply(integral, batch, work);
    patch_scatter(patch, batch, 0, patch->reduced, work->result, operands.shared);
}

/* Leaves C A^-1 b in the result, less b itself in the projected rows. */
static void condense_states(const Integral *integral, int batch, const Workspace *work)
{
    const Patch *patch = integral->patch;
    clear(work->result, 0, patch->size);
    run(integral, STAGE_CONDENSE, batch, work);
    for (int local = patch->foreign; local < patch->coupled; local++)
        work->result[local] -= work->vectors[1][local];
}

void integral_condense(const Integral *integral, int batch, const Workspace *work,
                       Operands operands)
{
    const Patch *patch = integral->patch;
    bool passes_on = patch->coupled > patch->foreign || patch->guests > patch->reduced;
    if (!passes_on && !integral->integrand->stages[STAGE_CONDENSE]->output_width)
        return;
    patch_gather(patch, batch, patch->foreign, patch->size, operands.second, work->vectors[1]);
    condense_states(integral, batch, work);
    if (passes_on) {
        gather_direction(patch, batch, work, operands);
        if (patch->guests > patch->reduced)
            run(integral, STAGE_PROJECT, batch, work);
        satisfy_projections(integral, batch, work);
        run(integral, STAGE_PRODUCT, batch, work);
    }
    patch_scatter(patch, batch, 0, patch->reduced, work->result, operands.shared);
}

void integral_recover(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    const Patch *patch = integral->patch;
    if (patch->size == patch->foreign)
        return;
    gather_direction(patch, batch, work, operands);
    patch_gather(patch, batch, patch->foreign, patch->size, operands.second, work->vectors[1]);
    if (patch->coupled > patch->foreign) {
        condense_states(integral, batch, work);
        run(integral, STAGE_PROJECT, batch, work);
        satisfy_projections(integral, batch, work);
        patch_store(patch, batch, patch->foreign, patch->coupled, work->vectors[0], operands.local);
    }
    clear(work->result, patch->coupled, patch->size);
    run(integral, STAGE_RECOVER, batch, work);
    patch_store(patch, batch, patch->coupled, patch->size, work->result, operands.local);
}

void integral_projected_sizes(const Integral *integral, int batch, const Workspace *work,
                              Operands operands)
{
    const Patch *patch = integral->patch;
    for (int c = 0; c < patch->channels.count; c++)
        for (int local = patch->starts[c]; local < patch->starts[c + 1]; local++)
            if (patch->channels.items[c].role == ROLE_PROJECTED)
                work->result[local] =
                    1 / inverse_mass_row(integral, batch, local)[local - patch->starts[c]];
    patch_store(patch, batch, patch->foreign, patch->coupled, work->result, operands.local);
}

void integral_whole(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    integral_gather(integral, STAGE_WHOLE, batch, work, operands);
    integral_gather(integral, STAGE_SUMMED, batch, work, operands);
    clear(work->result, 0, integral->patch->size);
    run(integral, STAGE_WHOLE, batch, work);
    run(integral, STAGE_SUMMED, batch, work);
    scatter_all(integral->patch, batch, work, operands);
}
