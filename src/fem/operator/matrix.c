#include "fem/operator/matrix.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "fem/space/halo.h"

/* Beside the stiffness that a node has anyway. */
static const double NORMAL_ROW_STIFFNESS = 1e5;

struct Assembly {
    System *system;
    const int *block_of;
    SparseMatrix matrix;
    int **variables;  /* [integral][local unknown] */
    int **positions;  /* [integral][element][column][row] in the matrix's values, or -1 */
    Lanes **elements; /* [thread][column][row] */
};

/* A column of an element's matrix. */
typedef struct {
    int integral, element, local;
} Incidence;

typedef struct {
    size_t *starts; /* [unknown] */
    Incidence *items;
} Incidences;

static int dof_at(const ElementGroup *group, int element, int local)
{
    return group_dofs(group, element / LANES, local)[element % LANES];
}

static Incidences find_incidences(Scope *scope, const System *system)
{
    int size = system->dofmap->condensed;
    Incidences found = {.starts = NEW(scope, size_t, size + 2)};
    for (int filling = 0; filling < 2; filling++) {
        for (int integral = 0; integral < system->integrals.count; integral++) {
            const ElementGroup *group = system->integrals.items[integral]->group;
            for (int element = 0; element < group->elements.count; element++)
                for (int local = 0; local < group->condensed; local++) {
                    size_t *cursor = &found.starts[dof_at(group, element, local) + 2 - filling];
                    if (filling)
                        found.items[*cursor] = (Incidence){integral, element, local};
                    ++*cursor;
                }
        }
        for (int i = 0; i < size && !filling; i++)
            found.starts[i + 2] += found.starts[i + 1];
        if (!filling)
            found.items = NEW(scope, Incidence, found.starts[size + 1]);
    }
    return found;
}

static int *column_positions(const Assembly *assembly, Incidence at)
{
    size_t size = (size_t)assembly->system->integrals.items[at.integral]->group->condensed;
    return assembly->positions[at.integral] + ((size_t)at.element * size + (size_t)at.local) * size;
}

/* Writes the kept rows of an element's column where its positions will be, and -1 for the rest. */
static void list_rows(const Assembly *assembly, Incidence at, int column)
{
    const System *system = assembly->system;
    const Integral *integral = system->integrals.items[at.integral];
    const bool *couples = integral->integrand->couples;
    const int *variables = assembly->variables[at.integral], *block_of = assembly->block_of;
    int count = integral->group->variables.count, global = system->dofmap->global;
    int *rows = column_positions(assembly, at);
    for (int local = 0; local < integral->group->condensed; local++) {
        int row = dof_at(integral->group, at.element, local);
        int rise = row < global && column < global ? block_of[row] - block_of[column] : 1;
        bool joined = couples[variables[local] * count + variables[at.local]] ||
                      (rise == 0 && couples[variables[at.local] * count + variables[local]]);
        bool kept = joined && rise >= 0 && !system->constraints->is_dirichlet[row] &&
                    !system->constraints->is_dirichlet[column];
        rows[local] = kept ? row : -1;
    }
}

static int compare_ints(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void find_pattern(Scope *scope, Assembly *assembly)
{
    const System *system = assembly->system;
    SparseMatrix *matrix = &assembly->matrix;
    Scope *temporary = scope_child(scope);
    Incidences incidences = find_incidences(temporary, system);
    int *seen_in = NEW(temporary, int, matrix->size), *position = NEW(temporary, int, matrix->size);
    IntList rows = {0};
    for (int column = 0; column < matrix->size; column++) {
        const Incidence *first = incidences.items + incidences.starts[column];
        const Incidence *end = incidences.items + incidences.starts[column + 1];
        PUSH(scope, rows, column);
        seen_in[column] = column + 1;
        for (const Incidence *at = first; at < end; at++) {
            list_rows(assembly, *at, column);
            const int *listed = column_positions(assembly, *at);
            for (int i = 0; i < system->integrals.items[at->integral]->group->condensed; i++)
                if (listed[i] >= 0 && seen_in[listed[i]] != column + 1) {
                    seen_in[listed[i]] = column + 1;
                    PUSH(scope, rows, listed[i]);
                }
        }
        int start = matrix->starts[column];
        matrix->starts[column + 1] = rows.count;
        qsort(rows.items + start, (size_t)(rows.count - start), sizeof(int), compare_ints);
        for (int k = start; k < rows.count; k++)
            position[rows.items[k]] = k;
        for (const Incidence *at = first; at < end; at++) {
            int *listed = column_positions(assembly, *at);
            for (int i = 0; i < system->integrals.items[at->integral]->group->condensed; i++)
                listed[i] = listed[i] < 0 ? -1 : position[listed[i]];
        }
    }
    matrix->rows = rows.items;
    matrix->values = NEW(scope, double, rows.count);
    scope_free(temporary);
}

Assembly *assembly_new(Scope *scope, System *system, const int *block_of)
{
    double start = clock_seconds();
    Assembly *assembly = NEW(scope, Assembly, 1);
    int size = system->dofmap->condensed, count = system->integrals.count;
    *assembly = (Assembly){system,
                           block_of,
                           {.size = size, .starts = NEW(scope, int, size + 1)},
                           NEW(scope, int *, count),
                           NEW(scope, int *, count),
                           NEW(scope, Lanes *, system->threads)};
    size_t largest = 0;
    for (int integral = 0; integral < count; integral++) {
        const ElementGroup *group = system->integrals.items[integral]->group;
        size_t entries = (size_t)group->condensed * (size_t)group->condensed;
        largest = entries > largest ? entries : largest;
        assembly->positions[integral] = NEW(scope, int, entries *(size_t)group->elements.count);
        assembly->variables[integral] = NEW(scope, int, group->size);
        for (int c = 0; c < group->variables.count; c++)
            for (int local = group->starts[c]; local < group->starts[c + 1]; local++)
                assembly->variables[integral][local] = c;
    }
    for (int thread = 0; thread < system->threads; thread++)
        assembly->elements[thread] = NEW(scope, Lanes, largest);
    find_pattern(scope, assembly);
    system->seconds[PHASE_SETUP] += clock_seconds() - start;
    return assembly;
}

/* Each column is the product with a unit vector, so the matrix cannot disagree with the product. */
static void compute_elements(const Assembly *assembly, int number, int batch, const Workspace *work,
                             Lanes *elements)
{
    const Integral *integral = assembly->system->integrals.items[number];
    const ElementGroup *group = integral->group;
    size_t size = (size_t)group->condensed;
    for (size_t column = 0; column < size; column++) {
        int c = assembly->variables[number][column];
        memset(work->vectors[0], 0, sizeof(Lanes) * (size_t)group->interpolated_end);
        work->vectors[0][column] += 1;
        for (int g = 0; g < group->variables.count && group->interpolated_end > group->condensed;
             g++) {
            int beside = group->starts[g] + (int)column - group->starts[c];
            if (variable_follows(group->variables.items[g], group->variables.items[c]))
                group_gather(group, batch, beside, beside + 1, assembly->system->propagated,
                             work->vectors[0]);
        }
        integral_multiply(integral, batch, work);
        memcpy(elements + column * size, work->result, sizeof(Lanes) * size);
    }
}

static void add_elements(const Assembly *assembly, int integral, int batch, const Lanes *elements)
{
    const ElementGroup *group = assembly->system->integrals.items[integral]->group;
    for (int lane = 0; lane < group_lanes(group, batch); lane++) {
        const int *positions =
            column_positions(assembly, (Incidence){integral, batch * LANES + lane, 0});
        for (int i = 0; i < group->condensed * group->condensed; i++)
            if (positions[i] >= 0)
                assembly->matrix.values[positions[i]] += elements[i][lane];
    }
}

/* A nodal field depends on its host at its own node alone, so one product finds every slope. */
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

const SparseMatrix *assembly_update(Assembly *assembly)
{
    System *system = assembly->system;
    find_nodal_slopes(system);
    double start = clock_seconds();
    SparseMatrix *matrix = &assembly->matrix;
    memset(matrix->values, 0, sizeof(double) * (size_t)matrix->starts[matrix->size]);
    for (int integral = 0; integral < system->integrals.count; integral++) {
        const Integral *current = system->integrals.items[integral];
#pragma omp parallel for ordered schedule(static, 1) num_threads(system->threads)
        for (int batch = 0; batch < current->group->batches; batch++) {
            int thread = omp_get_thread_num();
            compute_elements(assembly, integral, batch, &system->workspaces[thread],
                             assembly->elements[thread]);
#pragma omp ordered
            add_elements(assembly, integral, batch, assembly->elements[thread]);
        }
    }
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
    EACH (normal_row, assembly->system->constraints->normal_rows) {
        int count = normal_row->field->components, first = normal_row->first;
        double stiffness = 0;
        for (int i = 0; i < count; i++)
            stiffness += NORMAL_ROW_STIFFNESS * fabs(normal_row->direction.at[i]) *
                         row_sizes[first + i] / scales[first + i];
        for (int i = 0; i < count * count; i++) {
            double *entry = find_entry(&assembly->matrix, first + i / count, first + i % count);
            if (entry)
                *entry += stiffness * normal_row->direction.at[i / count] *
                          normal_row->direction.at[i % count];
        }
    }
}
