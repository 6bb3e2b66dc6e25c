#include "fem/element/element_group.h"

#include <math.h>
#include <string.h>

#include "mesh/measures.h"
#include "mesh/vectors.h"

ExprList geometry_symbols(Scope *scope, const Problem *problem, Measure measure)
{
    const GeometrySymbols *geometry = &problem->geometry;
    int dimension = problem->mesh->dimension;
    ExprList symbols = {0};
    PUSH(scope, symbols, geometry->weight);
    ExprList site = problem_site_symbols(scope, problem);
    EACH (symbol, site)
        PUSH(scope, symbols, *symbol);
    if (measure < OVER_FACES)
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

static const Mesh *mesh_of(const DofMap *dofmap, PointSet point_set)
{
    return point_set.coarse ? dofmap->problem->coarse : dofmap->problem->mesh;
}

static bool is_across(const DofMap *dofmap, PointSet point_set, Variable variable)
{
    return variable_kind(variable) != FIELD_SCALAR &&
           field_is_coarse(dofmap->problem, variable.space->field) != point_set.coarse;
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

/* In the order of geometry_symbols. On a face, Nanson's formula gives the normal and the area. */
static void fill_geometry(const ElementGroup *group, Face element, int point, int batch, int lane)
{
    Lanes *geometry = group_geometry(group, batch) + point * group->geometry_width;
    const Problem *problem = group->dofmap->problem;
    const Mesh *mesh = mesh_of(group->dofmap, group->point_set);
    int dimension = mesh->dimension, next = GEOMETRY_POSITION;
    Location site = {element.cell, group->point_set.points == AT_EACH_NODE
                                       ? shape_node(group->shapes[0], 2, element.side)
                                       : group->rules[0].points[point]};
    CellMap map = mesh_map(mesh, site.cell, site.reference);
    if (problem->coefficients.count && !group->point_set.coarse)
        site = problem_coarse_location(problem, site);
    geometry[GEOMETRY_WEIGHT][lane] =
        group->rules[0].weights[point] *
        (group->point_set.measure == OVER_POINTS ? 1 : map.determinant);
    next +=
        problem_site_values(problem, map.position, site, (double *)&geometry[next] + lane, LANES);
    for (int i = 0, count = dimension * dimension; i < count && (!point || !group->affine); i++)
        group_inverses(group, batch)[point * count + i][lane] =
            map.inverse[i / dimension][i % dimension];
    if (group->point_set.measure < OVER_FACES)
        return;
    Point normal = mesh_area_vector(&map, group->shapes[0], element.side);
    double length = point_distance(normal, (Point){{0}});
    geometry[GEOMETRY_WEIGHT][lane] *= length;
    for (int i = 0; i < dimension; i++)
        geometry[next++][lane] = normal.at[i] / length;
    geometry[next][lane] = face_diameter(mesh, element);
}

/* A channel's unknowns are its nodes in each of so many cells. */
static int cells_seen(const ElementGroup *group, Variable variable)
{
    return is_across(group->dofmap, group->point_set, variable)
               ? group->crossings[variable.side].descendants.count
               : 1;
}

static void fill_variable(const ElementGroup *group, int c, Face element, int *dofs)
{
    const DofMap *dofmap = group->dofmap;
    Variable variable = group->variables.items[c];
    if (variable.side)
        element = mesh_of(dofmap, group->point_set)->neighbours[element.cell][element.side];
    int cell = point_set_cell(dofmap->problem, group->point_set, element.cell);
    int count = group->starts[c + 1] - group->starts[c],
        nodes = count / cells_seen(group, variable);
    const int *descendants =
        group->point_set.coarse && is_across(dofmap, group->point_set, variable)
            ? group->crossings[variable.side].descendants.items
            : (const int[]){0};
    for (int i = 0; i < count; i++)
        dofs[(group->starts[c] + i) * LANES] = space_dof(
            dofmap, variable.space, cell + descendants[i / nodes],
            group->point_set.points == AT_EACH_NODE ? element.side : i % nodes, variable.component);
}

static void fill_element(ElementGroup *group, int batch, int lane)
{
    int last = group_lanes(group, batch) - 1;
    Face element = group->elements.items[batch * LANES + (lane < last ? lane : last)];
    int *dofs = group->dofs + (size_t)batch * (size_t)group->size * LANES + lane;
    for (int c = 0; c < group->variables.count; c++)
        fill_variable(group, c, element, dofs);
    for (int point = 0; point < group->rules[0].count; point++)
        fill_geometry(group, element, point, batch, lane);
}

static Crossing crossing_of(Scope *scope, const ElementGroup *group, int side)
{
    const Problem *problem = group->dofmap->problem;
    QuadratureRule rule = group->rules[side];
    Shape shape = group->shapes[side];
    Crossing crossing = {.holders = NEW(scope, int, rule.count),
                         .maps = NEW(scope, Affine, rule.count)};
    for (int point = 0; point < rule.count; point++) {
        int descendant = group->point_set.coarse
                             ? descendant_holding(shape, problem->levels, rule.points[point])
                             : group->elements.items[0].cell % problem_descendants(problem);
        int holder = 0;
        while (holder < crossing.descendants.count &&
               crossing.descendants.items[holder] != descendant)
            holder++;
        crossing.holders[point] = holder;
        if (holder == crossing.descendants.count)
            PUSH(scope, crossing.descendants, descendant);
        Affine outward = descendant_map(shape, problem->levels, descendant);
        crossing.maps[point] = group->point_set.coarse ? affine_inverse(&outward) : outward;
    }
    return crossing;
}

bool group_has_values(const ElementGroup *group, int c)
{
    Variable variable = group->variables.items[c];
    return group->point_set.points == AT_EACH_NODE ||
           (variable_kind(variable) == FIELD_POINTWISE &&
            group->rules[variable.side].points ==
                variable.space->rules[group->shapes[variable.side]].points);
}

void group_basis(const ElementGroup *group, int c, int point, double *basis)
{
    Variable variable = group->variables.items[c];
    Shape shape = group->shapes[variable.side];
    Point reference = group->rules[variable.side].points[point];
    if (!is_across(group->dofmap, group->point_set, variable)) {
        space_basis(variable.space, shape, reference, basis);
        return;
    }
    const Crossing *crossing = &group->crossings[variable.side];
    const Affine *map = &crossing->maps[point];
    int count = group->starts[c + 1] - group->starts[c],
        nodes = count / cells_seen(group, variable);
    double there[JET_SIZE * MAX_NODES];
    space_basis(variable.space, shape, affine_apply(map, reference), there);
    memset(basis, 0, sizeof(double) * JET_SIZE * (size_t)count);
    basis += crossing->holders[point] * nodes;
    for (int node = 0; node < nodes; node++) {
        basis[node] = there[node];
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                basis[(1 + j) * count + node] += there[(1 + i) * nodes + node] * map->slopes[i][j];
    }
}

static void count_dofs(Scope *scope, ElementGroup *group)
{
    int *const ends[ROLE_COUNT] = {&group->condensed, &group->interpolated_end, &group->foreign,
                                   &group->non_pointwise, &group->size};
    group->starts = NEW(scope, int, group->variables.count + 1);
    for (int c = 0; c < group->variables.count; c++) {
        Variable variable = group->variables.items[c];
        int nodes = group->point_set.points == AT_EACH_NODE
                        ? 1
                        : space_node_count(variable.space, group->shapes[variable.side]);
        group->starts[c + 1] = group->starts[c] + cells_seen(group, variable) * nodes;
        for (Role role = variable.role; role < ROLE_COUNT; role++)
            *ends[role] = group->starts[c + 1];
    }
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
            if (fabs(gap) > 1e-13)
                return false;
        }
    }
    return true;
}

static void find_runs(Scope *scope, ElementGroup *group)
{
    group->runs = NEW(scope, int, group->size);
    for (int local = 0; local < group->size; local++) {
        int first = group_dofs(group, 0, local)[0], count = 0;
        while (count < group->elements.count &&
               group_dofs(group, count / LANES, local)[count % LANES] == first + count)
            count++;
        group->runs[local] = count == group->elements.count ? first : -1;
    }
}

/* Completes a patch that has its elements, shapes and rules. */
static ElementGroup *group_new(Scope *scope, ElementGroup outline)
{
    ElementGroup *group = scope_copy(scope, &outline, 1, sizeof outline);
    group->batches = (group->elements.count + LANES - 1) / LANES;
    for (int side = 0; side < 2 && group->dofmap->problem->coarse; side++)
        group->crossings[side] = crossing_of(scope, group, side);
    count_dofs(scope, group);
    size_t batches = (size_t)group->batches;
    group->geometry_width =
        geometry_symbols(scope, group->dofmap->problem, group->point_set.measure).count;
    group->dofs = NEW(scope, int, batches *(size_t)group->size *LANES);
    group->geometry =
        NEW(scope, Lanes, batches * (size_t)group->rules[0].count * (size_t)group->geometry_width);
    const Mesh *mesh = mesh_of(group->dofmap, group->point_set);
    group->affine = group->rules[0].count > 1;
    EACH (element, group->elements)
        group->affine = group->affine && is_affine(mesh, element->cell);
    group->inverses_width =
        (group->affine ? 1 : group->rules[0].count) * mesh->dimension * mesh->dimension;
    group->inverses = NEW(scope, Lanes, batches * (size_t)group->inverses_width);
#pragma omp parallel for schedule(static) if (group->batches > 64)
    for (int batch = 0; batch < group->batches; batch++)
        for (int lane = 0; lane < LANES; lane++)
            fill_element(group, batch, lane);
    find_runs(scope, group);
    return group;
}

/* Carries a side's rule into a cell in which that side has the given corners. */
static QuadratureRule rule_on_side(Scope *scope, QuadratureRule rule, Shape side, Shape shape,
                                   const int *corners)
{
    QuadratureRule placed = {rule.count, NEW(scope, Point, rule.count),
                             NEW(scope, double, rule.count)};
    for (int point = 0; point < rule.count; point++) {
        double values[MAX_NODES], metric[2][2] = {{1, 0}, {0, 1}};
        Point gradients[MAX_NODES], tangents[2] = {0};
        shape_basis(side, 1, rule.points[point], values, gradients);
        for (int corner = 0; corner < shape_node_count(side, 1); corner++)
            for (int i = 0; i < 3; i++) {
                double coordinate = shape_node(shape, 1, corners[corner]).at[i];
                placed.points[point].at[i] += values[corner] * coordinate;
                for (int k = 0; k < shape_dimension(side); k++)
                    tangents[k].at[i] += gradients[corner].at[k] * coordinate;
            }
        for (int k = 0; k < shape_dimension(side); k++)
            for (int l = 0; l < shape_dimension(side); l++)
                metric[k][l] = vector_dot(tangents[k], tangents[l]);
        placed.weights[point] =
            rule.weights[point] * sqrt(metric[0][0] * metric[1][1] - metric[0][1] * metric[1][0]);
    }
    return placed;
}

/* Elements share a patch if they agree in this. */
typedef struct {
    int side, descendant;
    Shape shape_across;
    int corners_across[4];
} Meeting;

static Meeting meeting_at(const Mesh *mesh, PointSet point_set, int descendants, Face face)
{
    Meeting meeting = {.side = point_set.points == AT_EACH_NODE ? 0 : face.side,
                       .descendant = face.cell % descendants};
    if (point_set.measure != OVER_INTERIOR_FACES)
        return meeting;
    Shape shape = mesh->cells.items[face.cell].shape;
    int across = mesh->neighbours[face.cell][face.side].cell;
    meeting.shape_across = mesh->cells.items[across].shape;
    for (int corner = 0; corner < shape_node_count(shape_of_side(shape, face.side), 1); corner++) {
        int node = mesh_cell_nodes(mesh, face.cell)[shape_side_nodes(shape, face.side)[corner]];
        while (mesh_cell_nodes(mesh, across)[meeting.corners_across[corner]] != node)
            meeting.corners_across[corner]++;
    }
    return meeting;
}

static bool same_meeting(Meeting a, Meeting b)
{
    bool same =
        a.side == b.side && a.descendant == b.descendant && a.shape_across == b.shape_across;
    for (int corner = 0; corner < COUNT(a.corners_across); corner++)
        same = same && a.corners_across[corner] == b.corners_across[corner];
    return same;
}

ElementGroupList element_groups_new(Scope *scope, const DofMap *dofmap, PointSet point_set,
                                    VariableList variables, FaceList elements,
                                    const QuadratureRule *rules)
{
    typedef struct {
        Meeting meeting;
        FaceList faces;
    } MeetingFaces;
    const Mesh *mesh = mesh_of(dofmap, point_set);
    Measure measure = point_set.measure;
    int descendants = 1;
    EACH (variable, variables)
        if (!point_set.coarse && is_across(dofmap, point_set, *variable))
            descendants = variable->space->descendants;
    LIST(MeetingFaces) meetings = {0};
    EACH (face, elements) {
        if (!dofmap_owns(dofmap, point_set_cell(dofmap->problem, point_set, face->cell)))
            continue;
        Meeting meeting = meeting_at(mesh, point_set, descendants, *face);
        int found = 0;
        while (found < meetings.count && !same_meeting(meetings.items[found].meeting, meeting))
            found++;
        if (found == meetings.count)
            PUSH(scope, meetings, (MeetingFaces){.meeting = meeting});
        PUSH(scope, meetings.items[found].faces, *face);
    }
    ElementGroupList groups = {0};
    EACH (met, meetings) {
        Meeting meeting = met->meeting;
        Shape shape = mesh->cells.items[met->faces.items[0].cell].shape;
        Shape side = shape_of_side(shape, meeting.side);
        ElementGroup outline = {dofmap, point_set, variables, met->faces,
                                .shapes = {shape, meeting.shape_across}};
        outline.rules[0] = measure < OVER_FACES
                               ? rules[shape]
                               : rule_on_side(scope, rules[side], side, shape,
                                              shape_side_nodes(shape, meeting.side));
        if (measure == OVER_INTERIOR_FACES)
            outline.rules[1] = rule_on_side(scope, rules[side], side, meeting.shape_across,
                                            meeting.corners_across);
        PUSH(scope, groups, group_new(scope, outline));
    }
    return groups;
}
