#include "fem/element/element_operator.h"

#include <string.h>

#include "base/simd.h"
#include "fem/element/hexahedron.h"

_Static_assert(sizeof(Lanes) == 2 * sizeof(Four), "a contraction takes the lanes in two halves");

/* A contraction sums this many rows at once, in eight of the sixteen vector registers of AVX2. */
enum { TILE = 4 };

/* to[to_at[row]] (+)= sum over columns of table[row][column] from[from_at[column]] */
typedef struct {
    int rows, columns;
    int *to_at, *from_at;
    double *table;                /* [row / TILE][column][row % TILE] */
    const Hexahedron *hexahedron; /* does the same by sum factorisation; or NULL */
    int order;                    /* which of the workspace's vectors an interpolation reads */
} Contraction;
typedef LIST(Contraction) ContractionList;

/* For a collocated variable B is a copy, between a dof of the element and an entry of a bank. */
typedef struct {
    int local, bank;
} Copy;
typedef LIST(Copy) CopyList;

struct ElementOperator {
    const ElementGroup *group;
    const QFunction *qfunction;
    ContractionList interpolations, integrations;
    CopyList inputs[2], outputs;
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
    return (Contraction){.rows = rows,
                         .columns = columns,
                         .to_at = NEW(scope, int, rows),
                         .from_at = NEW(scope, int, columns),
                         .table = NEW(scope, double, (rows + TILE) * columns)};
}

/* NULL if sum factorisation does not apply. */
static const Hexahedron *as_hexahedron(Scope *scope, const ElementGroup *group,
                                       KernelArgument argument, int width)
{
    Variable variable = group->variables.items[argument.variable];
    const Field *field = variable.space->field;
    bool has_value = argument.first_derivative == 0;
    bool has_gradient = argument.first_derivative + argument.derivatives == JET_SIZE;
    bool is_lagrange_here =
        !variable.side && field->kind != FIELD_POINTWISE &&
        field_is_coarse(group->dofmap->problem, field) == group->point_set.coarse;
    bool is_specialised = argument.derivatives == has_value + 3 * has_gradient &&
                          (has_gradient || field->degree <= 1);
    if (group->shapes[0] != SHAPE_HEX || !is_lagrange_here || !is_specialised)
        return NULL;
    Hexahedron *hexahedron =
        hexahedron_new(scope, field->degree, group->rules[0], group->starts[argument.variable],
                       argument.position - argument.first_derivative, width);
    if (hexahedron) {
        hexahedron->has_value = has_value;
        hexahedron->has_gradient = has_gradient;
    }
    return hexahedron;
}

/* B for one argument: from an element's dofs to a bank with `width` entries a point. */
static Contraction interpolation(Scope *scope, const ElementOperator *element_op,
                                 KernelArgument argument, int width)
{
    const ElementGroup *group = element_op->group;
    int first = group->starts[argument.variable];
    int nodes = group_variable_size(group, argument.variable);
    Contraction contraction =
        contraction_new(scope, points_of(element_op) * argument.derivatives, nodes);
    double *basis = NEW(scope, double, (size_t)nodes *JET_SIZE);
    contraction.order = argument.order;
    for (int node = 0; node < nodes; node++)
        contraction.from_at[node] = first + node;
    for (int point = 0, row = 0; point < points_of(element_op); point++) {
        group_basis(group, argument.variable, point, basis);
        for (int derivative = 0; derivative < argument.derivatives; derivative++, row++) {
            contraction.to_at[row] = point * width + argument.position + derivative;
            for (int node = 0; node < nodes; node++)
                *entry(&contraction, row, node) =
                    basis[(argument.first_derivative + derivative) * nodes + node];
        }
    }
    contraction.hexahedron = as_hexahedron(scope, group, argument, width);
    return contraction;
}

static Contraction transposed(Scope *scope, Contraction original)
{
    Contraction contraction = {.rows = original.columns,
                               .columns = original.rows,
                               .to_at = original.from_at,
                               .from_at = original.to_at,
                               .table =
                                   NEW(scope, double, (original.columns + TILE) * original.rows),
                               .hexahedron = original.hexahedron};
    for (int row = 0; row < contraction.rows; row++)
        for (int column = 0; column < contraction.columns; column++)
            *entry(&contraction, row, column) = *entry(&original, column, row);
    return contraction;
}

static void add_copies(Scope *scope, CopyList *copies, const ElementGroup *group,
                       KernelArgument argument, int width)
{
    for (int point = 0; point < group->rules[0].count; point++)
        PUSH(scope, *copies,
             (Copy){group->starts[argument.variable] + point, point * width + argument.position});
}

ElementOperator *element_op_new(Scope *scope, const ElementGroup *group, const QFunction *qfunction)
{
    ElementOperator *element_op = NEW(scope, ElementOperator, 1);
    *element_op = (ElementOperator){.group = group, .qfunction = qfunction};
    EACH (argument, qfunction->inputs) {
        int width = qfunction->input_width;
        if (group_is_collocated(group, argument->variable))
            add_copies(scope, &element_op->inputs[argument->order], group, *argument, width);
        else
            PUSH(scope, element_op->interpolations,
                 interpolation(scope, element_op, *argument, width));
    }
    EACH (argument, qfunction->outputs) {
        int width = qfunction->output_width;
        if (group_is_collocated(group, argument->variable))
            add_copies(scope, &element_op->outputs, group, *argument, width);
        else
            PUSH(scope, element_op->integrations,
                 transposed(scope, interpolation(scope, element_op, *argument, width)));
    }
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
    return (Workspace){.vectors = {NEW(scope, Lanes, dofs), NEW(scope, Lanes, dofs)},
                       .result = NEW(scope, Lanes, dofs),
                       .scratch = NEW(scope, Lanes, scratch)};
}

void workspace_clear(const Workspace *work, int from, int to)
{
    memset(work->result + from, 0, sizeof(Lanes) * (size_t)(to - from));
}

/* Its callers are compiled for several instruction sets, which pass vectors differently. So it must
 * be inlined, even at -O0. */
__attribute__((always_inline)) static inline void write_lanes(Lanes *to, Four low, Four high,
                                                              bool add)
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
                write_lanes(&to[to_at[row + k]], low[k], high[k], add);
    }
}

FOR_EACH_PROCESSOR
static void copy_to_bank(CopyList copies, const Lanes *dofs, Lanes *bank)
{
    EACH (copy, copies) {
        const Four *x = (const Four *)&dofs[copy->local];
        write_lanes(&bank[copy->bank], x[0], x[1], false);
    }
}

FOR_EACH_PROCESSOR
static void add_from_bank(CopyList copies, const Lanes *bank, Lanes *dofs)
{
    EACH (copy, copies) {
        const Four *x = (const Four *)&bank[copy->bank];
        write_lanes(&dofs[copy->local], x[0], x[1], true);
    }
}

static void interpolate(const ElementOperator *element_op, const Workspace *work, Lanes *inputs)
{
    EACH (step, element_op->interpolations)
        if (step->hexahedron)
            hexahedron_interpolate(step->hexahedron, work->vectors[step->order], inputs);
        else
            contract(step, work->vectors[step->order], inputs, false);
}

static void evaluate(const ElementOperator *element_op, int batch, const Workspace *work,
                     const Stored *stored, Lanes *values, bool interpolates)
{
    static const Stored nothing;
    const ElementGroup *group = element_op->group;
    const QFunction *qfunction = element_op->qfunction;
    int points = points_of(element_op);
    Lanes *inputs = work->scratch + points * qfunction->output_width;
    for (int order = 0; order < 2; order++)
        copy_to_bank(element_op->inputs[order], work->vectors[order], inputs);
    if (interpolates)
        interpolate(element_op, work, inputs);
    if (!stored)
        stored = &nothing;
    const Lanes *banks[BANK_COUNT] = {[BANK_GEOMETRY] = group_geometry(group, batch),
                                      [BANK_VARIABLES] = inputs,
                                      [BANK_FACTORS] = stored->factors,
                                      [BANK_TANGENT] = stored->tangent,
                                      [BANK_INVERSES] = group_inverses(group, batch)};
    KernelFlags flags = {.single_precision = stored->single_precision, .common = group->affine};
    kernel_run_with_flags(qfunction->kernel, points, banks, flags, values,
                          inputs + points * qfunction->input_width);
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
    add_from_bank(element_op->outputs, work->scratch, work->result);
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
