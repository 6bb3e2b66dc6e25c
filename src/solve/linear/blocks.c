#include "solve/linear/blocks.h"

#include <stdint.h>
#include <string.h>

#include "base/comm.h"

/* A block's columns of the assembled matrix, and what solves with them. */
typedef struct {
    DiagonalBlock diagonal; /* in the block's own numbering */
    SparseMatrix below;     /* its rows are numbered as in the system */
    /* For each entry of those two, its index in the assembled matrix. */
    const int *diagonal_sources, *below_sources;
    bool has_rate; /* so that it depends on the shift */
    bool wants_multigrid;
    uint64_t hash;                      /* of the values that were factorised */
    bool is_constant;                   /* they were the same at the latest update */
    BlockSolver *solvers[SOLVER_KINDS]; /* each is made when it is first tried */
    BlockSolver *current;               /* NULL until one has succeeded */
    double *work;                       /* NULL if its dofs are consecutive */
} BlockColumn;

struct Blocks {
    Scope *scope;
    const DofMap *dofmap;
    LinearChoice choice;
    LIST(BlockColumn) columns;      /* of the blocks that have dofs on some rank */
    int *block_of, *index_in_block; /* [assembled dof] */
};

static bool is_among(Variable variable, SpaceList spaces)
{
    EACH (space, spaces)
        if (variable_field(variable) == (*space)->field)
            return true;
    return false;
}

static bool has_rate(const System *system, SpaceList spaces)
{
    EACH (integrand, system->integrands)
        for (int v = 0; v < (*integrand)->variables.count; v++)
            if ((*integrand)->takes_rate[v] && is_among((*integrand)->variables.items[v], spaces))
                return true;
    EACH (integral, system->assembled) {
        const LinearTerms *linear = assembled_terms(*integral);
        EACH (term, linear->terms)
            if (term->order && is_among(linear->variables.items[term->row], spaces))
                return true;
    }
    return false;
}

static void add_column(Blocks *blocks, const System *system, DiagonalBlock block)
{
    if (block.total_dofs == 0)
        return;
    EACH (space, block.spaces)
        for (int dof = (*space)->first; dof < (*space)->first + (*space)->count; dof++) {
            blocks->block_of[dof] = blocks->columns.count;
            blocks->index_in_block[dof] = block.dofs.count;
            PUSH(blocks->scope, block.dofs, dof);
        }
    const Space *last = block.spaces.items[block.spaces.count - 1];
    bool is_consecutive =
        last->first + last->count - block.spaces.items[0]->first == block.dofs.count;
    PUSH(blocks->scope, blocks->columns,
         (BlockColumn){.diagonal = block,
                       .has_rate = has_rate(system, block.spaces),
                       .work =
                           is_consecutive ? NULL : NEW(blocks->scope, double, block.dofs.count)});
}

static void add_block(Blocks *blocks, const System *system, const Block *declared)
{
    DiagonalBlock block = diagonal_block_of(blocks->scope, blocks->dofmap, declared);
    if (!choice_splits(blocks->choice, &block)) {
        add_column(blocks, system, block);
        return;
    }
    EACH (space, block.spaces)
        add_column(blocks, system, diagonal_block_part(&block, *space));
}

Blocks *blocks_new(Scope *scope, const System *system, LinearChoice choice)
{
    Blocks *blocks = NEW(scope, Blocks, 1);
    *blocks = (Blocks){.scope = scope,
                       .dofmap = system->dofmap,
                       .choice = choice,
                       .block_of = NEW(scope, int, system->dofmap->global),
                       .index_in_block = NEW(scope, int, system->dofmap->global)};
    if (choice_is_direct(choice))
        add_block(blocks, system, NULL);
    else
        EACH (declared, system->problem->blocks)
            add_block(blocks, system, *declared);
    return blocks;
}

const int *blocks_of_dofs(const Blocks *blocks)
{
    return blocks->block_of;
}

/* Copies the pattern of a block's columns: the rows of the block itself, or all the others. A
 * block that is the whole matrix shares its values too. */
static const int *extract(const Blocks *blocks, const SparseMatrix *whole, int number,
                          bool diagonal, SparseMatrix *part)
{
    Scope *scope = blocks->scope;
    IntList dofs = blocks->columns.items[number].diagonal.dofs, rows = {0}, sources = {0};
    if (diagonal && dofs.count == whole->size) {
        *part = *whole;
        return NULL;
    }
    int *starts = NEW(scope, int, dofs.count + 1);
    for (int j = 0; j < dofs.count; j++) {
        int column = dofs.items[j];
        for (int k = whole->starts[column]; k < whole->starts[column + 1]; k++) {
            int row = whole->rows[k];
            bool inside = row < blocks->dofmap->global && blocks->block_of[row] == number;
            if (inside == diagonal) {
                PUSH(scope, rows, inside ? blocks->index_in_block[row] : row);
                PUSH(scope, sources, k);
            }
        }
        starts[j + 1] = rows.count;
    }
    *part = (SparseMatrix){.size = dofs.count,
                           .starts = starts,
                           .rows = rows.items,
                           .values = NEW(scope, double, rows.count)};
    return sources.items;
}

static void copy_values(SparseMatrix *part, const int *sources, const SparseMatrix *whole)
{
    if (!sources) /* it has no entries of its own */
        return;
    for (int k = 0; k < part->starts[part->size]; k++)
        part->values[k] = whole->values[sources[k]];
}

static uint64_t hash_of(const SparseMatrix *part, const int *sources, const SparseMatrix *whole)
{
    uint64_t hash = 0;
    for (int k = 0; k < part->starts[part->size]; k++) {
        uint64_t bits;
        memcpy(&bits, &whole->values[sources ? sources[k] : k], sizeof bits);
        hash += (bits ^ bits >> 32) * (2 * (uint64_t)k + 1);
    }
    return hash;
}

static void add_pins(const Blocks *blocks, int number, const BlocksUpdate *update)
{
    const SparseMatrix *matrix = &blocks->columns.items[number].diagonal.matrix;
    EACH (pin, update->pins) {
        if (pin->dof < 0 || blocks->block_of[pin->dof] != number)
            continue;
        int column = blocks->index_in_block[pin->dof], k = matrix->starts[column];
        while (matrix->rows[k] != column)
            k++;
        pin->stiffness = update->row_sizes[pin->dof] / update->scales[pin->dof];
        matrix->values[k] += pin->stiffness;
    }
}

/* The first of the chosen solvers that accepts the block's values, or NULL. */
static BlockSolver *factorise(BlockColumn *column, LinearChoice choice)
{
    Candidates candidates = choose_solvers(choice, &column->diagonal);
    column->wants_multigrid = candidates.wants_multigrid;
    for (int i = 0; i < candidates.count; i++) {
        SolverKind kind = candidates.kinds[i];
        if (!column->solvers[kind])
            column->solvers[kind] = block_solver_new(kind, &column->diagonal, choice.options);
        BlockSolver *solver = column->solvers[kind];
        if (!comm_any(!solver->update(solver)))
            return solver;
    }
    return NULL;
}

bool blocks_update(Blocks *blocks, const BlocksUpdate *update)
{
    const SparseMatrix *whole = update->matrix;
    for (int number = 0; number < blocks->columns.count; number++) {
        BlockColumn *column = &blocks->columns.items[number];
        SparseMatrix *diagonal = &column->diagonal.matrix;
        if (!column->below.starts) {
            column->diagonal_sources = extract(blocks, whole, number, true, diagonal);
            column->below_sources = extract(blocks, whole, number, false, &column->below);
        }
        copy_values(&column->below, column->below_sources, whole);
        if (column->current && !column->has_rate && !update->every_block)
            continue;
        uint64_t hash = hash_of(diagonal, column->diagonal_sources, whole);
        column->is_constant = column->current && !comm_any(hash != column->hash);
        column->hash = hash;
        if (column->is_constant)
            continue;
        copy_values(diagonal, column->diagonal_sources, whole);
        add_pins(blocks, number, update);
        column->diagonal.symmetric.is_current = false;
        column->current = factorise(column, blocks->choice);
        if (!column->current)
            return false;
    }
    return true;
}

void blocks_sweep(const Blocks *blocks, double *x)
{
    EACH (column, blocks->columns) {
        IntList dofs = column->diagonal.dofs;
        const SparseMatrix *below = &column->below;
        double *own = column->work ? column->work : x + column->diagonal.spaces.items[0]->first;
        for (int j = 0; column->work && j < dofs.count; j++)
            own[j] = x[dofs.items[j]];
        column->current->solve(column->current, own);
        for (int j = 0; column->work && j < dofs.count; j++)
            x[dofs.items[j]] = own[j];
        for (int j = 0; below->rows && j < dofs.count; j++) {
            double solution = own[j];
            for (int k = below->starts[j]; k < below->starts[j + 1]; k++)
                x[below->rows[k]] -= below->values[k] * solution;
        }
    }
}

bool blocks_have_multigrid(const Blocks *blocks)
{
    EACH (column, blocks->columns)
        if (column->wants_multigrid)
            return true;
    return false;
}

bool blocks_are_mass_dominated(const Blocks *blocks)
{
    EACH (column, blocks->columns)
        if (column->current != column->solvers[SOLVER_IC0])
            return false;
    return true;
}

/* By Sylvester's law of inertia, each multiplier accounts for one negative pivot. */
bool blocks_are_definite(const Blocks *blocks, const Field *field)
{
    EACH (column, blocks->columns) {
        bool has_field = false;
        long multipliers = 0;
        EACH (space, column->diagonal.spaces) {
            has_field |= (*space)->field == field;
            multipliers += (*space)->field->diagonal == DIAGONAL_MULTIPLIER ? (*space)->total : 0;
        }
        if (has_field)
            return column->current->negative_pivots &&
                   column->current->negative_pivots(column->current) == multipliers;
    }
    return false;
}

SolverCost blocks_cost(const Blocks *blocks)
{
    SolverCost sum = {0};
    EACH (column, blocks->columns) {
        SolverCost cost = column->current->cost(column->current);
        sum.setup += column->is_constant ? 0 : cost.setup;
        sum.solve += cost.solve;
    }
    return sum;
}
