#include "fem/element/element_operator.h"

#include <string.h>

#include "base/simd.h"
#include "fem/element/hexahedron.h"

_Static_assert(sizeof(Lanes) == 2 * sizeof(Four), "a contraction takes the lanes in two halves");

enum { TILE = 4 };

/* to[to_at[row]] (+)= sum over columns of table[row][column] from[from_at[column]] */
typedef struct {
    int rows, columns;
    int *to_at, *from_at;
    double *table;                /* [row / TILE][column][row % TILE] */
    const Hexahedron *hexahedron; /* if it is not NULL, it does the same faster */
    int order;
} Contraction;
typedef LIST(Contraction) ContractionList;

/* Of the channels whose unknowns are their values at the points. */
typedef struct {
    int local, bank;
} Copy;
typedef LIST(Copy) CopyList;

struct Pass {
    const Patch *patch;
    const Stage *stage;
    ContractionList interpolations, integrations;
    CopyList inputs[2], outputs;
};

static int points_of(const Pass *pass)
{
    return pass->stage->once ? 1 : pass->patch->rules[0].count;
}

static double *entry(const Contraction *contraction, int row, int column)
{
    return contraction->table + (row / TILE * contraction->columns + column) * TILE + row % TILE;
}

static Contraction contraction_new(Scope *scope, int rows, int columns)
{
    return (Contraction){rows, columns, NEW(scope, int, rows), NEW(scope, int, columns),
                         .table = NEW(scope, double, (rows + TILE) * columns)};
}

static const Hexahedron *as_hexahedron(Scope *scope, const Patch *patch, Port port, int width)
{
    Channel channel = patch->channels.items[port.channel];
    const Field *field = channel.space->field;
    bool has_value = port.first_slot == 0, has_gradient = port.first_slot + port.slots == SLOTS;
    if (patch->shapes[0] != SHAPE_HEX || channel.side || field->kind == FIELD_POINTWISE ||
        field_is_coarse(patch->layout->problem, field) != patch->ground.coarse ||
        port.slots != has_value + 3 * has_gradient || (field->degree > 1 && !has_gradient))
        return NULL;
    Hexahedron *hexahedron =
        hexahedron_new(scope, field->degree, patch->rules[0], patch->starts[port.channel],
                       port.position - port.first_slot, width);
    if (hexahedron) {
        hexahedron->has_value = has_value;
        hexahedron->has_gradient = has_gradient;
    }
    return hexahedron;
}

/* From an element's unknowns to a bank of the given width. */
static Contraction interpolation(Scope *scope, const Pass *pass, Port port, int width)
{
    const Patch *patch = pass->patch;
    int first = patch->starts[port.channel], nodes = patch->starts[port.channel + 1] - first;
    Contraction contraction = contraction_new(scope, points_of(pass) * port.slots, nodes);
    double *basis = NEW(scope, double, SLOTS *nodes);
    contraction.order = port.order;
    for (int node = 0; node < nodes; node++)
        contraction.from_at[node] = first + node;
    for (int point = 0, row = 0; point < points_of(pass); point++) {
        patch_basis(patch, port.channel, point, basis);
        for (int slot = 0; slot < port.slots; slot++, row++) {
            contraction.to_at[row] = point * width + port.position + slot;
            for (int node = 0; node < nodes; node++)
                *entry(&contraction, row, node) = basis[(port.first_slot + slot) * nodes + node];
        }
    }
    contraction.hexahedron = as_hexahedron(scope, patch, port, width);
    return contraction;
}

static Contraction transposed(Scope *scope, Contraction original)
{
    Contraction contraction = {original.columns,
                               original.rows,
                               original.from_at,
                               original.to_at,
                               NEW(scope, double, (original.columns + TILE) * original.rows),
                               .hexahedron = original.hexahedron};
    for (int row = 0; row < contraction.rows; row++)
        for (int column = 0; column < contraction.columns; column++)
            *entry(&contraction, row, column) = *entry(&original, column, row);
    return contraction;
}

static bool add_copies(Scope *scope, CopyList *copies, const Patch *patch, Port port, int width)
{
    bool has_values = patch_has_values(patch, port.channel);
    for (int point = 0; has_values && point < patch->rules[0].count; point++)
        PUSH(scope, *copies,
             (Copy){patch->starts[port.channel] + point, point * width + port.position});
    return has_values;
}

Pass *pass_new(Scope *scope, const Patch *patch, const Stage *stage)
{
    Pass *pass = NEW(scope, Pass, 1);
    *pass = (Pass){.patch = patch, .stage = stage};
    EACH (port, stage->inputs)
        if (!add_copies(scope, &pass->inputs[port->order], patch, *port, stage->input_width))
            PUSH(scope, pass->interpolations,
                 interpolation(scope, pass, *port, stage->input_width));
    EACH (port, stage->outputs)
        if (!add_copies(scope, &pass->outputs, patch, *port, stage->output_width))
            PUSH(scope, pass->integrations,
                 transposed(scope, interpolation(scope, pass, *port, stage->output_width)));
    return pass;
}

size_t pass_scratch_size(const Pass *pass)
{
    const Stage *stage = pass->stage;
    return (size_t)pass->patch->rules[0].count *
               (size_t)(stage->input_width + stage->output_width) +
           kernel_scratch_size(stage->kernel);
}

Workspace workspace_new(Scope *scope, int unknowns, size_t scratch)
{
    return (Workspace){{NEW(scope, Lanes, unknowns), NEW(scope, Lanes, unknowns)},
                       NEW(scope, Lanes, unknowns),
                       NEW(scope, Lanes, scratch)};
}

/* Each version of its caller passes vectors in its own way, so it must be inlined even at -O0. */
__attribute__((always_inline)) static inline void deliver(Lanes *to, Four low, Four high, bool add)
{
    Four *halves = (Four *)to;
    if (add) {
        low += halves[0];
        high += halves[1];
    }
    halves[0] = low;
    halves[1] = high;
}

FOR_EACH_PROCESSOR
static void contract(const Contraction *contraction, const Lanes *from, Lanes *to, bool add)
{
    const int rows = contraction->rows, columns = contraction->columns;
    const int *from_at = contraction->from_at, *to_at = contraction->to_at;
    const double *table = contraction->table;
    for (int row = 0; row < rows; row += TILE) {
        Four low[TILE] = {0}, high[TILE] = {0};
        for (int column = 0; column < columns; column++, table += TILE) {
            const Four *x = (const Four *)&from[from_at[column]];
#pragma GCC unroll 4
            for (int k = 0; k < TILE; k++) {
                low[k] += table[k] * x[0];
                high[k] += table[k] * x[1];
            }
        }
#pragma GCC unroll 4
        for (int k = 0; k < TILE; k++)
            if (row + k < rows)
                deliver(&to[to_at[row + k]], low[k], high[k], add);
    }
}

FOR_EACH_PROCESSOR
static void copy_all(CopyList copies, const Lanes *from, Lanes *to, bool back)
{
    EACH (copy, copies) {
        const Four *x = (const Four *)&from[back ? copy->bank : copy->local];
        deliver(&to[back ? copy->local : copy->bank], x[0], x[1], back);
    }
}

/* The scratch holds the kernel's outputs, its inputs and its own scratch, in that order. */
static void evaluate(const Pass *pass, int batch, const Workspace *work, const Stored *stored,
                     Lanes *values, bool afresh)
{
    static const Stored nothing;
    const Stage *stage = pass->stage;
    int points = points_of(pass);
    Lanes *inputs = work->scratch + points * stage->output_width;
    for (int order = 0; order < 2; order++)
        copy_all(pass->inputs[order], work->vectors[order], inputs, false);
    EACH (step, pass->interpolations)
        if (afresh && step->hexahedron)
            hexahedron_interpolate(step->hexahedron, work->vectors[step->order], inputs);
        else if (afresh)
            contract(step, work->vectors[step->order], inputs, false);
    stored = stored ? stored : &nothing;
    const Lanes *banks[BANK_COUNT] = {patch_geometry(pass->patch, batch), inputs,
                                      stored->factors, [NARROW_BANK] = stored->tangent,
                                      [COMMON_BANK] = patch_inverses(pass->patch, batch)};
    kernel_run_thrifty(stage->kernel, points, banks, (Thrift){stored->narrow, pass->patch->affine},
                       values, inputs + points * stage->input_width);
}

void pass_evaluate(const Pass *pass, int batch, const Workspace *work, const Stored *stored,
                   Lanes *values)
{
    evaluate(pass, batch, work, stored, values, true);
}

void pass_repeat(const Pass *pass, int batch, const Workspace *work)
{
    evaluate(pass, batch, work, NULL, work->scratch, false);
}

void pass_test(const Pass *pass, const Workspace *work)
{
    copy_all(pass->outputs, work->scratch, work->result, true);
    EACH (step, pass->integrations)
        if (step->hexahedron)
            hexahedron_integrate(step->hexahedron, work->scratch, work->result);
        else
            contract(step, work->scratch, work->result, true);
}

void pass_integrate(const Pass *pass, int batch, const Workspace *work, const Stored *stored)
{
    if (!pass->stage->output_width)
        return;
    pass_evaluate(pass, batch, work, stored, work->scratch);
    pass_test(pass, work);
}
