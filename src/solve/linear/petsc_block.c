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

const char *const block_names[] = {"electrics", "tension", "mechanics", "general", "whole"};

struct PetscBlock {
    Scope *scope;
    const Backend *backend;
    BackendMatrix matrix;
    BackendSolver *solver;
    PetscOptions unchecked;
};

static SpaceList spaces_of(Scope *scope, const Layout *layout, int block)
{
    SpaceList spaces = {0};
    EACH (space, layout->spaces)
        if (space->field->kind < FIELD_SCALAR &&
            (block == BLOCK_WHOLE || block == (int)space->field->block))
            PUSH(scope, spaces, space);
    return spaces;
}

/* Of the owned nodes, in the order of their unknowns. */
static const double *positions_of(Scope *scope, const Layout *layout, const Space *space)
{
    int width = space->field->components, next = 0;
    double *positions = NEW(scope, double, space->count);
    for (int node = 0; node < space->mesh->nodes.count; node++)
        for (int axis = 0; axis < width && space->numbers[node] >= 0; axis++)
            positions[width * space->numbers[node] + axis] =
                space->mesh->nodes.items[node].at[axis];
    for (int i = 0; i < space->count; i++)
        if (!halo_is_copy(layout, space->first + i))
            positions[next++] = positions[i];
    return positions;
}

static void describe_fields(Scope *scope, const Layout *layout, SpaceList spaces,
                            BackendMatrix *matrix)
{
    BackendField *described = NEW(scope, BackendField, spaces.count);
    matrix->fields = described;
    matrix->field_count = spaces.count;
    EACH (item, spaces) {
        const Space *space = *item;
        *described = (BackendField){petsc_field_name(scope, spaces, (int)(item - spaces.items)),
                                    .components = space->field->components};
        for (int i = 0; i < space->count; i++)
            described->count += !halo_is_copy(layout, space->first + i);
        if (has_rigid_modes(space->field))
            described->positions = positions_of(scope, layout, space);
        described++;
    }
}

/* What another rank adds to a row may fall inside its owner's columns or outside. */
static void number_rows(Scope *scope, const Layout *layout, IntList unknowns, BackendMatrix *matrix)
{
    double owned = 0;
    EACH (unknown, unknowns)
        owned += !halo_is_copy(layout, *unknown);
    double next = matrix->divided ? ranks_sum_before(owned) : 0, total = owned;
    layout_add(layout, &total, 1);
    if (total > INT_MAX)
        fail(scope, MC_BAD_INPUT, "the block '%s' has over %d unknowns; use a coarser mesh",
             matrix->name, INT_MAX);
    Scope *temporary = scope_child(scope);
    double *numbers = NEW(temporary, double, layout->reduced);
    double *inside = NEW(temporary, double, layout->reduced);
    double *outside = NEW(temporary, double, layout->reduced);
    for (int j = 0; j < unknowns.count; j++) {
        int row = unknowns.items[j];
        bool own = !halo_is_copy(layout, row);
        numbers[row] = own ? next++ : 0;
        for (int k = matrix->starts[j]; k < matrix->starts[j + 1]; k++) {
            bool own_column = !halo_is_copy(layout, unknowns.items[matrix->rows[k]]);
            inside[row] += !own || own_column;
            outside[row] += !own || !own_column;
        }
    }
    halo_add(layout, numbers);
    halo_add(layout, inside);
    halo_add(layout, outside);
    IntList global = {0}, near = {0}, far = {0};
    EACH (row, unknowns) {
        PUSH(scope, global, (int)numbers[*row]);
        if (halo_is_copy(layout, *row))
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

PetscBlock *petsc_block_new(Scope *scope, const Layout *layout, int block, IntList unknowns,
                            const SparseMatrix *matrix, bool multigrid, PetscOptions options)
{
    SpaceList spaces = spaces_of(scope, layout, block);
    PetscBlock *made = NEW(scope, PetscBlock, 1);
    *made = (PetscBlock){scope,
                         backend_load(scope),
                         {block_names[block], layout->partition, matrix->size, matrix->starts,
                          matrix->rows, matrix->values,
                          .defaults = petsc_defaults(scope, spaces, multigrid),
                          .options = options.text ? options.text : ""},
                         .unchecked = options};
    describe_fields(scope, layout, spaces, &made->matrix);
    number_rows(scope, layout, unknowns, &made->matrix);
    ranks_agree();
    const char *error = made->backend->solver_new(&made->matrix, &made->solver);
    if (made->solver)
        scope_own(scope, made->solver, made->backend->solver_free);
    check(made, error);
    return made;
}

bool petsc_block_update(PetscBlock *block)
{
    bool regular;
    ranks_agree();
    check(block, block->backend->solver_update(block->solver, &regular));
    return regular;
}

/* PETSc has read all that it will by the end of the first solve. */
static void warn_of_unused_options(PetscBlock *block)
{
    char *rest = text_format(block->scope, "%s", block->unchecked.text);
    for (const char *word; (word = strsep(&rest, " "));)
        if (word[0] == '-' && isalpha((unsigned char)word[1]) &&
            !block->backend->solver_knows(block->solver, word))
            tell(block->scope, MC_WARNING, "%s: PETSc has no use for '%s' here; check its spelling",
                 place_text(block->scope, block->unchecked.place), word);
    block->unchecked.text = NULL;
}

void petsc_block_solve(PetscBlock *block, double *x)
{
    ranks_agree();
    check(block, block->backend->solver_apply(block->solver, x));
    if (block->unchecked.text)
        warn_of_unused_options(block);
}

/* A body with N vertices, B of them outside, is about 3 N / B vertices thick, so a cut through it
 * meets sqrt(3 N^2 / B) of them. Nested dissection leaves a row about half as many entries as a cut
 * has unknowns, and in a plane about 6 log2(N) for each at a vertex. */
double block_fill(const Layout *layout, int block)
{
    const Mesh *mesh = layout->problem->mesh;
    double unknowns = 0, outside = 0;
    EACH (space, layout->spaces)
        if (space->field->kind < FIELD_SCALAR &&
            (block == BLOCK_WHOLE || block == (int)space->field->block))
            unknowns += (double)space->total;
    if (mesh->dimension < 3)
        return unknowns * unknowns / mesh->cells.count *
               (mesh->dimension == 2 ? 6 * log2(mesh->cells.count) : 2);
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        Shape shape = mesh->cells.items[cell].shape;
        for (int side = 0; side < shape_side_count(shape); side++)
            if (mesh->neighbours[cell][side].cell < 0)
                outside += shape_node_count(shape_of_side(shape, side), 1) / 2.0 - 1;
    }
    return unknowns * unknowns * sqrt(3 / outside) / 2;
}
