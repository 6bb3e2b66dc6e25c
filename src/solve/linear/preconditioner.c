#include "solve/linear/preconditioner.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/comm.h"
#include "base/dense.h"
#include "fem/space/halo.h"
#include "solve/linear/factor.h"
#include "solve/linear/ic0.h"

/* Entries of a triangular factor. Ours are quicker than multigrid for as long as they fit in some
 * gigabytes, and MUMPS's only while they are far smaller. */
static const double MOST_FILL = 4e8, MOST_FOR_MUMPS = 4e7;

/* Some columns of the assembled matrix, and where each entry comes from. */
typedef struct {
    SparseMatrix matrix;
    int *sources;
} Extract;

typedef struct {
    IntList unknowns;
    Extract diagonal; /* in the block's own numbers */
    Extract below;    /* its rows are those of the system */
    Factor *factor;
    PetscBlock *petsc;
    bool is_large, multigrid, uses_petsc;
    bool exists; /* on some rank */
    bool definite, takes_rate, factorised;
    double *work;
} DiagonalBlock;

/* A field that is free up to a constant makes its block singular. So s x_i is added to one of its
 * rows, and taken away again by one more unknown of the border, z = x_i. */
typedef struct {
    int unknown; /* on one rank, and -1 on the others */
    double stiffness;
} Pin;

struct Preconditioner {
    System *system;
    Assembly *assembly;
    Splitting splitting;
    const PetscOptions *options;
    int *groups, *numbers; /* [shared unknown]: its block, and its number there */
    DiagonalBlock blocks[BLOCK_COUNT];
    LIST(Pin) pins;
    int border;       /* scalars, then pins */
    double *response; /* [border][shared]: the blocks' solution for each column of the border */
    double *schur;
    int *pivots;
    double *work;
    Scope *scope;
};

static bool is_split(const Preconditioner *preconditioner)
{
    return preconditioner->splitting <= SPLIT_FOR_MULTIGRID;
}

static int group_of(const Preconditioner *preconditioner, const Space *space)
{
    return is_split(preconditioner) ? (int)space->field->block : 0;
}

static void group_unknowns(Scope *scope, Preconditioner *preconditioner)
{
    const Layout *layout = preconditioner->system->layout;
    for (Block block = 0; block < BLOCK_COUNT; block++)
        preconditioner->blocks[block].definite = is_split(preconditioner);
    EACH (space, layout->spaces) {
        if (space->field->kind >= FIELD_SCALAR)
            continue;
        int group = group_of(preconditioner, space);
        DiagonalBlock *block = &preconditioner->blocks[group];
        block->exists |= space->total > 0;
        block->definite &= space->field->definite;
        for (int unknown = space->first; unknown < space->first + space->count; unknown++) {
            preconditioner->groups[unknown] = group;
            preconditioner->numbers[unknown] = block->unknowns.count;
            PUSH(scope, block->unknowns, unknown);
        }
    }
    EACH (integrand, preconditioner->system->integrands)
        for (int c = 0; c < (*integrand)->channels.count; c++) {
            const Space *space = (*integrand)->channels.items[c].space;
            if (space->field->kind < FIELD_SCALAR && (*integrand)->takes_rate[c])
                preconditioner->blocks[group_of(preconditioner, space)].takes_rate = true;
        }
}

Preconditioner *preconditioner_new(Scope *scope, System *system, Splitting splitting,
                                   const PetscOptions *options)
{
    const Layout *layout = system->layout;
    Preconditioner *preconditioner = NEW(scope, Preconditioner, 1);
    *preconditioner = (Preconditioner){.scope = scope,
                                       .system = system,
                                       .splitting = splitting,
                                       .options = options,
                                       .groups = NEW(scope, int, layout->shared),
                                       .numbers = NEW(scope, int, layout->shared)};
    group_unknowns(scope, preconditioner);
    preconditioner->assembly = assembly_new(scope, system, preconditioner->groups);
    EACH (gauge, system->problem->gauges) {
        int cell = cells_first(system->problem->mesh, gauge->cells);
        int unknown = layout_owns(layout, cell)
                          ? space_unknown(layout, layout_space(layout, gauge->field), cell, 0, 0)
                          : -1;
        if (!ranks_any(unknown >= layout->shared)) /* a tie keeps the block regular by itself */
            PUSH(scope, preconditioner->pins, (Pin){.unknown = unknown});
    }
    size_t border =
        (size_t)layout->reduced - (size_t)layout->shared + (size_t)preconditioner->pins.count;
    preconditioner->border = (int)border;
    preconditioner->response = NEW(scope, double, border *(size_t)layout->shared);
    preconditioner->schur = NEW(scope, double, border *border);
    preconditioner->pivots = NEW(scope, int, border);
    preconditioner->work = NEW(scope, double, (size_t)layout->shared + border);
    return preconditioner;
}

static Extract extract(const Preconditioner *preconditioner, const SparseMatrix *whole, int group,
                       bool diagonal)
{
    Scope *scope = preconditioner->scope;
    IntList columns = preconditioner->blocks[group].unknowns, rows = {0}, sources = {0};
    int *starts = NEW(scope, int, columns.count + 1);
    for (int j = 0; j < columns.count; j++) {
        for (int k = whole->starts[columns.items[j]]; k < whole->starts[columns.items[j] + 1];
             k++) {
            int row = whole->rows[k];
            bool inside = row < preconditioner->system->layout->shared &&
                          preconditioner->groups[row] == group;
            if (inside == diagonal) {
                PUSH(scope, rows, inside ? preconditioner->numbers[row] : row);
                PUSH(scope, sources, k);
            }
        }
        starts[j + 1] = rows.count;
    }
    return (Extract){{columns.count, starts, rows.items, NEW(scope, double, rows.count)},
                     sources.items};
}

static void refill(Extract *part, const SparseMatrix *whole)
{
    for (int k = 0; part->sources && k < part->matrix.starts[part->matrix.size]; k++)
        part->matrix.values[k] = whole->values[part->sources[k]];
}

static void set_up_block(Preconditioner *preconditioner, const SparseMatrix *whole, int group)
{
    DiagonalBlock *block = &preconditioner->blocks[group];
    block->diagonal = extract(preconditioner, whole, group, true);
    block->below = extract(preconditioner, whole, group, false);
    block->work = NEW(preconditioner->scope, double, block->unknowns.count);
    const Layout *layout = preconditioner->system->layout;
    block->is_large = preconditioner->splitting == SPLIT_AS_NEEDED &&
                      block_fill(layout, group) > (layout->partition ? MOST_FOR_MUMPS : MOST_FILL);
}

/* The mass may dominate a large block for some lengths of the step and not for others. */
static bool update_block(Preconditioner *preconditioner, int group)
{
    const Layout *layout = preconditioner->system->layout;
    DiagonalBlock *block = &preconditioner->blocks[group];
    const SparseMatrix *matrix = &block->diagonal.matrix;
    block->multigrid = preconditioner->splitting == SPLIT_FOR_MULTIGRID ||
                       (block->is_large && (layout->partition || !incomplete_suffices(matrix)));
    block->uses_petsc = block->multigrid || layout->partition;
    int name = is_split(preconditioner) ? group : BLOCK_WHOLE;
    if (block->uses_petsc && !block->petsc)
        block->petsc = petsc_block_new(preconditioner->scope, layout, name, block->unknowns, matrix,
                                       block->multigrid, preconditioner->options[name]);
    if (!block->uses_petsc && !block->factor)
        block->factor = factor_new(preconditioner->scope, matrix,
                                   preconditioner->splitting == WHOLE_KLU ? FACTOR_KLU
                                   : block->definite                      ? FACTOR_DEFINITE
                                   : is_split(preconditioner)             ? FACTOR_SYMMETRIC
                                                                          : FACTOR_UMFPACK);
    return !ranks_any(block->uses_petsc ? !petsc_block_update(block->petsc)
                                        : !factor_update(block->factor));
}

static bool factorise_block(Preconditioner *preconditioner, const SparseMatrix *whole, int group,
                            const double *scales, const double *row_sizes)
{
    DiagonalBlock *block = &preconditioner->blocks[group];
    SparseMatrix *matrix = &block->diagonal.matrix;
    refill(&block->diagonal, whole);
    EACH (pin, preconditioner->pins) {
        if (pin->unknown < 0 || preconditioner->groups[pin->unknown] != group)
            continue;
        int number = preconditioner->numbers[pin->unknown], k = matrix->starts[number];
        while (matrix->rows[k] != number)
            k++;
        pin->stiffness = row_sizes[pin->unknown] / scales[pin->unknown];
        matrix->values[k] += pin->stiffness;
    }
    block->factorised = update_block(preconditioner, group);
    return block->factorised;
}

/* Solves for the shared part of the work vector, and takes its effect from the border's part. Each
 * rank brings its part of a sum, and gets all of the result. */
static void sweep_blocks(Preconditioner *preconditioner)
{
    double *work = preconditioner->work;
    for (Block group = 0; group < BLOCK_COUNT; group++) {
        const DiagonalBlock *block = &preconditioner->blocks[group];
        const SparseMatrix *below = &block->below.matrix;
        if (!block->exists)
            continue;
        for (int j = 0; j < block->unknowns.count; j++)
            block->work[j] = work[block->unknowns.items[j]];
        if (block->uses_petsc)
            petsc_block_solve(block->petsc, block->work);
        else
            factor_solve(block->factor, block->work);
        for (int j = 0; j < block->unknowns.count; j++) {
            double x = work[block->unknowns.items[j]] = block->work[j];
            for (int k = below->starts[j]; k < below->starts[j + 1]; k++)
                work[below->rows[k]] -= below->values[k] * x;
        }
    }
    const Layout *layout = preconditioner->system->layout;
    for (int pin = 0; pin < preconditioner->pins.count; pin++)
        if (preconditioner->pins.items[pin].unknown >= 0)
            work[layout->reduced + pin] -= work[preconditioner->pins.items[pin].unknown];
    if (preconditioner->border)
        layout_add(layout, work + layout->shared, (size_t)preconditioner->border);
}

static bool factorise_border(Preconditioner *preconditioner, const SparseMatrix *whole)
{
    size_t shared = (size_t)preconditioner->system->layout->shared;
    size_t border = (size_t)preconditioner->border;
    double *work = preconditioner->work;
    for (size_t j = 0; j < border; j++) {
        int column = (int)(shared + j);
        memset(work, 0, sizeof(double) * (shared + border));
        if (column < whole->size) {
            for (int k = whole->starts[column]; k < whole->starts[column + 1]; k++)
                work[whole->rows[k]] = whole->values[k];
        } else if (preconditioner->pins.items[column - whole->size].unknown >= 0) {
            Pin pin = preconditioner->pins.items[column - whole->size];
            work[pin.unknown] = -pin.stiffness;
            work[column] = -1;
        }
        sweep_blocks(preconditioner);
        memcpy(preconditioner->response + j * shared, work, sizeof(double) * shared);
        memcpy(preconditioner->schur + j * border, work + shared, sizeof(double) * border);
    }
    return dense_factor(preconditioner->border, preconditioner->schur, preconditioner->pivots);
}

static void measure_rows(const SparseMatrix *matrix, const double *scales, double *row_sizes)
{
    memset(row_sizes, 0, sizeof(double) * (size_t)matrix->size);
    for (int column = 0; column < matrix->size; column++)
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
            row_sizes[matrix->rows[k]] += fabs(matrix->values[k]) * scales[column];
}

bool preconditioner_renew(Preconditioner *preconditioner, bool every_block, const double *scales,
                          double *row_sizes)
{
    const SparseMatrix *whole = assembly_update(preconditioner->assembly);
    double start = clock_seconds();
    measure_rows(whole, scales, row_sizes);
    halo_add(preconditioner->system->layout, row_sizes);
    assembly_stiffen(preconditioner->assembly, scales, row_sizes);
    bool regular = true;
    for (int row = 0; row < whole->size; row++)
        regular &= isfinite(row_sizes[row]) != 0;
    regular = !ranks_any(!regular);
    for (Block group = 0; group < BLOCK_COUNT && regular; group++) {
        DiagonalBlock *block = &preconditioner->blocks[group];
        if (!block->exists)
            continue;
        if (!block->work)
            set_up_block(preconditioner, whole, (int)group);
        refill(&block->below, whole);
        if (every_block || block->takes_rate || !block->factorised)
            regular = factorise_block(preconditioner, whole, (int)group, scales, row_sizes);
    }
    regular = regular && factorise_border(preconditioner, whole);
    preconditioner->system->seconds[PHASE_FACTORISE] += clock_seconds() - start;
    return regular;
}

bool preconditioner_has_multigrid(const Preconditioner *preconditioner)
{
    bool found = false;
    for (Block group = 0; group < BLOCK_COUNT; group++)
        found |= preconditioner->blocks[group].multigrid;
    return found;
}

void preconditioner_apply(Preconditioner *preconditioner, const double *b, double *x)
{
    double start = clock_seconds(), *work = preconditioner->work;
    size_t shared = (size_t)preconditioner->system->layout->shared;
    size_t reduced = (size_t)preconditioner->system->layout->reduced;
    memcpy(work, b, sizeof(double) * reduced);
    halo_drop_copies(preconditioner->system->layout, work);
    memset(work + reduced, 0, sizeof(double) * (size_t)preconditioner->pins.count);
    sweep_blocks(preconditioner);
    dense_solve(preconditioner->border, preconditioner->schur, preconditioner->pivots, 1,
                work + shared);
    memcpy(x, work, sizeof(double) * reduced);
    for (size_t j = 0; j < (size_t)preconditioner->border; j++) {
        const double *response = preconditioner->response + j * shared, z = work[shared + j];
#pragma omp simd
        for (size_t i = 0; i < shared; i++)
            x[i] -= z * response[i];
    }
    constraints_clear(preconditioner->system->constraints, x);
    preconditioner->system->seconds[PHASE_PRECONDITION] += clock_seconds() - start;
}

/* The weights are rough nanoseconds on one core. */
double preconditioner_price(const Preconditioner *preconditioner)
{
    double iteration = 1, renewal = 0;
    EACH (integral, preconditioner->system->integrals) {
        const Patch *patch = (*integral)->patch;
        const Kernel *kernel = (*integral)->integrand->stages[STAGE_PRODUCT]->kernel;
        double product = (double)patch->elements.count * patch->rules[0].count *
                         (0.1 * kernel_operations(kernel) + 0.8 * patch->reduced);
        iteration += product;
        renewal += 0.6 * patch->reduced * product;
    }
    for (Block group = 0; group < BLOCK_COUNT; group++) {
        const Factor *factor = preconditioner->blocks[group].factor;
        iteration += factor ? 0.5 * factor_entries(factor) : 0;
        renewal += factor ? 0.05 * factor_operations(factor) + 8 * factor_entries(factor) : 0;
        const DiagonalBlock *block = &preconditioner->blocks[group];
        double entries =
            block->uses_petsc ? block->diagonal.matrix.starts[block->unknowns.count] : 0;
        iteration += 8 * entries;
        renewal += 200 * entries;
    }
    return ranks_sum(renewal) / ranks_sum(iteration);
}
