#include "fem/operator/inverse_mass.h"

#include <string.h>

#include "base/dense.h"

static void invert_in_lane(InverseMass inverses, const ElementGroup *group, int v, int batch,
                           int lane)
{
    int nodes = group_variable_size(group, v);
    double mass[MAX_NODES * MAX_NODES], inverse[MAX_NODES * MAX_NODES];
    for (int a = 0; a < nodes; a++)
        for (int b = 0; b < nodes; b++) {
            mass[a * nodes + b] = 0;
            inverse[a * nodes + b] = a == b;
        }
    for (int point = 0; point < group->rules[0].count; point++) {
        const Lanes *geometry = group_geometry(group, batch) + point * group->geometry_width;
        double basis[JET_SIZE * MAX_NODES];
        group_basis(group, v, point, basis);
        for (int a = 0; a < nodes; a++)
            for (int b = 0; b < nodes; b++)
                mass[a * nodes + b] += geometry[GEOMETRY_WEIGHT][lane] * basis[a] * basis[b];
    }
    int pivots[MAX_NODES];
    dense_factor(nodes, mass, pivots);
    dense_solve(nodes, mass, pivots, nodes, inverse);
    for (int a = 0; a < nodes; a++) {
        Lanes *row = inverse_mass_row(inverses, group, batch, group->starts[v] + a);
        for (int b = 0; b < nodes; b++)
            row[b][lane] = inverse[a * nodes + b];
    }
}

/* A later component of a field has the matrix of the variable before it. */
static void invert_in_batch(InverseMass inverses, const ElementGroup *group, int v, int batch)
{
    if (group->variables.items[v].component > 0) {
        memcpy(inverse_mass_row(inverses, group, batch, group->starts[v]),
               inverse_mass_row(inverses, group, batch, group->starts[v - 1]),
               sizeof(Lanes) * (size_t)(group_variable_size(group, v) * inverses.width));
        return;
    }
    for (int lane = 0; lane < LANES; lane++)
        invert_in_lane(inverses, group, v, batch, lane);
}

InverseMass inverse_mass_new(Scope *scope, const ElementGroup *group)
{
    RoleBounds bounds = variables_bounds(group->variables);
    InverseMass inverses = {0};
    for (int v = bounds.local_start; v < bounds.states_start; v++)
        if (group_variable_size(group, v) > inverses.width)
            inverses.width = group_variable_size(group, v);
    size_t rows = (size_t)group->batches * (size_t)(group->states_start - group->local_start);
    inverses.entries = NEW(scope, Lanes, rows * (size_t)inverses.width);
    for (int v = bounds.local_start; v < bounds.states_start; v++)
        for (int batch = 0; batch < group->batches; batch++)
            invert_in_batch(inverses, group, v, batch);
    return inverses;
}
