#include "solve/linear/diagonal_block.h"

#include <math.h>
#include <string.h>

#include "solve/tuning.h"

/* By Euler's formula, a closed surface has n/2 - 1 vertices for each face with n corners. */
static double count_surface_vertices(const Mesh *mesh)
{
    double count = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        Shape shape = mesh->cells.items[cell].shape;
        for (int side = 0; side < shape_side_count(shape); side++)
            if (mesh->neighbours[cell][side].cell < 0)
                count += shape_node_count(shape_of_side(shape, side), 1) / 2.0 - 1;
    }
    return count;
}

/* A body with N vertices, B of them on its surface, is about 3 N / B vertices thick, so a separator
 * has sqrt(3 N^2 / B) vertices. Nested dissection leaves in each row about half as many entries as
 * a separator has dofs. In a plane it leaves about 6 log2(N) for each dof of a vertex. */
static double estimate_fill(const Mesh *mesh, double dofs)
{
    if (mesh->dimension == 3)
        return dofs * dofs * sqrt(3 / count_surface_vertices(mesh)) / 2;
    double entries_per_dof = mesh->dimension == 2 ? 6 * log2(mesh->cells.count) : 2;
    return dofs * dofs / mesh->cells.count * entries_per_dof;
}

DiagonalBlock diagonal_block_of(Scope *scope, const DofMap *dofmap, const Block *declared)
{
    DiagonalBlock block = {.scope = scope,
                           .dofmap = dofmap,
                           .name = declared ? declared->name : "whole",
                           .distributed = dofmap->partition != NULL,
                           .definite = true};
    EACH (space, dofmap->spaces) {
        const Field *field = space->field;
        if (!field_is_assembled(field) || (declared && field->block != declared))
            continue;
        PUSH(scope, block.spaces, space);
        block.total_dofs += space->total;
        block.definite &= field->diagonal == DIAGONAL_DEFINITE;
    }
    block.saddle = block.spaces.count == 2 && has_rigid_modes(block.spaces.items[0]->field) &&
                   block.spaces.items[1]->field->diagonal == DIAGONAL_MULTIPLIER;
    const Mesh *finest = NULL;
    EACH (space, block.spaces)
        if (!finest || (*space)->mesh->cells.count > finest->cells.count)
            finest = (*space)->mesh;
    if (finest)
        block.fill = estimate_fill(finest, (double)block.total_dofs);
    return block;
}

DiagonalBlock diagonal_block_part(const DiagonalBlock *block, const Space *space)
{
    DiagonalBlock part = *block;
    part.spaces = (SpaceList){0};
    PUSH(block->scope, part.spaces, space);
    part.total_dofs = space->total;
    part.fill = estimate_fill(space->mesh, (double)space->total);
    return part;
}

/* The pattern is symmetric and its rows are sorted, so a pass over the columns meets the transposed
 * entries of each column in order. A cursor for each column finds them without a search. */
static void update_symmetric_part(DiagonalBlock *block)
{
    const SparseMatrix *matrix = &block->matrix;
    if (block->symmetric.is_current)
        return;
    if (!block->symmetric.values) {
        block->symmetric.cursors = NEW(block->scope, int, matrix->size);
        block->symmetric.values = NEW(block->scope, double, matrix->starts[matrix->size]);
    }
    double *values = block->symmetric.values;
    int *cursors = block->symmetric.cursors;
    memcpy(cursors, matrix->starts, sizeof(int) * (size_t)matrix->size);
    bool is_close = true;
    for (int column = 0; column < matrix->size; column++) {
        double symmetric_norm = 0, skew_norm = 0;
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++) {
            int transposed = cursors[matrix->rows[k]]++;
            double mean = (matrix->values[k] + matrix->values[transposed]) / 2;
            symmetric_norm += fabs(mean);
            skew_norm += fabs(matrix->values[k] - mean);
            values[k] = mean;
        }
        is_close &= skew_norm <= MAX_ASYMMETRY * symmetric_norm;
    }
    block->symmetric.is_close = is_close;
    block->symmetric.is_current = true;
}

const double *block_symmetric_part(DiagonalBlock *block)
{
    update_symmetric_part(block);
    return block->symmetric.values;
}

bool block_is_nearly_symmetric(DiagonalBlock *block)
{
    update_symmetric_part(block);
    return block->symmetric.is_close;
}

/* Stiffness adds to a column's diagonal entry but not to its sum, which is thus the lumped mass.
 * Next to a Dirichlet dof the sum overestimates the mass. */
bool block_is_mass_dominated(const DiagonalBlock *block)
{
    const SparseMatrix *matrix = &block->matrix;
    double max_ratio = fmin(matrix->size / IC0_DOFS_PER_UNIT_RATIO, IC0_MAX_RATIO);
    for (int column = 0; column < matrix->size; column++) {
        double mass = 0, diagonal = 0;
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++) {
            mass += matrix->values[k];
            if (matrix->rows[k] == column)
                diagonal = matrix->values[k];
        }
        if (!(diagonal > 0 && diagonal <= max_ratio * mass))
            return false;
    }
    return true;
}
