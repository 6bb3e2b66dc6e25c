/* The geometric factors and the coefficients at the points of an element group. */
#include <math.h>

#include "fem/element/group_setup.h"
#include "mesh/measures.h"

/* In reference coordinates, which are of order 1: some hundreds of roundings. */
static const double AFFINE_TOLERANCE = 1e-13;

ExprList geometry_symbols(Scope *scope, const Problem *problem, Measure measure)
{
    const GeometrySymbols *geometry = &problem->geometry;
    int dimension = problem->mesh->dimension;
    ExprList symbols = {0};
    PUSH(scope, symbols, geometry->weight);
    ExprList site = problem_site_symbols(scope, problem);
    EACH (symbol, site)
        PUSH(scope, symbols, *symbol);
    if (!measure_is_on_faces(measure))
        return symbols;
    for (int i = 0; i < dimension; i++)
        PUSH(scope, symbols, geometry->normal[i]);
    PUSH(scope, symbols, geometry->diameter);
    return symbols;
}

ExprList inverse_symbols(Scope *scope, const Problem *problem)
{
    ExprList symbols = {0};
    for (int i = 0; i < problem->mesh->dimension; i++)
        for (int j = 0; j < problem->mesh->dimension; j++)
            PUSH(scope, symbols, problem->geometry.inverse[i][j]);
    return symbols;
}

/* The side of a line is a point, and takes the line's length. */
static double face_diameter(const Mesh *mesh, Face face)
{
    if (mesh->dimension == 1)
        return mesh_cell_diameter(mesh, face.cell);
    int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, face, 1, nodes);
    double diameter = 0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            diameter = fmax(
                diameter, point_distance(mesh->nodes.items[nodes[a]], mesh->nodes.items[nodes[b]]));
    return diameter;
}

/* Whether every node is where the map at the centre puts it, but for rounding. */
static bool is_affine(const Mesh *mesh, int cell)
{
    Shape shape = mesh->cells.items[cell].shape;
    Point centre = shape_node(shape, 0, 0);
    CellMap map = mesh_map(mesh, cell, centre);
    for (int node = 0; node < shape_node_count(shape, mesh->degree); node++) {
        Point position = mesh->nodes.items[mesh_cell_nodes(mesh, cell)[node]];
        for (int i = 0; i < mesh->dimension; i++) {
            double gap = centre.at[i] - shape_node(shape, mesh->degree, node).at[i];
            for (int j = 0; j < mesh->dimension; j++)
                gap += map.inverse[i][j] * (position.at[j] - map.position.at[j]);
            if (fabs(gap) > AFFINE_TOLERANCE)
                return false;
        }
    }
    return true;
}

/* A single point gains nothing from being treated as affine. */
static bool all_are_affine(const ElementGroup *group, const Mesh *mesh)
{
    if (group->rules[0].count <= 1)
        return false;
    EACH (element, group->elements)
        if (!is_affine(mesh, element->cell))
            return false;
    return true;
}

static void fill_inverse(const ElementGroup *group, const CellMap *map, int batch, int point,
                         int lane)
{
    int dimension = group->dofmap->problem->mesh->dimension;
    Lanes *inverse = group_inverses(group, batch) + point * dimension * dimension;
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            inverse[i * dimension + j][lane] = map->inverse[i][j];
}

/* In the order of geometry_symbols. */
static void fill_point(const ElementGroup *group, int batch, int point, int lane)
{
    const Problem *problem = group->dofmap->problem;
    PointSet point_set = group->point_set;
    const Mesh *mesh = point_set_mesh(problem, point_set);
    Face element = group_element(group, batch, lane);
    Location location = {element.cell, group->rules[0].points[point]};
    if (point_set.points == AT_EACH_NODE) /* the nodes of degree 2 begin with those of degree 1 */
        location.reference = shape_node(group->shapes[0], 2, element.side);
    CellMap map = mesh_map(mesh, location.cell, location.reference);
    if (point == 0 || !group->affine)
        fill_inverse(group, &map, batch, point, lane);

    Lanes *geometry = group_geometry(group, batch) + point * group->geometry_width;
    geometry[GEOMETRY_WEIGHT][lane] = group->rules[0].weights[point];
    if (point_set.measure != OVER_POINTS)
        geometry[GEOMETRY_WEIGHT][lane] *= map.determinant;
    if (problem->coefficients.count && !point_set.coarse)
        location = problem_coarse_location(problem, location);
    Lanes *next = &geometry[GEOMETRY_POSITION];
    next += problem_site_values(problem, map.position, location, (double *)next + lane, LANES);
    if (!measure_is_on_faces(point_set.measure))
        return;

    /* Nanson's formula: n da = det(J) J^-T N dA. */
    Point normal = mesh_area_vector(&map, group->shapes[0], element.side);
    double length = point_distance(normal, (Point){{0}});
    geometry[GEOMETRY_WEIGHT][lane] *= length;
    for (int i = 0; i < mesh->dimension; i++)
        next[i][lane] = normal.at[i] / length;
    next[mesh->dimension][lane] = face_diameter(mesh, element);
}

void group_set_up_geometry(Scope *scope, ElementGroup *group)
{
    const Problem *problem = group->dofmap->problem;
    const Mesh *mesh = point_set_mesh(problem, group->point_set);
    size_t batches = (size_t)group->batches;
    int points = group->rules[0].count;
    group->geometry_width = geometry_symbols(scope, problem, group->point_set.measure).count;
    group->geometry = NEW(scope, Lanes, batches * (size_t)points * (size_t)group->geometry_width);
    group->affine = all_are_affine(group, mesh);
    group->inverses_width = (group->affine ? 1 : points) * mesh->dimension * mesh->dimension;
    group->inverses = NEW(scope, Lanes, batches * (size_t)group->inverses_width);
#pragma omp parallel for schedule(static) if (group->batches >= MIN_PARALLEL_SETUP_BATCHES)
    for (int batch = 0; batch < group->batches; batch++)
        for (int lane = 0; lane < LANES; lane++)
            for (int point = 0; point < points; point++)
                fill_point(group, batch, point, lane);
}
