#include "fem/operator/sparsity.h"

#include <assert.h>

#include "base/sort.h"

/* A column of an element's matrix. */
typedef struct {
    int integral, element, local;
} Incidence;

/* The transpose of the element restriction: those of a dof are [starts[dof], starts[dof + 1]). */
typedef struct {
    size_t *starts;
    Incidence *items;
} Incidences;

static int dof_at(const ElementGroup *group, int element, int local)
{
    return group_dofs(group, element / LANES, local)[element % LANES];
}

/* Advances cursors[dof] once for each incidence of the dof. Unless `items` is NULL, it first writes
 * the incidence there. */
static void visit_incidences(const System *system, size_t *cursors, Incidence *items)
{
    for (int integral = 0; integral < system->integrals.count; integral++) {
        const ElementGroup *group = system->integrals.items[integral]->group;
        for (int element = 0; element < group->elements.count; element++)
            for (int local = 0; local < element_matrix_size(system->integrals.items[integral]);
                 local++) {
                size_t index = cursors[dof_at(group, element, local)]++;
                if (items)
                    items[index] = (Incidence){integral, element, local};
            }
    }
}

/* A counting sort by dof. */
static Incidences find_incidences(Scope *scope, const System *system)
{
    int size = system->dofmap->condensed;
    size_t *starts = NEW(scope, size_t, size + 1);
    visit_incidences(system, starts + 1, NULL);
    for (int dof = 0; dof < size; dof++)
        starts[dof + 1] += starts[dof];
    Incidence *items = NEW(scope, Incidence, starts[size]);
    visit_incidences(system, scope_copy(scope, starts, (size_t)size, sizeof(size_t)), items);
    return (Incidences){starts, items};
}

static IntList column_positions(const Sparsity *sparsity, Incidence at)
{
    int size = sparsity->system->integrals.items[at.integral]->group->global_end;
    return VIEW(IntList, sparsity_positions(sparsity, at.integral, at.element) + at.local * size,
                size);
}

/* Fills the positions of an element's column with its rows in the matrix for now, and with -1 for
 * the entries that are not kept. */
static IntList list_rows(const Sparsity *sparsity, const int *block_of, Incidence at, int column)
{
    const System *system = sparsity->system;
    const Integral *integral = system->integrals.items[at.integral];
    const bool *couples = integral->integrand->couples;
    const bool *is_dirichlet = system->constraints->is_dirichlet;
    const int *variables = sparsity->variables[at.integral];
    int count = integral->group->variables.count, first_scalar = system->dofmap->global;
    IntList rows = column_positions(sparsity, at);
    for (int local = 0; local < rows.count; local++) {
        int row = dof_at(integral->group, at.element, local);
        bool in_border = row >= first_scalar || column >= first_scalar;
        bool kept = couples[variables[local] * count + variables[at.local]];
        if (!in_border && block_of[row] < block_of[column])
            kept = false;
        else if (!in_border && block_of[row] == block_of[column])
            kept |= couples[variables[at.local] * count + variables[local]];
        rows.items[local] = kept && !is_dirichlet[row] && !is_dirichlet[column] ? row : -1;
    }
    return rows;
}

/* The entries of the assembled integrals, by columns. A first pass counts them. */
typedef struct {
    Scope *scope;
    const System *system;
    const int *block_of;
    LIST(JacobianPart) done;
    size_t *cursors;
    int *rows; /* NULL in the first pass */
} Listing;

static void list_entry(const Listing *listing, int row, int column)
{
    size_t index = listing->cursors[column]++;
    if (listing->rows)
        listing->rows[index] = row;
}

static void list_part(void *context, const JacobianPart *part)
{
    Listing *listing = context;
    EACH (done, listing->done)
        if (done->row_dofs == part->row_dofs && done->column_dofs == part->column_dofs)
            return;
    PUSH(listing->scope, listing->done, *part);
    const bool *is_dirichlet = listing->system->constraints->is_dirichlet;
    const int *block_of = listing->block_of;
    int first_scalar = listing->system->dofmap->global;
    for (int i = 0; i < part->pattern->rows; i++)
        for (int k = part->pattern->starts[i]; k < part->pattern->starts[i + 1]; k++) {
            int row = part->row_dofs[i], column = part->column_dofs[part->pattern->indices[k]];
            bool in_border = row >= first_scalar || column >= first_scalar;
            if (is_dirichlet[row] || is_dirichlet[column] ||
                (!in_border && block_of[row] < block_of[column]))
                continue;
            list_entry(listing, row, column);
            if (!in_border && block_of[row] == block_of[column] &&
                part->row_dofs != part->column_dofs)
                list_entry(listing, column, row);
        }
}

/* Column j then has the rows from cursors[j] to cursors[j + 1] - 1. */
static Listing list_assembled(Scope *scope, const System *system, const int *block_of)
{
    int size = system->dofmap->condensed;
    size_t *starts = NEW(scope, size_t, size + 2);
    Listing listing = {scope, system, block_of, .cursors = starts + 2};
    EACH (integral, system->assembled)
        assembled_visit_parts(*integral, NULL, list_part, &listing);
    for (int column = 0; column < size; column++)
        starts[column + 2] += starts[column + 1];
    listing = (Listing){scope, system, block_of, .cursors = starts + 1,
                        .rows = NEW(scope, int, starts[size + 1])};
    EACH (integral, system->assembled)
        assembled_visit_parts(*integral, NULL, list_part, &listing);
    listing.cursors = starts;
    return listing;
}

static void add_rows(Scope *scope, IntList listed, int column, int *seen_in, IntList *rows)
{
    EACH (row, listed)
        if (*row >= 0 && seen_in[*row] != column + 1) {
            seen_in[*row] = column + 1;
            PUSH(scope, *rows, *row);
        }
}

static void find_pattern(Scope *scope, Sparsity *sparsity, const int *block_of)
{
    SparseMatrix *matrix = &sparsity->matrix;
    Scope *temporary = scope_child(scope);
    Incidences incidences = find_incidences(temporary, sparsity->system);
    int *seen_in = NEW(temporary, int, matrix->size); /* [row]: 1 + the latest column that has it */
    int *position = NEW(temporary, int, matrix->size); /* [row]: in that column */
    Listing assembled = list_assembled(temporary, sparsity->system, block_of);
    IntList rows = {0};
    for (int column = 0; column < matrix->size; column++) {
        const Incidence *first = incidences.items + incidences.starts[column];
        const Incidence *end = incidences.items + incidences.starts[column + 1];

        /* The column has its diagonal, and the rows of all its elements. */
        add_rows(scope, VIEW(IntList, &column, 1), column, seen_in, &rows);
        for (const Incidence *at = first; at < end; at++)
            add_rows(scope, list_rows(sparsity, block_of, *at, column), column, seen_in, &rows);
        const size_t *bounds = assembled.cursors + column;
        add_rows(scope, VIEW(IntList, assembled.rows + bounds[0], (int)(bounds[1] - bounds[0])),
                 column, seen_in, &rows);
        int start = matrix->starts[column];
        matrix->starts[column + 1] = rows.count;
        assert(rows.items);
        sort_integers(rows.items + start, rows.count - start);

        /* The rows that the elements listed now become positions. */
        for (int k = start; k < rows.count; k++)
            position[rows.items[k]] = k;
        for (const Incidence *at = first; at < end; at++) {
            IntList listed = column_positions(sparsity, *at);
            EACH (row, listed)
                if (*row >= 0)
                    *row = position[*row];
        }
    }
    matrix->rows = rows.items;
    matrix->values = NEW(scope, double, rows.count);
    scope_free(temporary);
}

Sparsity sparsity_new(Scope *scope, const System *system, const int *block_of)
{
    int size = system->dofmap->condensed, count = system->integrals.count;
    Sparsity sparsity = {.system = system,
                         .matrix = {.size = size, .starts = NEW(scope, int, size + 1)},
                         .variables = NEW(scope, int *, count),
                         .positions = NEW(scope, int *, count)};
    for (int integral = 0; integral < count; integral++) {
        const ElementGroup *group = system->integrals.items[integral]->group;
        size_t width = (size_t)element_matrix_size(system->integrals.items[integral]);
        size_t entries = (size_t)group->elements.count * width * width;
        sparsity.positions[integral] = NEW(scope, int, entries);
        sparsity.variables[integral] = NEW(scope, int, group->size);
        for (int v = 0; v < group->variables.count; v++)
            for (int local = group->starts[v]; local < group->starts[v + 1]; local++)
                sparsity.variables[integral][local] = v;
    }
    find_pattern(scope, &sparsity, block_of);
    return sparsity;
}
