#include "fem/operator/normal_constraints.h"

#include <math.h>

/* A normal within this sine of those before it would only lock the node. */
static const double MIN_SINE = 0.05;

double normal_row_dot(const NormalRow *normal_row, Point along, const double *vector)
{
    double sum = 0;
    for (int i = 0; i < normal_row->field->components; i++)
        sum += along.at[i] * vector[normal_row->first + i];
    return sum;
}

void normal_row_replace(const NormalRow *normal_row, double value, double *vector)
{
    double change = value - normal_row_dot(normal_row, normal_row->direction, vector);
    for (int i = 0; i < normal_row->field->components; i++)
        vector[normal_row->first + i] += change * normal_row->direction.at[i];
}

/* Gram-Schmidt on the free components. */
static void remove_part(NormalRow *normal_row, const NormalRow *earlier)
{
    double overlap = 0;
    for (int i = 0; i < 3; i++)
        overlap += normal_row->condition.at[i] * earlier->direction.at[i];
    for (int i = 0; i < 3; i++)
        normal_row->condition.at[i] -= overlap * earlier->condition.at[i];
}

static bool normalise(NormalRow *normal_row, const bool *is_dirichlet)
{
    for (int i = 0; i < normal_row->field->components; i++)
        normal_row->direction.at[i] =
            is_dirichlet[normal_row->first + i] ? 0 : normal_row->condition.at[i];
    double length = point_distance(normal_row->direction, (Point){{0}});
    for (int i = 0; i < 3 && length > 0; i++) {
        normal_row->direction.at[i] /= length;
        normal_row->condition.at[i] /= length;
    }
    return length > MIN_SINE;
}

NormalRowList normal_rows_new(Scope *scope, const DofMap *dofmap, const bool *is_dirichlet)
{
    NormalRowList normal_rows = {0};
    if (!dofmap->problem->normal_constraints.count)
        return normal_rows;
    Scope *temporary = scope_child(scope);
    int *counts = NEW(temporary, int, dofmap->global),
        *earlier = NEW(temporary, int, dofmap->global);
    EACH (sliding, dofmap->problem->normal_constraints) {
        int first = dofmap_node_dof(dofmap, sliding->field, sliding->node);
        if (first < 0)
            continue;
        NormalRow normal_row = {sliding->field, sliding->node, first, .condition = sliding->normal};
        for (int k = 0; k < counts[first]; k++)
            remove_part(&normal_row, &normal_rows.items[earlier[first + k]]);
        if (!normalise(&normal_row, is_dirichlet))
            continue;
        earlier[first + counts[first]++] = normal_rows.count;
        PUSH(scope, normal_rows, normal_row);
    }
    scope_free(temporary);
    return normal_rows;
}
