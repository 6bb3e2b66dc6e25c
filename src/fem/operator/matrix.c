#include "fem/operator/matrix.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "base/clock.h"
#include "fem/operator/condensation.h"
#include "fem/operator/sparsity.h"
#include "fem/space/halo.h"

/* The penalty of a normal constraint, relative to the size of its node's rows. The preconditioner
 * then violates the constraint by about 1e-5 of a correction. A larger factor would cost more
 * digits of the tangential stiffness, to which the penalty is added. */
static const double PENALTY_FACTOR = 1e5;

struct Assembly {
    System *system;
    Sparsity sparsity;
    Lanes **element_matrices; /* [thread][column][row] */
};

Assembly *assembly_new(Scope *scope, System *system, const int *block_of)
{
    double start = clock_seconds();
    Assembly *assembly = NEW(scope, Assembly, 1);
    *assembly = (Assembly){.system = system,
                           .sparsity = sparsity_new(scope, system, block_of),
                           .element_matrices = NEW(scope, Lanes *, system->threads)};
    size_t max_size = 0;
    EACH (integral, system->integrals)
        if ((size_t)(*integral)->group->global_end > max_size)
            max_size = (size_t)(*integral)->group->global_end;
    for (int thread = 0; thread < system->threads; thread++)
        assembly->element_matrices[thread] = NEW(scope, Lanes, max_size * max_size);
    system->seconds[PHASE_SETUP] += clock_seconds() - start;
    return assembly;
}

/* When one dof of a host changes by 1, the nodal fields at that node change by their slopes. */
static void gather_nodal_slopes(const System *system, const ElementGroup *group, int batch,
                                int host, int node, Lanes *direction)
{
    for (int v = 0; v < group->variables.count; v++)
        if (variable_is_hosted_by(group->variables.items[v], group->variables.items[host])) {
            int dof = group->starts[v] + node;
            group_gather(group, batch, dof, dof + 1, system->propagated, direction);
        }
}

/* Each column is the product with a unit vector, so the matrix cannot disagree with the product. */
static void compute_element_matrices(const Assembly *assembly, int index, int batch,
                                     const Workspace *work, Lanes *matrices)
{
    const Integral *integral = assembly->system->integrals.items[index];
    const ElementGroup *group = integral->group;
    int size = group->global_end;
    for (int column = 0; column < size; column++) {
        memset(work->vectors[0], 0, sizeof(Lanes) * (size_t)group->interpolated_end);
        work->vectors[0][column] += 1;
        int v = assembly->sparsity.variables[index][column];
        if (group->interpolated_end > group->global_end)
            gather_nodal_slopes(assembly->system, group, batch, v, column - group->starts[v],
                                work->vectors[0]);
        integral_multiply(integral, batch, work);
        memcpy(matrices + column * size, work->result, sizeof(Lanes) * (size_t)size);
    }
}

static void add_element_matrices(const Assembly *assembly, int index, int batch,
                                 const Lanes *matrices)
{
    const ElementGroup *group = assembly->system->integrals.items[index]->group;
    double *values = assembly->sparsity.matrix.values;
    for (int lane = 0; lane < group_lanes(group, batch); lane++) {
        const int *positions = sparsity_positions(&assembly->sparsity, index, batch * LANES + lane);
        for (int i = 0; i < group->global_end * group->global_end; i++)
            if (positions[i] >= 0)
                values[positions[i]] += matrices[i][lane];
    }
}

/* A nodal field depends on its host at its own node alone, so one propagation of a vector of
 * ones leaves every slope in system->propagated. Nodal fields are the last in y. */
static void find_nodal_slopes(System *system)
{
    const DofMap *dofmap = system->dofmap;
    const Field *host = dofmap->spaces.items[dofmap->spaces.count - 1].field->host;
    if (!host || !problem_has(system->problem, host))
        return;
    Scope *scope = scope_child(system->scope);
    const Space *space = dofmap_space(dofmap, host);
    double *x = NEW(scope, double, dofmap->condensed);
    for (int i = space->first; i < space->first + space->count; i++)
        x[i] = 1;
    system_propagate(system, x);
    scope_free(scope);
}

typedef struct {
    const SparseMatrix *matrix;
    int *cursors; /* [column]: the entry that was found last */
} Adding;

/* The rows of a part mostly ascend, so the search goes on from the last entry. NULL if the matrix
 * does not keep it. */
static double *next_entry(const Adding *adding, int row, int column)
{
    const int *rows = adding->matrix->rows, *starts = adding->matrix->starts;
    int k = adding->cursors[column];
    while (rows[k] > row && k > starts[column])
        k--;
    while (rows[k] < row && k + 1 < starts[column + 1])
        k++;
    adding->cursors[column] = k;
    return rows[k] == row ? &adding->matrix->values[k] : NULL;
}

static void add_part(void *context, const JacobianPart *part)
{
    const Adding *adding = context;
    const SlicedPattern *pattern = &part->matrix->pattern;
    memcpy(adding->cursors, adding->matrix->starts, sizeof(int) * (size_t)adding->matrix->size);
    for (int i = 0; i < pattern->rows; i++) {
        int slice = i / LANES, lane = i % LANES;
        for (int strip = pattern->starts[2 * slice]; strip < pattern->starts[2 * slice + 2];
             strip++) {
            double value = part->matrix->values[strip][lane];
            if (value == 0)
                continue;
            int j = sliced_column(pattern, slice, strip, lane);
            double *entry = next_entry(adding, part->row_dofs[i], part->column_dofs[j]);
            if (entry)
                *entry += value * part->weights[j];
        }
    }
}

static void add_assembled(const System *system, const SparseMatrix *matrix)
{
    Scope *scope = scope_child(system->scope);
    Adding adding = {matrix, NEW(scope, int, matrix->size)};
    EACH (integral, system->assembled)
        assembled_visit_parts(*integral, system->propagated, add_part, &adding);
    scope_free(scope);
}

/* The batches are added in order, so that the rounding does not depend on the threads. */
const SparseMatrix *assembly_update(Assembly *assembly)
{
    System *system = assembly->system;
    find_nodal_slopes(system);
    double start = clock_seconds();
    SparseMatrix *matrix = &assembly->sparsity.matrix;
    memset(matrix->values, 0, sizeof(double) * (size_t)matrix->starts[matrix->size]);
    for (int integral = 0; integral < system->integrals.count; integral++) {
        const Integral *current = system->integrals.items[integral];
        if (!element_matrix_size(current))
            continue;
#pragma omp parallel for ordered schedule(static, 1) num_threads(system->threads)
        for (int batch = 0; batch < current->group->batches; batch++) {
            int thread = omp_get_thread_num();
            compute_element_matrices(assembly, integral, batch, &system->workspaces[thread],
                                     assembly->element_matrices[thread]);
#pragma omp ordered
            add_element_matrices(assembly, integral, batch, assembly->element_matrices[thread]);
        }
    }
    add_assembled(system, matrix);
    for (int column = 0; column < matrix->size; column++)
        if (system->constraints->is_dirichlet[column])
            matrix->values[matrix->starts[column]] = !halo_is_ghost(system->dofmap, column);
    system->seconds[PHASE_ASSEMBLE] += clock_seconds() - start;
    return matrix;
}

static double *find_entry(const SparseMatrix *matrix, int row, int column)
{
    for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
        if (matrix->rows[k] == row)
            return &matrix->values[k];
    return NULL;
}

void assembly_stiffen(Assembly *assembly, const double *scales, const double *row_sizes)
{
    EACH (row, assembly->system->constraints->normal_rows) {
        int count = row->field->components, first = row->first;
        const double *direction = row->direction.at;
        double penalty = 0;
        for (int i = 0; i < count; i++)
            penalty +=
                PENALTY_FACTOR * fabs(direction[i]) * row_sizes[first + i] / scales[first + i];
        for (int i = 0; i < count; i++)
            for (int j = 0; j < count; j++) {
                double *entry = find_entry(&assembly->sparsity.matrix, first + i, first + j);
                if (entry)
                    *entry += penalty * direction[i] * direction[j];
            }
    }
}
