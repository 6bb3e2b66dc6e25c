#include "fem/pass.h"

#include <string.h>

#include "base/vectors.h"

_Static_assert(sizeof(Lanes) == 2 * sizeof(Four), "a contraction takes the lanes in two halves");

enum { TILE = 4 };

/* to[to_at[row]] (+)= sum over columns of table[row][column] from[from_at[column]] */
typedef struct {
    int rows, columns;
    int *to_at, *from_at;
    double *table; /* [row / TILE][column][row % TILE]; NULL for the identity */
    int order;
} Contraction;
typedef LIST(Contraction) ContractionList;

struct Pass {
    const Patch *patch;
    const Stage *stage;
    ContractionList interpolations, integrations;
};

static double *entry(const Contraction *contraction, int row, int column)
{
    return contraction->table + (row / TILE * contraction->columns + column) * TILE + row % TILE;
}

static Contraction contraction_new(Scope *scope, int rows, int columns)
{
    return (Contraction){rows, columns, NEW(scope, int, rows), NEW(scope, int, columns),
                         .table = NEW(scope, double, (rows + TILE) * columns)};
}

/* From an element's unknowns to a bank of the given width. */
static Contraction interpolation(Scope *scope, const Patch *patch, Port port, int width)
{
    Rule rule = patch->rules[0];
    bool identity = patch_has_values(patch, port.channel);
    int first = patch->starts[port.channel], nodes = patch->starts[port.channel + 1] - first;
    Contraction contraction = contraction_new(scope, rule.count * port.slots, nodes);
    double *basis = NEW(scope, double, SLOTS *nodes);
    contraction.order = port.order;
    for (int node = 0; node < nodes; node++)
        contraction.from_at[node] = first + node;
    for (int point = 0, row = 0; point < rule.count; point++) {
        if (!identity)
            patch_basis(patch, port.channel, point, basis);
        for (int slot = 0; slot < port.slots; slot++, row++) {
            contraction.to_at[row] = point * width + port.position + slot;
            for (int node = 0; node < nodes; node++)
                *entry(&contraction, row, node) = basis[(port.first_slot + slot) * nodes + node];
        }
    }
    if (identity)
        contraction.table = NULL;
    return contraction;
}

static Contraction transposed(Scope *scope, Contraction original)
{
    Contraction contraction = {original.columns, original.rows, original.from_at, original.to_at,
                               .table = NULL};
    if (original.table)
        contraction.table = NEW(scope, double, (contraction.rows + TILE) * contraction.columns);
    for (int row = 0; original.table && row < contraction.rows; row++)
        for (int column = 0; column < contraction.columns; column++)
            *entry(&contraction, row, column) = *entry(&original, column, row);
    return contraction;
}

Pass *pass_new(Scope *scope, const Patch *patch, const Stage *stage)
{
    Pass *pass = NEW(scope, Pass, 1);
    *pass = (Pass){.patch = patch, .stage = stage};
    EACH (port, stage->inputs)
        PUSH(scope, pass->interpolations, interpolation(scope, patch, *port, stage->input_width));
    EACH (port, stage->outputs)
        PUSH(scope, pass->integrations,
             transposed(scope, interpolation(scope, patch, *port, stage->output_width)));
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
    for (int row = 0; row < rows && !table; row++) {
        const Four *x = (const Four *)&from[from_at[row]];
        deliver(&to[to_at[row]], x[0], x[1], add);
    }
    for (int row = 0; row < rows && table; row += TILE) {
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

/* The scratch holds the kernel's outputs, its inputs and its own scratch, in that order. */
static void evaluate(const Pass *pass, int batch, const Workspace *work, const Lanes *stored,
                     Lanes *values, bool afresh)
{
    const Stage *stage = pass->stage;
    int points = pass->patch->rules[0].count;
    Lanes *inputs = work->scratch + points * stage->output_width;
    EACH (step, pass->interpolations)
        if (afresh || !step->table)
            contract(step, work->vectors[step->order], inputs, false);
    const Lanes *banks[BANK_COUNT] = {patch_geometry(pass->patch, batch), inputs, stored};
    kernel_run(stage->kernel, points, banks, values, inputs + points * stage->input_width);
}

void pass_evaluate(const Pass *pass, int batch, const Workspace *work, const Lanes *stored,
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
    EACH (step, pass->integrations)
        contract(step, work->scratch, work->result, true);
}

void pass_integrate(const Pass *pass, int batch, const Workspace *work, const Lanes *stored)
{
    if (!pass->integrations.count)
        return;
    pass_evaluate(pass, batch, work, stored, work->scratch);
    pass_test(pass, work);
}
