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
} Ghost;
typedef LIST(Ghost) GhostList;

struct ElementOperator {
    const ElementGroup *group;
    const QFunction *qfunction;
    ContractionList interpolations, integrations;
    GhostList inputs[2], outputs;
};

static int points_of(const ElementOperator *element_op)
{
    return element_op->qfunction->once ? 1 : element_op->group->rules[0].count;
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

static const Hexahedron *as_hexahedron(Scope *scope, const ElementGroup *group,
                                       KernelArgument argument, int width)
{
    Variable variable = group->variables.items[argument.variable];
    const Field *field = variable.space->field;
    bool has_value = argument.first_slot == 0,
         has_gradient = argument.first_slot + argument.slots == JET_SIZE;
    if (group->shapes[0] != SHAPE_HEX || variable.side || field->kind == FIELD_POINTWISE ||
        field_is_coarse(group->dofmap->problem, field) != group->point_set.coarse ||
        argument.slots != has_value + 3 * has_gradient || (field->degree > 1 && !has_gradient))
        return NULL;
    Hexahedron *hexahedron =
        hexahedron_new(scope, field->degree, group->rules[0], group->starts[argument.variable],
                       argument.position - argument.first_slot, width);
    if (hexahedron) {
        hexahedron->has_value = has_value;
        hexahedron->has_gradient = has_gradient;
    }
    return hexahedron;
}

/* From an element's unknowns to a bank of the given width. */
static Contraction interpolation(Scope *scope, const ElementOperator *element_op,
                                 KernelArgument argument, int width)
{
    const ElementGroup *group = element_op->group;
    int first = group->starts[argument.variable],
        nodes = group->starts[argument.variable + 1] - first;
    Contraction contraction = contraction_new(scope, points_of(element_op) * argument.slots, nodes);
    double *basis = NEW(scope, double, JET_SIZE *nodes);
    contraction.order = argument.order;
    for (int node = 0; node < nodes; node++)
        contraction.from_at[node] = first + node;
    for (int point = 0, row = 0; point < points_of(element_op); point++) {
        group_basis(group, argument.variable, point, basis);
        for (int slot = 0; slot < argument.slots; slot++, row++) {
            contraction.to_at[row] = point * width + argument.position + slot;
            for (int node = 0; node < nodes; node++)
                *entry(&contraction, row, node) =
                    basis[(argument.first_slot + slot) * nodes + node];
        }
    }
    contraction.hexahedron = as_hexahedron(scope, group, argument, width);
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

static bool add_ghosts(Scope *scope, GhostList *copies, const ElementGroup *group,
                       KernelArgument argument, int width)
{
    bool has_values = group_has_values(group, argument.variable);
    for (int point = 0; has_values && point < group->rules[0].count; point++)
        PUSH(scope, *copies,
             (Ghost){group->starts[argument.variable] + point, point * width + argument.position});
    return has_values;
}

ElementOperator *element_op_new(Scope *scope, const ElementGroup *group, const QFunction *qfunction)
{
    ElementOperator *element_op = NEW(scope, ElementOperator, 1);
    *element_op = (ElementOperator){.group = group, .qfunction = qfunction};
    EACH (argument, qfunction->inputs)
        if (!add_ghosts(scope, &element_op->inputs[argument->order], group, *argument,
                        qfunction->input_width))
            PUSH(scope, element_op->interpolations,
                 interpolation(scope, element_op, *argument, qfunction->input_width));
    EACH (argument, qfunction->outputs)
        if (!add_ghosts(scope, &element_op->outputs, group, *argument, qfunction->output_width))
            PUSH(scope, element_op->integrations,
                 transposed(scope,
                            interpolation(scope, element_op, *argument, qfunction->output_width)));
    return element_op;
}

size_t element_op_scratch_size(const ElementOperator *element_op)
{
    const QFunction *qfunction = element_op->qfunction;
    return (size_t)element_op->group->rules[0].count *
               (size_t)(qfunction->input_width + qfunction->output_width) +
           kernel_scratch_size(qfunction->kernel);
}

Workspace workspace_new(Scope *scope, int dofs, size_t scratch)
{
    return (Workspace){{NEW(scope, Lanes, dofs), NEW(scope, Lanes, dofs)},
                       NEW(scope, Lanes, dofs),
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
static void copy_all(GhostList copies, const Lanes *from, Lanes *to, bool back)
{
    EACH (copy, copies) {
        const Four *x = (const Four *)&from[back ? copy->bank : copy->local];
        deliver(&to[back ? copy->local : copy->bank], x[0], x[1], back);
    }
}

/* The scratch holds the kernel's outputs, its inputs and its own scratch, in that order. */
static void evaluate(const ElementOperator *element_op, int batch, const Workspace *work,
                     const Stored *stored, Lanes *values, bool afresh)
{
    static const Stored nothing;
    const QFunction *qfunction = element_op->qfunction;
    int points = points_of(element_op);
    Lanes *inputs = work->scratch + points * qfunction->output_width;
    for (int order = 0; order < 2; order++)
        copy_all(element_op->inputs[order], work->vectors[order], inputs, false);
    EACH (step, element_op->interpolations)
        if (afresh && step->hexahedron)
            hexahedron_interpolate(step->hexahedron, work->vectors[step->order], inputs);
        else if (afresh)
            contract(step, work->vectors[step->order], inputs, false);
    stored = stored ? stored : &nothing;
    const Lanes *banks[BANK_COUNT] = {group_geometry(element_op->group, batch), inputs,
                                      stored->factors, [FLOAT_BANK] = stored->tangent,
                                      [COMMON_BANK] = group_inverses(element_op->group, batch)};
    kernel_run_with_flags(qfunction->kernel, points, banks,
                          (KernelFlags){stored->single_precision, element_op->group->affine},
                          values, inputs + points * qfunction->input_width);
}

void element_op_evaluate(const ElementOperator *element_op, int batch, const Workspace *work,
                         const Stored *stored, Lanes *values)
{
    evaluate(element_op, batch, work, stored, values, true);
}

void element_op_repeat(const ElementOperator *element_op, int batch, const Workspace *work)
{
    evaluate(element_op, batch, work, NULL, work->scratch, false);
}

void element_op_test(const ElementOperator *element_op, const Workspace *work)
{
    copy_all(element_op->outputs, work->scratch, work->result, true);
    EACH (step, element_op->integrations)
        if (step->hexahedron)
            hexahedron_integrate(step->hexahedron, work->scratch, work->result);
        else
            contract(step, work->scratch, work->result, true);
}

void element_op_integrate(const ElementOperator *element_op, int batch, const Workspace *work,
                          const Stored *stored)
{
    if (!element_op->qfunction->output_width)
        return;
    element_op_evaluate(element_op, batch, work, stored, work->scratch);
    element_op_test(element_op, work);
}
