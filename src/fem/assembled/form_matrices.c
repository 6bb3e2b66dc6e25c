#include "fem/assembled/form_matrices.h"

#include <string.h>

#include "base/sort.h"
#include "fem/element/element_operator.h"

/* The geometry is set up for this many cells at a time, which bounds its memory. */
enum { CELLS_AT_ONCE = 2048 };

const SlicedMatrix *form_matrix(const FormMatrices *matrices, const BilinearForm *form)
{
    EACH (known, matrices->assembled)
        if (forms_are_equal(&(*known)->form, form))
            return &(*known)->matrix;
    return NULL;
}

/* A form that is being assembled. */
typedef struct {
    BilinearForm form;
    const RowPattern *pattern;
    double *values;
    int outputs[JET_SIZE][JET_SIZE]; /* where the QFunction gives each entry, or -1 for a zero */
} Pending;

typedef struct {
    Scope *scope;
    FormMatrices *matrices;
    const Mesh *mesh;
    FaceList cells;
    QuadratureRule rule;
    int *numbers[DEGREES];  /* [node of the mesh]; NULL until it is needed */
    double *bases[DEGREES]; /* [point][node][derivative] */
    LIST(Pending) pending;
    ExprList entries;
} Assembler;

static int nodes_in_cell(const Assembler *assembler, int degree)
{
    return shape_node_count(assembler->matrices->shape, degree);
}

static int number_of(const Assembler *assembler, int degree, int cell, int node)
{
    return degree ? assembler->numbers[degree][mesh_cell_nodes(assembler->mesh, cell)[node]] : 0;
}

/* In the order of the dofs, so that a field's values at the nodes are often consecutive. */
static void number_nodes(Assembler *assembler, int degree)
{
    const Mesh *mesh = assembler->mesh;
    Scope *temporary = scope_child(assembler->scope);
    Face *seen = NEW(temporary, Face, mesh->nodes.count); /* with 1 added to the cell */
    EACH (cell, assembler->cells)
        for (int node = 0; node < nodes_in_cell(assembler, degree); node++)
            seen[degree ? mesh_cell_nodes(mesh, cell->cell)[node] : 0] =
                (Face){cell->cell + 1, node};
    FaceList *nodes = &assembler->matrices->nodes[degree];
    nodes->count = 0;
    assembler->numbers[degree] = NEW(assembler->scope, int, mesh->nodes.count);
    IntList order = degree ? mesh_node_order(temporary, mesh) : VIEW(IntList, &(int){0}, 1);
    EACH (node, order)
        if (seen[*node].cell) {
            assembler->numbers[degree][*node] = nodes->count;
            PUSH(assembler->matrices->scope, *nodes,
                 (Face){seen[*node].cell - 1, seen[*node].side});
        }
    scope_free(temporary);
}

static void prepare_degree(Assembler *assembler, int degree)
{
    if (assembler->bases[degree])
        return;
    number_nodes(assembler, degree);
    int nodes = nodes_in_cell(assembler, degree);
    double *jet = NEW(assembler->scope, double, assembler->rule.count *nodes *JET_SIZE);
    assembler->bases[degree] = jet;
    for (int point = 0; point < assembler->rule.count; point++) {
        double values[MAX_NODES];
        Point gradients[MAX_NODES];
        shape_basis(assembler->matrices->shape, degree, assembler->rule.points[point], values,
                    gradients);
        for (int node = 0; node < nodes; node++, jet += JET_SIZE) {
            jet[0] = values[node];
            memcpy(jet + 1, gradients[node].at, sizeof gradients[node].at);
        }
    }
}

/* The cells around each node of a degree, by a counting sort. */
static RowPattern cells_at_nodes(Scope *scope, const Assembler *assembler, int degree)
{
    int rows = assembler->matrices->nodes[degree].count, nodes = nodes_in_cell(assembler, degree);
    RowPattern around = {.rows = rows,
                         .starts = NEW(scope, int, rows + 2),
                         .indices = NEW(scope, int, assembler->cells.count *nodes)};
    EACH (cell, assembler->cells)
        for (int node = 0; node < nodes; node++)
            around.starts[number_of(assembler, degree, cell->cell, node) + 2]++;
    for (int row = 0; row < rows; row++)
        around.starts[row + 2] += around.starts[row + 1];
    EACH (cell, assembler->cells)
        for (int node = 0; node < nodes; node++)
            around.indices[around.starts[number_of(assembler, degree, cell->cell, node) + 1]++] =
                cell->cell;
    return around;
}

static const RowPattern *pattern_for(const Assembler *assembler, int test, int trial)
{
    FormMatrices *matrices = assembler->matrices;
    RowPattern *pattern = &matrices->patterns[test][trial];
    if (pattern->starts)
        return pattern;
    Scope *temporary = scope_child(assembler->scope);
    RowPattern around = cells_at_nodes(temporary, assembler, test);
    int columns = matrices->nodes[trial].count, nodes = nodes_in_cell(assembler, trial);
    int *seen_in = NEW(temporary, int, columns); /* 1 + the latest row that has it */
    int *starts = NEW(matrices->scope, int, around.rows + 1);
    IntList indices = {0};
    for (int row = 0; row < around.rows; row++) {
        for (int k = around.starts[row]; k < around.starts[row + 1]; k++)
            for (int node = 0; node < nodes; node++) {
                int column = number_of(assembler, trial, around.indices[k], node);
                if (seen_in[column] != row + 1)
                    PUSH(temporary, indices, column);
                seen_in[column] = row + 1;
            }
        starts[row + 1] = indices.count;
        sort_integers(indices.items + starts[row], indices.count - starts[row]);
    }
    *pattern = (RowPattern){
        around.rows, columns, starts,
        scope_copy(matrices->scope, indices.items, (size_t)indices.count, sizeof(int))};
    scope_free(temporary);
    return pattern;
}

/* The part that entry i of a jet in the reference cell has in entry k of the true jet. */
static Expr chain_rule(const Problem *problem, int i, int k)
{
    if (i && k)
        return problem->geometry.inverse[i - 1][k - 1];
    return i == k ? EXPR_ONE : EXPR_ZERO;
}

/* The coefficient between two entries of the reference jets, with the weight. */
static Expr pulled_back(const Problem *problem, const BilinearForm *form, int i, int j)
{
    Graph *graph = problem->graph;
    Expr sum = EXPR_ZERO;
    for (int k = 0; k < JET_SIZE; k++) {
        Expr inner = EXPR_ZERO;
        for (int l = 0; l < JET_SIZE; l++)
            inner =
                expr_add(graph, inner,
                         expr_multiply(graph, form->coefficients[k][l], chain_rule(problem, j, l)));
        sum = expr_add(graph, sum, expr_multiply(graph, chain_rule(problem, i, k), inner));
    }
    return expr_multiply(graph, problem->geometry.weight, sum);
}

static void add_pending(Assembler *assembler, const BilinearForm *form)
{
    prepare_degree(assembler, form->test_degree);
    prepare_degree(assembler, form->trial_degree);
    Pending pending = {*form,
                       .pattern = pattern_for(assembler, form->test_degree, form->trial_degree)};
    pending.values = NEW(assembler->scope, double, pending.pattern->starts[pending.pattern->rows]);
    for (int i = 0; i < JET_SIZE; i++)
        for (int j = 0; j < JET_SIZE; j++) {
            Expr entry = pulled_back(assembler->matrices->dofmap->problem, form, i, j);
            pending.outputs[i][j] = entry ? assembler->entries.count : -1;
            if (entry)
                PUSH(assembler->scope, assembler->entries, entry);
        }
    PUSH(assembler->scope, assembler->pending, pending);
}

/* element[test node][trial node], from the entries at each point of a batch. */
FOR_EACH_VECTOR_WIDTH
static void integrate(const Assembler *assembler, const Pending *pending, const Lanes *entries,
                      Lanes *element)
{
    int test = pending->form.test_degree, trial = pending->form.trial_degree;
    int rows = nodes_in_cell(assembler, test), columns = nodes_in_cell(assembler, trial);
    memset(element, 0, sizeof(Lanes) * (size_t)(rows * columns));
    for (int point = 0; point < assembler->rule.count; point++, entries += assembler->entries.count)
        for (int b = 0; b < columns; b++) {
            const double *u = assembler->bases[trial] + (point * columns + b) * JET_SIZE;
            const double *v = assembler->bases[test] + point * rows * JET_SIZE;
            Lanes flux[JET_SIZE] = {{0}};
#pragma GCC unroll 16
            for (int k = 0; k < JET_SIZE * JET_SIZE; k++) {
                int output = pending->outputs[k / JET_SIZE][k % JET_SIZE];
                if (output >= 0)
                    flux[k / JET_SIZE] += entries[output] * u[k % JET_SIZE];
            }
            for (int a = 0; a < rows; a++, v += JET_SIZE)
                element[a * columns + b] +=
                    flux[0] * v[0] + flux[1] * v[1] + flux[2] * v[2] + flux[3] * v[3];
        }
}

static void add_element(const Assembler *assembler, const Pending *pending, int cell,
                        const Lanes *element, int lane)
{
    int test = pending->form.test_degree, trial = pending->form.trial_degree;
    int rows = nodes_in_cell(assembler, test), columns = nodes_in_cell(assembler, trial);
    int numbers[MAX_NODES];
    for (int b = 0; b < columns; b++)
        numbers[b] = number_of(assembler, trial, cell, b);
    for (int a = 0; a < rows; a++) {
        int row = number_of(assembler, test, cell, a);
        for (int b = 0; b < columns; b++)
            pending->values[row_pattern_find(pending->pattern, row, numbers[b])] +=
                element[a * columns + b][lane];
    }
}

static void add_group(Scope *scope, const Assembler *assembler, const ElementGroup *group,
                      const QFunction *qfunction)
{
    const ElementOperator *element_op = element_op_new(scope, group, qfunction);
    Workspace work = workspace_new(scope, 0, element_op_scratch_size(element_op));
    Lanes *element = NEW(scope, Lanes, MAX_NODES * MAX_NODES);
    for (int batch = 0; batch < group->batches; batch++) {
        element_op_evaluate(element_op, batch, &work, NULL, work.scratch);
        EACH (pending, assembler->pending) {
            integrate(assembler, pending, work.scratch, element);
            for (int lane = 0; lane < group_lanes(group, batch); lane++)
                add_element(assembler, pending, group->elements.items[batch * LANES + lane].cell,
                            element, lane);
        }
    }
}

static void assemble(const Assembler *assembler, const QuadratureRule *rules)
{
    const FormMatrices *matrices = assembler->matrices;
    const Problem *problem = matrices->dofmap->problem;
    QFunctionInputs inputs = {.problem = problem};
    inputs.geometry =
        geometry_layout(assembler->scope, problem, inputs.variables, assembler->entries, true);
    const QFunction *qfunction = qfunction_of_values(assembler->scope, &inputs, assembler->entries);
    for (int first = 0; first < assembler->cells.count; first += CELLS_AT_ONCE) {
        Scope *scope = scope_child(assembler->scope);
        int left = assembler->cells.count - first;
        FaceList some = VIEW(FaceList, assembler->cells.items + first,
                             left < CELLS_AT_ONCE ? left : CELLS_AT_ONCE);
        ElementGroupList groups =
            element_groups_new(scope, matrices->dofmap, matrices->point_set, inputs.variables,
                               inputs.geometry, some, rules);
        EACH (group, groups)
            add_group(scope, assembler, *group, qfunction);
        scope_free(scope);
    }
}

void form_matrices_add(FormMatrices *matrices, const LinearTerms *linear, FaceList cells,
                       const QuadratureRule *rules)
{
    Assembler assembler = {scope_child(matrices->scope), matrices,
                           point_set_mesh(matrices->dofmap->problem, matrices->point_set), cells,
                           .rule = rules[matrices->shape]};
    EACH (form, linear->forms)
        if (!form_matrix(matrices, form))
            add_pending(&assembler, form);
    if (assembler.pending.count)
        assemble(&assembler, rules);
    EACH (pending, assembler.pending) {
        FormMatrix made = {pending->form,
                           sliced_matrix_new(matrices->scope, pending->pattern, pending->values)};
        PUSH(matrices->scope, matrices->assembled,
             scope_copy(matrices->scope, &made, 1, sizeof made));
    }
    scope_free(assembler.scope);
}
