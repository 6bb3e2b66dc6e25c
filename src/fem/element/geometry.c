/* The geometric factors and the coefficients at the points of an element group. The elements of a
 * batch are mapped together, one to a lane. */
#include "fem/element/geometry.h"

#include <math.h>

#include "base/simd.h"
#include "fem/element/group_setup.h"
#include "mesh/measures.h"

/* In reference coordinates, which are of order 1: some hundreds of roundings. */
static const double AFFINE_TOLERANCE = 1e-13;

static bool is_among(ExprList sorted, Expr expr)
{
    int low = 0, high = sorted.count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (sorted.items[middle] < expr)
            low = middle + 1;
        else
            high = middle;
    }
    return expr && low < sorted.count && sorted.items[low] == expr;
}

static bool uses_gradient(ExprList used, VariableList variables)
{
    EACH (variable, variables)
        for (int i = 0; i < 2 * JET_SIZE; i++)
            if (i % JET_SIZE && is_among(used, variable_jet(*variable, i / JET_SIZE)[i % JET_SIZE]))
                return true;
    return false;
}

GeometryLayout geometry_layout(Scope *scope, const Problem *problem, VariableList variables,
                               ExprList formulas, bool has_flux)
{
    const GeometrySymbols *geometry = &problem->geometry;
    int dimension = problem->mesh->dimension;
    Scope *temporary = scope_child(scope);
    ExprList used = expr_reachable(problem->graph, temporary, formulas.items, formulas.count);
    ExprList offered = problem_site_symbols(temporary, problem);
    for (int i = 0; i < dimension; i++)
        PUSH(temporary, offered, geometry->normal[i]);
    PUSH(temporary, offered, geometry->diameter);

    GeometryLayout layout = {0};
    PUSH(scope, layout.symbols, geometry->weight);
    EACH (symbol, offered)
        if (is_among(used, *symbol))
            PUSH(scope, layout.symbols, *symbol);
    if (has_flux || uses_gradient(used, variables))
        for (int i = 0; i < dimension * dimension; i++)
            PUSH(scope, layout.inverses, geometry->inverse[i / dimension][i % dimension]);
    scope_free(temporary);
    return layout;
}

/* ---- The maps of a batch of cells ---- */

/* The basis functions of the cell's map at one reference point. */
typedef struct {
    Point reference;
    double values[MAX_NODES];
    Point gradients[MAX_NODES];
} MapBasis;

/* Offsets from the first node keep a coordinate exact where it is constant. */
typedef struct {
    int dimension, count;
    Lanes origin[3], offsets[MAX_NODES][3];
} BatchNodes;

/* As a CellMap. */
typedef struct {
    Lanes position[3], inverse[3][3], determinant;
} BatchMap;

static MapBasis map_basis(const Mesh *mesh, Shape shape, Point reference)
{
    MapBasis basis = {.reference = reference};
    shape_basis(shape, mesh->degree, reference, basis.values, basis.gradients);
    return basis;
}

static void gather_nodes(const ElementGroup *group, const Mesh *mesh, int batch, BatchNodes *nodes)
{
    nodes->dimension = mesh->dimension;
    nodes->count = shape_node_count(group->shapes[0], mesh->degree);
    for (int lane = 0; lane < LANES; lane++) {
        const int *numbers = mesh_cell_nodes(mesh, group_element(group, batch, lane).cell);
        const double *origin = mesh->nodes.items[numbers[0]].at;
        for (int i = 0; i < 3; i++)
            nodes->origin[i][lane] = origin[i];
        for (int a = 1; a < nodes->count; a++)
            for (int i = 0; i < 3; i++)
                nodes->offsets[a][i][lane] = mesh->nodes.items[numbers[a]].at[i] - origin[i];
    }
}

FOR_EACH_VECTOR_WIDTH
static void map_batch(const BatchNodes *nodes, const MapBasis *basis, BatchMap *map)
{
    Lanes jacobian[3][3];
    for (int i = 0; i < 3; i++) {
        Lanes position = nodes->origin[i], row[3] = {{0}};
        for (int a = 1; a < nodes->count; a++) {
            position += basis->values[a] * nodes->offsets[a][i];
#pragma GCC unroll 3
            for (int j = 0; j < 3; j++)
                row[j] += basis->gradients[a].at[j] * nodes->offsets[a][i];
        }
        map->position[i] = position;
        for (int j = 0; j < 3; j++)
            jacobian[i][j] = i < nodes->dimension ? row[j] : (Lanes){0} + (double)(i == j);
    }
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++) {
        int i = k / 3, j = k % 3, i1 = (i + 1) % 3, i2 = (i + 2) % 3;
        int j1 = (j + 1) % 3, j2 = (j + 2) % 3;
        map->inverse[j][i] =
            jacobian[i1][j1] * jacobian[i2][j2] - jacobian[i1][j2] * jacobian[i2][j1];
    }
    map->determinant = jacobian[0][0] * map->inverse[0][0] + jacobian[0][1] * map->inverse[1][0] +
                       jacobian[0][2] * map->inverse[2][0];
    for (int k = 0; k < 9; k++)
        map->inverse[k / 3][k % 3] /= map->determinant;
}

static CellMap map_in_lane(const BatchMap *map, int lane)
{
    CellMap own = {.determinant = map->determinant[lane]};
    for (int i = 0; i < 3; i++) {
        own.position.at[i] = map->position[i][lane];
        for (int j = 0; j < 3; j++)
            own.inverse[i][j] = map->inverse[i][j][lane];
    }
    return own;
}

/* Whether every node is where the map at the centre puts it, but for rounding. */
static bool is_affine(const BatchNodes *nodes, const MapBasis *centre, Shape shape, int degree)
{
    BatchMap map;
    map_batch(nodes, centre, &map);
    for (int a = 1; a < nodes->count; a++) {
        Point reference = shape_node(shape, degree, a);
        for (int i = 0; i < nodes->dimension; i++) {
            Lanes gap = (Lanes){0} - reference.at[i];
            for (int j = 0; j < nodes->dimension; j++)
                gap += map.inverse[i][j] * nodes->offsets[a][j];
            for (int lane = 0; lane < LANES; lane++)
                if (fabs(gap[lane]) > AFFINE_TOLERANCE)
                    return false;
        }
    }
    return true;
}

/* A single point gains nothing from being treated as affine. */
static bool all_are_affine(const ElementGroup *group, const Mesh *mesh)
{
    Shape shape = group->shapes[0];
    if (group->rules[0].count <= 1)
        return false;
    if (mesh->degree == 1 && shape_is_simplex(shape))
        return true;
    MapBasis centre = map_basis(mesh, shape, shape_node(shape, 0, 0));
    for (int batch = 0; batch < group->batches; batch++) {
        BatchNodes nodes;
        gather_nodes(group, mesh, batch, &nodes);
        if (!is_affine(&nodes, &centre, shape, mesh->degree))
            return false;
    }
    return true;
}

/* ---- Filling a group ---- */

/* Where each quantity goes among the entries of a point, or -1 if it is not used. */
typedef struct {
    const Coefficient *coefficient;
    int slots[COUNT(((Coefficient *)0)->symbols)];
} UsedCoefficient;

typedef struct {
    const ElementGroup *group;
    const Mesh *mesh;
    int position[3], normal[3], diameter;
    LIST(UsedCoefficient) coefficients;
    MapBasis *bases; /* [point], or at nodes [the node's number in the cell] */
} Filling;

static int slot_of(GeometryLayout layout, Expr symbol)
{
    for (int slot = 0; symbol && slot < layout.symbols.count; slot++)
        if (layout.symbols.items[slot] == symbol)
            return slot;
    return -1;
}

static Filling filling_new(Scope *scope, const ElementGroup *group, GeometryLayout layout)
{
    const Problem *problem = group->dofmap->problem;
    Filling filling = {group, point_set_mesh(problem, group->point_set),
                       .diameter = slot_of(layout, problem->geometry.diameter)};
    for (int i = 0; i < 3; i++) {
        filling.position[i] = slot_of(layout, problem->geometry.position[i]);
        filling.normal[i] = slot_of(layout, problem->geometry.normal[i]);
    }
    EACH (coefficient, problem->coefficients) {
        UsedCoefficient used = {.coefficient = coefficient};
        bool is_used = false;
        for (int i = 0; i < coefficient->count; i++) {
            used.slots[i] = slot_of(layout, coefficient->symbols[i]);
            is_used |= used.slots[i] >= 0;
        }
        if (is_used)
            PUSH(scope, filling.coefficients, used);
    }
    Shape shape = group->shapes[0];
    /* The nodes of degree 2 begin with those of degree 1. */
    QuadratureRule rule =
        group->point_set.points == AT_EACH_NODE ? nodes_as_rule(scope, shape, 2) : group->rules[0];
    filling.bases = NEW(scope, MapBasis, rule.count);
    for (int point = 0; point < rule.count; point++)
        filling.bases[point] = map_basis(filling.mesh, shape, rule.points[point]);
    return filling;
}

/* Each lane may be at another node of its cell. */
static void map_at_nodes(const Filling *filling, int batch, const BatchNodes *nodes, BatchMap *map)
{
    int mapped = -1;
    BatchMap own;
    for (int lane = 0; lane < LANES; lane++) {
        int node = group_element(filling->group, batch, lane).side;
        if (lane == 0 || node != mapped)
            map_batch(nodes, &filling->bases[mapped = node], &own);
        for (size_t i = 0; i < sizeof own / sizeof(Lanes); i++)
            ((Lanes *)map)[i][lane] = ((Lanes *)&own)[i][lane];
    }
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

/* Nanson's formula: n da = det(J) J^-T N dA. */
static void fill_faces(const Filling *filling, int batch, const BatchMap *map, Lanes *entries)
{
    for (int lane = 0; lane < LANES; lane++) {
        Face face = group_element(filling->group, batch, lane);
        CellMap own = map_in_lane(map, lane);
        Point normal = mesh_area_vector(&own, filling->group->shapes[0], face.side);
        double length = point_distance(normal, (Point){{0}});
        entries[GEOMETRY_WEIGHT][lane] *= length;
        for (int i = 0; i < 3; i++)
            if (filling->normal[i] >= 0)
                entries[filling->normal[i]][lane] = normal.at[i] / length;
        if (filling->diameter >= 0)
            entries[filling->diameter][lane] = face_diameter(filling->mesh, face);
    }
}

static void fill_coefficients(const Filling *filling, int batch, int lane)
{
    const ElementGroup *group = filling->group;
    Face element = group_element(group, batch, lane);
    Ancestor ancestor = {element.cell, affine_identity()};
    if (!group->point_set.coarse)
        ancestor = problem_ancestor(group->dofmap->problem, element.cell);
    for (int point = 0; point < group->rules[0].count; point++) {
        int basis = group->point_set.points == AT_EACH_NODE ? element.side : point;
        Point reference = affine_apply(&ancestor.map, filling->bases[basis].reference);
        Lanes *entries = group_geometry(group, batch) + point * group->geometry_width;
        EACH (used, filling->coefficients) {
            double values[COUNT(used->slots)];
            used->coefficient->evaluate(used->coefficient->context, ancestor.cell, reference,
                                        values);
            for (int i = 0; i < used->coefficient->count; i++)
                if (used->slots[i] >= 0)
                    entries[used->slots[i]][lane] = values[i];
        }
    }
}

static void fill_batch(const Filling *filling, int batch)
{
    const ElementGroup *group = filling->group;
    PointSet point_set = group->point_set;
    int dimension = filling->mesh->dimension, size = dimension * dimension;
    bool has_position =
        filling->position[0] >= 0 || filling->position[1] >= 0 || filling->position[2] >= 0;
    BatchNodes nodes;
    BatchMap map;
    gather_nodes(group, filling->mesh, batch, &nodes);
    for (int point = 0; point < group->rules[0].count; point++) {
        if (point_set.points == AT_EACH_NODE)
            map_at_nodes(filling, batch, &nodes, &map);
        else if (point == 0 || !group->affine || has_position)
            map_batch(&nodes, &filling->bases[point], &map);
        if (point * size < group->inverses_width)
            for (int k = 0; k < size; k++)
                group_inverses(group, batch)[point * size + k] =
                    map.inverse[k / dimension][k % dimension];

        Lanes *entries = group_geometry(group, batch) + point * group->geometry_width;
        entries[GEOMETRY_WEIGHT] = (Lanes){0} + group->rules[0].weights[point];
        if (point_set.measure != OVER_POINTS)
            entries[GEOMETRY_WEIGHT] *= map.determinant;
        for (int i = 0; i < 3; i++)
            if (filling->position[i] >= 0)
                entries[filling->position[i]] = map.position[i];
        if (measure_is_on_faces(point_set.measure))
            fill_faces(filling, batch, &map, entries);
    }
    if (filling->coefficients.count)
        for (int lane = 0; lane < LANES; lane++)
            fill_coefficients(filling, batch, lane);
}

void group_set_up_geometry(Scope *scope, ElementGroup *group, GeometryLayout layout)
{
    Scope *temporary = scope_child(scope);
    Filling filling = filling_new(temporary, group, layout);
    size_t batches = (size_t)group->batches;
    int points = group->rules[0].count;
    group->geometry_width = layout.symbols.count;
    group->geometry = NEW(scope, Lanes, batches * (size_t)points * (size_t)group->geometry_width);
    group->affine = all_are_affine(group, filling.mesh);
    group->inverses_width = (group->affine ? 1 : points) * layout.inverses.count;
    group->inverses = NEW(scope, Lanes, batches * (size_t)group->inverses_width);
#pragma omp parallel for schedule(static) if (group->batches >= MIN_PARALLEL_SETUP_BATCHES)
    for (int batch = 0; batch < group->batches; batch++)
        fill_batch(&filling, batch);
    scope_free(temporary);
}
