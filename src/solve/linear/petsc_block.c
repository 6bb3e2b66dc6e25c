#include "solve/linear/petsc_block.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/comm.h"
#include "base/plugin.h"
#include "base/text.h"
#include "fem/space/halo.h"
#include "solve/linear/petsc_defaults.h"

struct PetscBlock {
    Scope *scope;
    const Plugin *plugin;
    PluginMatrix matrix;
    PluginSolver *solver;
    PetscOptions unchecked;
};

static SpaceList spaces_of(Scope *scope, const DofMap *dofmap, const Block *block)
{
    SpaceList spaces = {0};
    EACH (space, dofmap->spaces)
        if (space->field->kind < FIELD_SCALAR && (!block || block == space->field->block))
            PUSH(scope, spaces, space);
    return spaces;
}

/* Of the owned nodes, in the order of their unknowns. */
static const double *positions_of(Scope *scope, const DofMap *dofmap, const Space *space)
{
    int width = space->field->components, next = 0;
    double *positions = NEW(scope, double, space->count);
    for (int node = 0; node < space->mesh->nodes.count; node++)
        for (int axis = 0; axis < width && space->numbers[node] >= 0; axis++)
            positions[width * space->numbers[node] + axis] =
                space->mesh->nodes.items[node].at[axis];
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

/* What another rank adds to a row may fall inside its owner's columns or outside. */
static void number_rows(Scope *scope, const DofMap *dofmap, IntList dofs, PluginMatrix *matrix)
{
    double owned = 0;
    EACH (dof, dofs)
        owned += !halo_is_ghost(dofmap, *dof);
    double next = matrix->divided ? comm_sum_before(owned) : 0, total = owned;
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

PetscBlock *petsc_block_new(Scope *scope, const DofMap *dofmap, const Block *block, IntList dofs,
                            const SparseMatrix *matrix, bool multigrid, PetscOptionsList options)
{
    SpaceList spaces = spaces_of(scope, dofmap, block);
    const char *name = block ? block->name : "whole";
    PetscOptions own = {0};
    EACH (given, options)
        if (text_equal(given->block, name))
            own = *given;
    PetscBlock *made = NEW(scope, PetscBlock, 1);
    *made = (PetscBlock){scope,
                         plugin_load(scope),
                         {name, dofmap->partition, matrix->size, matrix->starts, matrix->rows,
                          matrix->values, .defaults = petsc_defaults(scope, spaces, multigrid),
                          .options = own.text ? own.text : ""},
                         .unchecked = own};
    describe_fields(scope, dofmap, spaces, &made->matrix);
    number_rows(scope, dofmap, dofs, &made->matrix);
    comm_check_errors();
    const char *error = made->plugin->solver_new(&made->matrix, &made->solver);
    if (made->solver)
        scope_own(scope, made->solver, made->plugin->solver_free);
    check(made, error);
    return made;
}

bool petsc_block_update(PetscBlock *block)
{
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

void petsc_block_solve(PetscBlock *block, double *x)
{
    comm_check_errors();
    check(block, block->plugin->solver_apply(block->solver, x));
    if (block->unchecked.text)
        warn_of_unused_options(block);
}

/* A body with N vertices, B of them outside, is about 3 N / B vertices thick, so a cut through it
 * meets sqrt(3 N^2 / B) of them. Nested dissection leaves a row about half as many entries as a cut
 * has unknowns, and in a plane about 6 log2(N) for each at a vertex. */
double block_fill(const DofMap *dofmap, const Block *block)
{
    const Mesh *mesh = dofmap->problem->mesh;
    double dofs = 0, outside = 0;
    EACH (space, dofmap->spaces)
        if (space->field->kind < FIELD_SCALAR && (!block || block == space->field->block))
            dofs += (double)space->total;
    if (mesh->dimension < 3)
        return dofs * dofs / mesh->cells.count *
               (mesh->dimension == 2 ? 6 * log2(mesh->cells.count) : 2);
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        Shape shape = mesh->cells.items[cell].shape;
        for (int side = 0; side < shape_side_count(shape); side++)
            if (mesh->neighbours[cell][side].cell < 0)
                outside += shape_node_count(shape_of_side(shape, side), 1) / 2.0 - 1;
    }
    return dofs * dofs * sqrt(3 / outside) / 2;
}
