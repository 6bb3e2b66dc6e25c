#include "fem/operator/integral.h"

#include "base/simd.h"

/* A tangent is kept in single precision only where that saves time: it must have enough entries to
 * outweigh the element's other data, and be too large for a core's cache. */
enum { MIN_SINGLE_PRECISION_WIDTH = 12, MIN_SINGLE_PRECISION_BYTES = 1 << 20 };

Integral *integral_new(Scope *scope, const Integrand *integrand, const ElementGroup *group)
{
    Integral *integral = NEW(scope, Integral, 1);
    *integral = (Integral){
        .integrand = integrand, .group = group, .inverse_mass = inverse_mass_new(scope, group)};
    size_t points = (size_t)group->batches * (size_t)group->rules[0].count;
    size_t tangents = points * (size_t)integrand->tangent_width;
    size_t sums = (size_t)group->batches * (size_t)integrand->summed_width;
    integral->may_use_floats =
        integrand->tangent_width + integrand->summed_width >= MIN_SINGLE_PRECISION_WIDTH &&
        (tangents + sums) * sizeof(Lanes) >= MIN_SINGLE_PRECISION_BYTES;
    for (QFunctionKind kind = 0; kind < QFUNCTION_COUNT; kind++) {
        integral->element_ops[kind] = element_op_new(scope, group, integrand->qfunctions[kind]);
        if (integral->may_use_floats && qfunction_is_in_product(kind))
            kernel_expect_floats(integrand->qfunctions[kind]->kernel);
    }
    return integral;
}

void integral_allocate_storage(Scope *scope, Integral *integral)
{
    const Integrand *integrand = integral->integrand;
    size_t batches = (size_t)integral->group->batches;
    size_t points = batches * (size_t)integral->group->rules[0].count;
    integral->stored.tangent = NEW(scope, Lanes, points * (size_t)integrand->tangent_width);
    integral->stored.factors = NEW(scope, Lanes, points * (size_t)integrand->factors_width);
    integral->summed = NEW(scope, Lanes, batches * (size_t)integrand->summed_width);
}

static size_t tangent_entry_size(const Integral *integral)
{
    return integral->stored.single_precision ? sizeof(FloatLanes) : sizeof(Lanes);
}

static Stored stored_at_points(const Integral *integral, int batch)
{
    const Integrand *integrand = integral->integrand;
    size_t points_before = (size_t)batch * (size_t)integral->group->rules[0].count;
    size_t bytes = points_before * (size_t)integrand->tangent_width * tangent_entry_size(integral);
    return (Stored){.tangent = (char *)integral->stored.tangent + bytes,
                    .factors =
                        integral->stored.factors + points_before * (size_t)integrand->factors_width,
                    .single_precision = integral->stored.single_precision};
}

static Stored stored_sums(const Integral *integral, int batch)
{
    size_t bytes =
        (size_t)batch * (size_t)integral->integrand->summed_width * tangent_entry_size(integral);
    return (Stored){.tangent = (char *)integral->summed + bytes,
                    .single_precision = integral->stored.single_precision};
}

void integral_add(const Integral *integral, QFunctionKind kind, int batch, const Workspace *work)
{
    Stored stored =
        kind == QFUNCTION_SUMMED ? stored_sums(integral, batch) : stored_at_points(integral, batch);
    element_op_integrate(integral->element_ops[kind], batch, work, &stored);
}

static void scatter_all(const ElementGroup *group, int batch, const Workspace *work,
                        Operands operands)
{
    group_scatter(group, batch, 0, group->global_end, work->result, operands.global);
    group_store(group, batch, group->local_start, group->size, work->result, operands.local);
}

void integral_gather(const Integral *integral, QFunctionKind kind, int batch, const Workspace *work,
                     Operands operands)
{
    const ElementGroup *group = integral->group;
    const double *const own[] = {operands.first, operands.second};
    EACH (argument, integral->integrand->qfunctions[kind]->inputs) {
        int v = argument->variable, order = argument->order;
        bool frozen = group->variables.items[v].role == ROLE_FROZEN;
        const double *vector = frozen ? operands.frozen[order] : own[order];
        group_gather(group, batch, group->starts[v], group->starts[v + 1], vector,
                     work->vectors[order]);
    }
}

void integral_residual(const Integral *integral, int batch, const Workspace *work,
                       Operands operands)
{
    integral_gather(integral, QFUNCTION_RESIDUAL, batch, work, operands);
    workspace_clear(work, 0, integral->group->size);
    integral_add(integral, QFUNCTION_RESIDUAL, batch, work);
    scatter_all(integral->group, batch, work, operands);
}

/* to.tangent[first + i] = the sum over the points of from[point * stride + i], for i < count. */
__attribute__((always_inline)) static inline void
store_entries(const Four *from, int points, int stride, int count, Stored to, int first)
{
    typedef float FloatFour __attribute__((vector_size(4 * sizeof(float)), may_alias));
    for (int i = 0; i < count; i++) {
        Four sum = from[i];
        for (int point = 1; point < points; point++)
            sum += from[point * stride + i];
        if (to.single_precision) {
            FloatFour *entry = (FloatFour *)to.tangent + first + i;
            prefetch_after(entry);
            *entry = __builtin_convertvector(sum, FloatFour);
        } else {
            Four *entry = (Four *)to.tangent + first + i;
            prefetch_after(entry);
            *entry = sum;
        }
    }
}

FOR_EACH_PROCESSOR
static void store_outputs(const Integral *integral, int batch, const Lanes *outputs)
{
    const Integrand *integrand = integral->integrand;
    int points = integral->group->rules[0].count;
    /* These count Fours, of which an entry has two. */
    int width = 2 * integrand->qfunctions[QFUNCTION_LINEARISE]->output_width;
    int sums = 2 * integrand->summed_width;
    int tangent = 2 * integrand->tangent_width;
    int factors = 2 * integrand->factors_width;

    const Four *from = (const Four *)outputs + width - factors - tangent;
    store_entries(from - sums, points, width, sums, stored_sums(integral, batch), 0);
    Stored to = stored_at_points(integral, batch);
    Stored to_factors = {.tangent = to.factors, .single_precision = false};
    for (int point = 0; point < points; point++, from += width) {
        store_entries(from, 1, 0, tangent, to, point * tangent);
        store_entries(from + tangent, 1, 0, factors, to_factors, point * factors);
    }
}

void integral_linearise(const Integral *integral, int batch, const Workspace *work,
                        Operands operands)
{
    const ElementGroup *group = integral->group;
    const ElementOperator *element_op = integral->element_ops[QFUNCTION_LINEARISE];
    const Integrand *integrand = integral->integrand;
    bool stores = integrand->summed_width || integrand->tangent_width || integrand->factors_width;
    bool wants_residual = operands.local;
    if (!stores && !wants_residual)
        return;
    integral_gather(integral, QFUNCTION_LINEARISE, batch, work, operands);
    element_op_evaluate(element_op, batch, work, NULL, work->scratch);
    store_outputs(integral, batch, work->scratch);
    if (!wants_residual)
        return;
    workspace_clear(work, 0, group->size);
    element_op_test(element_op, work);
    scatter_all(group, batch, work, operands);
}

void integral_whole(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    integral_gather(integral, QFUNCTION_WHOLE, batch, work, operands);
    integral_gather(integral, QFUNCTION_SUMMED, batch, work, operands);
    workspace_clear(work, 0, integral->group->size);
    integral_add(integral, QFUNCTION_WHOLE, batch, work);
    integral_add(integral, QFUNCTION_SUMMED, batch, work);
    scatter_all(integral->group, batch, work, operands);
}
