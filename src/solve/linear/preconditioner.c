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
static const double MAX_FILL = 4e8, MAX_FOR_MUMPS = 4e7;

/* Some columns of the assembled matrix, and where each entry comes from. */
typedef struct {
    SparseMatrix matrix;
    int *sources;
} Extract;

typedef struct {
    IntList dofs;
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
    int dof; /* on one rank, and -1 on the others */
    double stiffness;
} Pin;

struct Preconditioner {
    System *system;
    Assembly *assembly;
    PreconditionerKind kind;
    PetscOptionsList options;
    int *block_of, *numbers; /* [shared unknown]: its block, and its number there */
    DiagonalBlock *blocks;
    int block_count;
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
    return preconditioner->kind <= SPLIT_FOR_MULTIGRID;
}

static const Block *declared_block(const Preconditioner *preconditioner, int number)
{
    return is_split(preconditioner) ? preconditioner->system->problem->blocks.items[number] : NULL;
}

static int block_of_space(const Preconditioner *preconditioner, const Space *space)
{
    return is_split(preconditioner) ? space->field->block->number : 0;
}

static void sort_into_blocks(Scope *scope, Preconditioner *preconditioner)
{
    const DofMap *dofmap = preconditioner->system->dofmap;
    for (int block = 0; block < preconditioner->block_count; block++)
        preconditioner->blocks[block].definite = is_split(preconditioner);
    EACH (space, dofmap->spaces) {
        if (space->field->kind >= FIELD_SCALAR)
            continue;
        int number = block_of_space(preconditioner, space);
        DiagonalBlock *block = &preconditioner->blocks[number];
        block->exists |= space->total > 0;
        block->definite &= space->field->diagonal == DIAGONAL_DEFINITE;
        for (int dof = space->first; dof < space->first + space->count; dof++) {
            preconditioner->block_of[dof] = number;
            preconditioner->numbers[dof] = block->dofs.count;
            PUSH(scope, block->dofs, dof);
        }
    }
    EACH (integrand, preconditioner->system->integrands)
        for (int c = 0; c < (*integrand)->variables.count; c++) {
            const Space *space = (*integrand)->variables.items[c].space;
            if (space->field->kind < FIELD_SCALAR && (*integrand)->takes_rate[c])
                preconditioner->blocks[block_of_space(preconditioner, space)].takes_rate = true;
        }
}

Preconditioner *preconditioner_new(Scope *scope, System *system, PreconditionerKind kind,
                                   PetscOptionsList options)
{
    const DofMap *dofmap = system->dofmap;
    Preconditioner *preconditioner = NEW(scope, Preconditioner, 1);
    *preconditioner =
        (Preconditioner){.scope = scope,
                         .system = system,
                         .kind = kind,
                         .options = options,
                         .blocks = NEW(scope, DiagonalBlock, system->problem->blocks.count),
                         .block_count = system->problem->blocks.count,
                         .block_of = NEW(scope, int, dofmap->global),
                         .numbers = NEW(scope, int, dofmap->global)};
    sort_into_blocks(scope, preconditioner);
    preconditioner->assembly = assembly_new(scope, system, preconditioner->block_of);
    EACH (mean, system->problem->mean_constraints) {
        int cell = cells_first(system->problem->mesh, mean->cells);
        int dof = dofmap_owns(dofmap, cell)
                      ? space_dof(dofmap, dofmap_space(dofmap, mean->field), cell, 0, 0)
                      : -1;
        if (!comm_any(dof >= dofmap->global)) /* a tie keeps the block regular by itself */
            PUSH(scope, preconditioner->pins, (Pin){.dof = dof});
    }
    size_t border =
        (size_t)dofmap->condensed - (size_t)dofmap->global + (size_t)preconditioner->pins.count;
    preconditioner->border = (int)border;
    preconditioner->response = NEW(scope, double, border *(size_t)dofmap->global);
    preconditioner->schur = NEW(scope, double, border *border);
    preconditioner->pivots = NEW(scope, int, border);
    preconditioner->work = NEW(scope, double, (size_t)dofmap->global + border);
    return preconditioner;
}

static Extract extract(const Preconditioner *preconditioner, const SparseMatrix *whole, int number,
                       bool diagonal)
{
    Scope *scope = preconditioner->scope;
    IntList columns = preconditioner->blocks[number].dofs, rows = {0}, sources = {0};
    int *starts = NEW(scope, int, columns.count + 1);
    for (int j = 0; j < columns.count; j++) {
        for (int k = whole->starts[columns.items[j]]; k < whole->starts[columns.items[j] + 1];
             k++) {
            int row = whole->rows[k];
            bool inside = row < preconditioner->system->dofmap->global &&
                          preconditioner->block_of[row] == number;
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

static void set_up_block(Preconditioner *preconditioner, const SparseMatrix *whole, int number)
{
    DiagonalBlock *block = &preconditioner->blocks[number];
    block->diagonal = extract(preconditioner, whole, number, true);
    block->below = extract(preconditioner, whole, number, false);
    block->work = NEW(preconditioner->scope, double, block->dofs.count);
    const DofMap *dofmap = preconditioner->system->dofmap;
    block->is_large = preconditioner->kind == SPLIT_AS_NEEDED &&
                      block_fill(dofmap, declared_block(preconditioner, number)) >
                          (dofmap->partition ? MAX_FOR_MUMPS : MAX_FILL);
}

/* The mass may dominate a large block for some lengths of the step and not for others. */
static bool update_block(Preconditioner *preconditioner, int number)
{
    const DofMap *dofmap = preconditioner->system->dofmap;
    DiagonalBlock *block = &preconditioner->blocks[number];
    const SparseMatrix *matrix = &block->diagonal.matrix;
    block->multigrid = preconditioner->kind == SPLIT_FOR_MULTIGRID ||
                       (block->is_large && (dofmap->partition || !ic0_suffices(matrix)));
    block->uses_petsc = block->multigrid || dofmap->partition;

    if (block->uses_petsc && !block->petsc)
        block->petsc =
            petsc_block_new(preconditioner->scope, dofmap, declared_block(preconditioner, number),
                            block->dofs, matrix, block->multigrid, preconditioner->options);
    if (!block->uses_petsc && !block->factor)
        block->factor = factor_new(preconditioner->scope, matrix,
                                   preconditioner->kind == WHOLE_KLU ? FACTOR_KLU
                                   : block->definite                 ? FACTOR_DEFINITE
                                   : is_split(preconditioner)        ? FACTOR_SYMMETRIC
                                                                     : FACTOR_UMFPACK);
    return !comm_any(block->uses_petsc ? !petsc_block_update(block->petsc)
                                       : !factor_update(block->factor));
}

static bool factorise_block(Preconditioner *preconditioner, const SparseMatrix *whole, int number,
                            const double *scales, const double *row_sizes)
{
    DiagonalBlock *block = &preconditioner->blocks[number];
    SparseMatrix *matrix = &block->diagonal.matrix;
    refill(&block->diagonal, whole);
    EACH (pin, preconditioner->pins) {
        if (pin->dof < 0 || preconditioner->block_of[pin->dof] != number)
            continue;
        int column = preconditioner->numbers[pin->dof], k = matrix->starts[column];
        while (matrix->rows[k] != column)
            k++;
        pin->stiffness = row_sizes[pin->dof] / scales[pin->dof];
        matrix->values[k] += pin->stiffness;
    }
    block->factorised = update_block(preconditioner, number);
    return block->factorised;
}

/* Solves for the shared part of the work vector, and takes its effect from the border's part. Each
 * rank brings its part of a sum, and gets all of the result. */
static void sweep_blocks(Preconditioner *preconditioner)
{
    double *work = preconditioner->work;
    for (int number = 0; number < preconditioner->block_count; number++) {
        const DiagonalBlock *block = &preconditioner->blocks[number];
        const SparseMatrix *below = &block->below.matrix;
        if (!block->exists)
            continue;
        for (int j = 0; j < block->dofs.count; j++)
            block->work[j] = work[block->dofs.items[j]];
        if (block->uses_petsc)
            petsc_block_solve(block->petsc, block->work);
        else
            factor_solve(block->factor, block->work);
        for (int j = 0; j < block->dofs.count; j++) {
            double x = work[block->dofs.items[j]] = block->work[j];
            for (int k = below->starts[j]; k < below->starts[j + 1]; k++)
                work[below->rows[k]] -= below->values[k] * x;
        }
    }
    const DofMap *dofmap = preconditioner->system->dofmap;
    for (int pin = 0; pin < preconditioner->pins.count; pin++)
        if (preconditioner->pins.items[pin].dof >= 0)
            work[dofmap->condensed + pin] -= work[preconditioner->pins.items[pin].dof];
    if (preconditioner->border)
        dofmap_add(dofmap, work + dofmap->global, (size_t)preconditioner->border);
}

static bool factorise_border(Preconditioner *preconditioner, const SparseMatrix *whole)
{
    size_t global = (size_t)preconditioner->system->dofmap->global;
    size_t border = (size_t)preconditioner->border;
    double *work = preconditioner->work;
    for (size_t j = 0; j < border; j++) {
        int column = (int)(global + j);
        memset(work, 0, sizeof(double) * (global + border));
        if (column < whole->size) {
            for (int k = whole->starts[column]; k < whole->starts[column + 1]; k++)
                work[whole->rows[k]] = whole->values[k];
        } else if (preconditioner->pins.items[column - whole->size].dof >= 0) {
            Pin pin = preconditioner->pins.items[column - whole->size];
            work[pin.dof] = -pin.stiffness;
            work[column] = -1;
        }
        sweep_blocks(preconditioner);
        memcpy(preconditioner->response + j * global, work, sizeof(double) * global);
        memcpy(preconditioner->schur + j * border, work + global, sizeof(double) * border);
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

bool preconditioner_update(Preconditioner *preconditioner, bool every_block, const double *scales,
                           double *row_sizes)
{
    const SparseMatrix *whole = assembly_update(preconditioner->assembly);
    double start = clock_seconds();
    measure_rows(whole, scales, row_sizes);
    halo_add(preconditioner->system->dofmap, row_sizes);
    assembly_stiffen(preconditioner->assembly, scales, row_sizes);
    bool regular = true;
    for (int row = 0; row < whole->size; row++)
        regular &= isfinite(row_sizes[row]) != 0;
    regular = !comm_any(!regular);
    for (int number = 0; number < preconditioner->block_count && regular; number++) {
        DiagonalBlock *block = &preconditioner->blocks[number];
        if (!block->exists)
            continue;
        if (!block->work)
            set_up_block(preconditioner, whole, number);
        refill(&block->below, whole);
        if (every_block || block->takes_rate || !block->factorised)
            regular = factorise_block(preconditioner, whole, number, scales, row_sizes);
    }
    regular = regular && factorise_border(preconditioner, whole);
    preconditioner->system->seconds[PHASE_FACTORISE] += clock_seconds() - start;
    return regular;
}

bool preconditioner_has_multigrid(const Preconditioner *preconditioner)
{
    bool found = false;
    for (int number = 0; number < preconditioner->block_count; number++)
        found |= preconditioner->blocks[number].multigrid;
    return found;
}

void preconditioner_apply(Preconditioner *preconditioner, const double *b, double *x)
{
    double start = clock_seconds(), *work = preconditioner->work;
    size_t global = (size_t)preconditioner->system->dofmap->global;
    size_t condensed = (size_t)preconditioner->system->dofmap->condensed;
    memcpy(work, b, sizeof(double) * condensed);
    halo_zero_ghosts(preconditioner->system->dofmap, work);
    memset(work + condensed, 0, sizeof(double) * (size_t)preconditioner->pins.count);
    sweep_blocks(preconditioner);
    dense_solve(preconditioner->border, preconditioner->schur, preconditioner->pivots, 1,
                work + global);
    memcpy(x, work, sizeof(double) * condensed);
    for (size_t j = 0; j < (size_t)preconditioner->border; j++) {
        const double *response = preconditioner->response + j * global, z = work[global + j];
#pragma omp simd
        for (size_t i = 0; i < global; i++)
            x[i] -= z * response[i];
    }
    constraints_clear(preconditioner->system->constraints, x);
    preconditioner->system->seconds[PHASE_PRECONDITION] += clock_seconds() - start;
}

/* The weights are rough nanoseconds on one core. */
double preconditioner_setup_cost(const Preconditioner *preconditioner)
{
    double iteration = 1, setup = 0;
    EACH (integral, preconditioner->system->integrals) {
        const ElementGroup *group = (*integral)->group;
        const Kernel *kernel = (*integral)->integrand->qfunctions[QFUNCTION_PRODUCT]->kernel;
        double product = (double)group->elements.count * group->rules[0].count *
                         (0.1 * kernel_operations(kernel) + 0.8 * group->condensed);
        iteration += product;
        setup += 0.6 * group->condensed * product;
    }
    for (int number = 0; number < preconditioner->block_count; number++) {
        const Factor *factor = preconditioner->blocks[number].factor;
        iteration += factor ? 0.5 * factor_entries(factor) : 0;
        setup += factor ? 0.05 * factor_operations(factor) + 8 * factor_entries(factor) : 0;
        const DiagonalBlock *block = &preconditioner->blocks[number];
        double entries = block->uses_petsc ? block->diagonal.matrix.starts[block->dofs.count] : 0;
        iteration += 8 * entries;
        setup += 200 * entries;
    }
    return comm_sum(setup) / comm_sum(iteration);
}
