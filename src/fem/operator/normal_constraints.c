#include "fem/operator/normal_constraints.h"

#include <math.h>

/* A normal within 3 degrees of the span of a node's other constraints is taken to repeat them. To
 * impose it would lock a direction in which the node is meant to slide. */
static const double MIN_SINE = 0.05;

double normal_row_dot(const NormalRow *row, Point along, const double *vector)
{
    double sum = 0;
    for (int i = 0; i < row->field->components; i++)
        sum += along.at[i] * vector[row->first + i];
    return sum;
}

void normal_row_replace(const NormalRow *row, double value, double *vector)
{
    double change = value - normal_row_dot(row, row->direction, vector);
    for (int i = 0; i < row->field->components; i++)
        vector[row->first + i] += change * row->direction.at[i];
}

/* Gram-Schmidt on the free components. */
static void orthogonalise(NormalRow *row, const NormalRow *earlier)
{
    double overlap = 0;
    for (int i = 0; i < 3; i++)
        overlap += row->normal.at[i] * earlier->direction.at[i];
    for (int i = 0; i < 3; i++)
        row->normal.at[i] -= overlap * earlier->normal.at[i];
}

/* False if too little of the normal is left in the free components. */
static bool normalise(NormalRow *row, const bool *is_dirichlet)
{
    for (int i = 0; i < row->field->components; i++)
        row->direction.at[i] = is_dirichlet[row->first + i] ? 0 : row->normal.at[i];
    double length = point_distance(row->direction, (Point){{0}});
    if (!(length > MIN_SINE))
        return false;
    for (int i = 0; i < 3; i++) {
        row->direction.at[i] /= length;
        row->normal.at[i] /= length;
    }
    return true;
}

NormalRowList normal_rows_new(Scope *scope, const DofMap *dofmap, const bool *is_dirichlet)
{
    NormalRowList rows = {0};
    if (!dofmap->problem->normal_constraints.count)
        return rows;
    Scope *temporary = scope_child(scope);
    /* The node whose first dof is i has counts[i] rows so far, listed from earlier[i] on. */
    int *counts = NEW(temporary, int, dofmap->global);
    int *earlier = NEW(temporary, int, dofmap->global);
    EACH (constraint, dofmap->problem->normal_constraints) {
        int first = dofmap_node_dof(dofmap, constraint->field, constraint->node);
        if (first < 0)
            continue;
        NormalRow row = {.field = constraint->field,
                         .node = constraint->node,
                         .first = first,
                         .normal = constraint->normal};
        for (int k = 0; k < counts[first]; k++)
            orthogonalise(&row, &rows.items[earlier[first + k]]);
        if (!normalise(&row, is_dirichlet))
            continue;
        earlier[first + counts[first]++] = rows.count;
        PUSH(scope, rows, row);
    }
    scope_free(temporary);
    return rows;
}
