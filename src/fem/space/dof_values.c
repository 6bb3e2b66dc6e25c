/* Fields at single points, and dofs as messages name them. */
#include <math.h>

#include "base/text.h"
#include "fem/space/dofmap.h"

double dofmap_value(const DofMap *dofmap, const Field *field, int component, const double *y,
                    int cell, Point reference)
{
    if (field->kind != FIELD_SCALAR && !dofmap_owns(dofmap, cell))
        return NAN;
    const Space *space = dofmap_space(dofmap, field);
    Shape shape = dofmap->problem->mesh->cells.items[cell].shape;
    int nodes = space_node_count(space, shape);
    if (field_is_coarse(dofmap->problem, field))
        reference = problem_coarse_location(dofmap->problem, (Location){cell, reference}).reference;
    if (field->kind == FIELD_POINTWISE)
        for (int node = 0; node < nodes; node++)
            if (point_distance(space->rules[shape].points[node], reference) == 0)
                return y[space_dof(dofmap, space, cell, node, component)];
    double basis[JET_SIZE * MAX_NODES], value = 0;
    space_basis(space, shape, reference, basis);
    for (int node = 0; node < nodes; node++)
        value += basis[node] * y[space_dof(dofmap, space, cell, node, component)];
    return value;
}

void dofmap_vectors(const DofMap *dofmap, const Field *field, const double *y, LocationList points,
                    Point *vectors)
{
    for (int i = 0; i < points.count; i++) {
        Location at = points.items[i];
        vectors[i] = (Point){{0}};
        if (!dofmap_owns(dofmap, at.cell))
            continue;
        for (int axis = 0; axis < field->components; axis++)
            vectors[i].at[axis] = dofmap_value(dofmap, field, axis, y, at.cell, at.reference);
    }
    dofmap_add(dofmap, (double *)vectors, 3 * (size_t)points.count);
}

const char *point_text(Scope *scope, Point point, int dimension)
{
    TextList coordinates = {0};
    double rounding = 1e-13 * point_distance(point, (Point){{0}});
    for (int axis = 0; axis < dimension; axis++)
        PUSH(scope, coordinates,
             text_format(scope, "%.6g", fabs(point.at[axis]) < rounding ? 0 : point.at[axis]));
    return text_format(scope, "(%s)", text_join(scope, coordinates, ", "));
}

/* The cell of problem->mesh that has the dof, and its point in the cell of its own space. */
static bool find_node(Scope *scope, const DofMap *dofmap, int dof, Location *at)
{
    const Mesh *mesh = dofmap->problem->mesh;
    const Space *space = dofmap_space_of(dofmap, dof);
    int component = (dof - space->first) % space->field->components;
    if (space->field->kind == FIELD_SCALAR)
        return false;
    for (int cell = 0; cell < mesh->cells.count; cell += space->descendants) {
        if (!cells_have(space->field->cells, cell) || !dofmap_has_dofs(dofmap, space->field, cell))
            continue;
        Shape shape = mesh->cells.items[cell].shape;
        for (int node = 0; node < space_node_count(space, shape); node++)
            if (space_dof(dofmap, space, cell, node, component) == dof) {
                *at = (Location){cell, space_nodes(scope, space, shape).points[node]};
                return true;
            }
    }
    return false;
}

static Point position_of(const Space *space, Location at)
{
    return mesh_map(space->mesh, at.cell / space->descendants, at.reference).position;
}

bool dofmap_locate(Scope *scope, const DofMap *dofmap, int dof, Location *at)
{
    const Space *space = dofmap_space_of(dofmap, dof);
    if (!find_node(scope, dofmap, dof, at))
        return false;
    if (space->descendants == 1)
        return true;
    LocationList fine = mesh_locate(scope, dofmap->problem->mesh, position_of(space, *at));
    if (fine.count)
        *at = fine.items[0];
    return fine.count > 0;
}

const char *dofmap_describe(Scope *scope, const DofMap *dofmap, int dof)
{
    int dimension = dofmap->problem->mesh->dimension;
    const Space *space = dofmap_space_of(dofmap, dof);
    const Field *field = space->field;
    int component = (dof - space->first) % field->components;
    Location at;
    if (dimension == 0 || !find_node(scope, dofmap, dof, &at))
        return field->name;
    Point position = position_of(space, at);
    const char *suffix =
        component_suffix(field->type, component_index(field->type, dimension, component));
    return text_format(scope, "%s%s at %s", field->name, suffix,
                       point_text(scope, position, dimension));
}
