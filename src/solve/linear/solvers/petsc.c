/* A block solved by PETSc, through the plugin: by multigrid, or by the factors of MUMPS. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/memory.h"
#include "base/plugin.h"
#include "base/text.h"
#include "fem/space/halo.h"
#include "solve/linear/block_solver.h"
#include "solve/linear/solvers/petsc_defaults.h"

typedef struct {
    BlockSolver interface;
    Scope *scope;
    const Plugin *plugin;
    PluginMatrix matrix;
    PluginSolver *solver;
    PetscOptions unchecked; /* the user's, until the first solve has succeeded with them */
} PetscBlock;

/* The coordinates of the owned nodes, in the order of their dofs. */
static const double *positions_of(Scope *scope, const DofMap *dofmap, const Space *space)
{
    int width = space->field->components, next = 0;
    double *positions = NEW(scope, double, space->count);
    for (int node = 0; node < space->mesh->nodes.count; node++) {
        if (space->numbers[node] < 0)
            continue;
        for (int axis = 0; axis < width; axis++)
            positions[width * space->numbers[node] + axis] =
                space->mesh->nodes.items[node].at[axis];
    }
    for (int i = 0; i < space->count; i++)
        if (!halo_is_ghost(dofmap, space->first + i))
            positions[next++] = positions[i];
    return positions;
}

static void describe_fields(Scope *scope, const DofMap *dofmap, SpaceList spaces,
                            PluginMatrix *matrix)
{
    PluginField *described = NEW(scope, PluginField, spaces.count);
    matrix->fields = described;
    matrix->field_count = spaces.count;
    EACH (item, spaces) {
        const Space *space = *item;
        *described = (PluginField){petsc_field_name(scope, spaces, (int)(item - spaces.items)),
                                   .components = space->field->components};
        for (int i = 0; i < space->count; i++)
            described->count += !halo_is_ghost(dofmap, space->first + i);
        if (has_rigid_modes(space->field))
            described->positions = positions_of(scope, dofmap, space);
        described++;
    }
}

/* Numbers the dofs across the ranks, and bounds the entries of each row for PETSc's preallocation.
 * An entry that another rank adds may be in the owner's columns or not, so it counts as both. */
static void number_rows(Scope *scope, const DofMap *dofmap, IntList dofs, PluginMatrix *matrix)
{
    double owned = 0;
    EACH (dof, dofs)
        owned += !halo_is_ghost(dofmap, *dof);
    double next = matrix->distributed ? comm_sum_before(owned) : 0, total = owned;
    dofmap_add(dofmap, &total, 1);
    if (total > INT_MAX)
        fail(scope, MC_BAD_INPUT, "the block '%s' has over %d unknowns; use a coarser mesh",
             matrix->name, INT_MAX);
    Scope *temporary = scope_child(scope);
    double *numbers = NEW(temporary, double, dofmap->condensed);
    double *inside = NEW(temporary, double, dofmap->condensed);
    double *outside = NEW(temporary, double, dofmap->condensed);
    for (int j = 0; j < dofs.count; j++) {
        int row = dofs.items[j];
        bool own = !halo_is_ghost(dofmap, row);
        numbers[row] = own ? next++ : 0;
        for (int k = matrix->starts[j]; k < matrix->starts[j + 1]; k++) {
            bool own_column = !halo_is_ghost(dofmap, dofs.items[matrix->rows[k]]);
            inside[row] += !own || own_column;
            outside[row] += !own || !own_column;
        }
    }
    halo_add(dofmap, numbers);
    halo_add(dofmap, inside);
    halo_add(dofmap, outside);
    IntList global = {0}, near = {0}, far = {0};
    EACH (row, dofs) {
        PUSH(scope, global, (int)numbers[*row]);
        if (halo_is_ghost(dofmap, *row))
            continue;
        PUSH(scope, near, (int)fmin(inside[*row], owned));
        PUSH(scope, far, (int)fmin(outside[*row], total - owned));
    }
    matrix->numbers = global.items;
    matrix->inside = near.items;
    matrix->outside = far.items;
    scope_free(temporary);
}

static void check(const PetscBlock *block, const char *error)
{
    if (error && block->unchecked.text)
        reject(block->scope, block->unchecked.place, "PETSc fails with these options: %s", error);
    if (error)
        fail(block->scope, MC_FAILED,
             "PETSc fails on the block '%s': %s; try another solver.linear, or options under "
             "solver.petsc",
             block->matrix.name, error);
}

static bool update(BlockSolver *solver)
{
    PetscBlock *block = (PetscBlock *)solver;
    bool regular;
    comm_check_errors();
    check(block, block->plugin->solver_update(block->solver, &regular));
    return regular;
}

/* PETSc has read all that it will by the end of the first solve. */
static void warn_of_unused_options(PetscBlock *block)
{
    char *rest = text_format(block->scope, "%s", block->unchecked.text);
    for (const char *word; (word = strsep(&rest, " "));)
        if (word[0] == '-' && isalpha((unsigned char)word[1]) &&
            !block->plugin->solver_knows(block->solver, word))
            tell(block->scope, MC_WARNING, "%s: PETSc has no use for '%s' here; check its spelling",
                 place_text(block->scope, block->unchecked.place), word);
    block->unchecked.text = NULL;
}

static void solve(BlockSolver *solver, double *x)
{
    PetscBlock *block = (PetscBlock *)solver;
    comm_check_errors();
    check(block, block->plugin->solver_apply(block->solver, x));
    if (block->unchecked.text)
        warn_of_unused_options(block);
}

static SolverCost cost(const BlockSolver *solver)
{
    const PluginMatrix *matrix = &((const PetscBlock *)solver)->matrix;
    double entries = matrix->starts[matrix->size];
    return (SolverCost){.setup = COST_PETSC_ENTRY_SETUP * entries,
                        .solve = COST_PETSC_ENTRY_SOLVE * entries};
}

BlockSolver *petsc_solver(DiagonalBlock *block, bool multigrid, PetscOptionsList options)
{
    Scope *scope = block->scope;
    PetscOptions own = {0};
    EACH (given, options)
        if (text_equal(given->block, block->name))
            own = *given;
    PetscBlock *made = NEW(scope, PetscBlock, 1);
    *made = (PetscBlock){.interface = {update, solve, cost},
                         .scope = scope,
                         .plugin = plugin_load(scope),
                         .unchecked = own};
    made->matrix = (PluginMatrix){.name = block->name,
                                  .distributed = block->distributed,
                                  .size = block->matrix.size,
                                  .starts = block->matrix.starts,
                                  .rows = block->matrix.rows,
                                  .values = block->matrix.values,
                                  .defaults = petsc_defaults(block, multigrid),
                                  .options = own.text ? own.text : ""};
    memory_reserve_for_blas(scope, 1);
    describe_fields(scope, block->dofmap, block->spaces, &made->matrix);
    number_rows(scope, block->dofmap, block->dofs, &made->matrix);
    comm_check_errors();
    const char *error = made->plugin->solver_new(&made->matrix, &made->solver);
    if (made->solver)
        scope_own(scope, made->solver, made->plugin->solver_free);
    check(made, error);
    return &made->interface;
}
