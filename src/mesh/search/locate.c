/* Finds the cells that hold a point. */
#include <math.h>

#include "mesh/geometry.h"

/* As fractions of a cell's diameter. A point that no cell holds is still given to the nearest if it
 * is within REACH, because a curved cell only approximates the surface that the user has in mind.
 */
static const double CONVERGED = 1e-13, TOUCHING = 1e-7, REACH = 1e-3;

enum { MAX_ITERATIONS = 25 };

typedef struct {
    Location location;
    double gap; /* between the location and the point sought */
} Candidate;

static bool may_hold(const Mesh *mesh, int cell, Point position)
{
    const int *nodes = mesh_cell_nodes(mesh, cell);
    Point low = mesh->nodes.items[nodes[0]], high = low;
    for (int a = shape_node_count(mesh->cells.items[cell].shape, mesh->degree) - 1; a > 0; a--)
        widen_bounds(&low, &high, mesh->nodes.items[nodes[a]]);
    /* The Lebesgue constants are at most 2, so a cell overshoots its nodes by at most half. */
    double bulge = mesh->degree == 2 ? 0.5 : 0, slack = REACH * point_distance(low, high);
    for (int i = 0; i < mesh->dimension; i++) {
        double margin = slack + bulge * (high.at[i] - low.at[i]);
        if (!(position.at[i] >= low.at[i] - margin && position.at[i] <= high.at[i] + margin))
            return false;
    }
    return true;
}

static Point clamp_to_cell(Shape shape, Point reference)
{
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        reference.at[i] = fmin(fmax(reference.at[i], 0), 1);
        sum += i < shape_simplex_axes(shape) ? reference.at[i] : 0;
    }
    if (sum > 1)
        for (int i = 0; i < shape_simplex_axes(shape); i++)
            reference.at[i] /= sum;
    return reference;
}

/* Newton's method, kept inside the cell. Updates `best` with every iterate that is nearer. */
static void approach(const Mesh *mesh, Point position, Point reference, Candidate *best)
{
    int cell = best->location.cell;
    double diameter = mesh_cell_diameter(mesh, cell);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        CellMap map = mesh_map(mesh, cell, reference);
        for (int i = mesh->dimension; i < 3; i++)
            position.at[i] = map.position.at[i];
        double gap = point_distance(map.position, position) / diameter;
        if (gap < best->gap)
            *best = (Candidate){{cell, reference}, gap};
        Point next = reference;
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                next.at[i] += map.inverse[i][j] * (position.at[j] - map.position.at[j]);
        next = clamp_to_cell(mesh->cells.items[cell].shape, next);
        if (point_distance(next, reference) < CONVERGED)
            return;
        reference = next;
    }
}

/* From the centre, and then from each node in case the cell is strongly curved. */
static Candidate nearest_in_cell(const Mesh *mesh, int cell, Point position)
{
    Shape shape = mesh->cells.items[cell].shape;
    Candidate best = {.location.cell = cell, .gap = INFINITY};
    approach(mesh, position, shape_node(shape, 0, 0), &best);
    for (int a = 0; a < shape_node_count(shape, mesh->degree) && best.gap > TOUCHING; a++)
        approach(mesh, position, shape_node(shape, mesh->degree, a), &best);
    return best;
}

double mesh_gap_to_cell(const Mesh *mesh, int cell, Point position)
{
    return nearest_in_cell(mesh, cell, position).gap;
}

LocationList mesh_locate(Scope *scope, const Mesh *mesh, Point position)
{
    Scope *scratch = scope_child(scope);
    LIST(Candidate) candidates = {0};
    double min_gap = REACH;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        if (!may_hold(mesh, cell, position))
            continue;
        Candidate candidate = nearest_in_cell(mesh, cell, position);
        PUSH(scratch, candidates, candidate);
        min_gap = fmin(min_gap, candidate.gap);
    }
    /* Cells that share the nearest point differ in size, and so in their relative gaps. */
    double limit = fmin(REACH, TOUCHING + 2 * min_gap);
    LocationList found = {0};
    EACH (candidate, candidates)
        if (candidate->gap <= limit)
            PUSH(scope, found, candidate->location);
    scope_free(scratch);
    return found;
}
