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

static const Mesh *mesh_of(const Layout *layout, Ground ground)
{
    return ground.coarse ? layout->problem->coarse : layout->problem->mesh;
}

static bool is_across(const Layout *layout, Ground ground, Channel channel)
{
    return channel_kind(channel) != FIELD_SCALAR &&
           field_is_coarse(layout->problem, channel.space->field) != ground.coarse;
}

/* The side of a line is a point, and takes the line's length. */
static double face_diameter(const Mesh *mesh, Face face)
{
    if (mesh->dimension == 1)
        return mesh_cell_diameter(mesh, face.cell);
    int nodes[MOST_SIDE_NODES], count = mesh_face_nodes(mesh, face, 1, nodes);
    double diameter = 0;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            diameter = fmax(
                diameter, point_distance(mesh->nodes.items[nodes[a]], mesh->nodes.items[nodes[b]]));
    return diameter;
}

/* In the order of geometry_symbols. On a face, Nanson's formula gives the normal and the area. */
static void fill_geometry(const Patch *patch, Face element, int point, int batch, int lane)
{
    Lanes *geometry = patch_geometry(patch, batch) + point * patch->geometry_width;
    const Problem *problem = patch->layout->problem;
    const Mesh *mesh = mesh_of(patch->layout, patch->ground);
    int dimension = mesh->dimension, next = GEOMETRY_POSITION;
    Location site = {element.cell, patch->ground.points == AT_EACH_NODE
                                       ? shape_node(patch->shapes[0], 2, element.side)
                                       : patch->rules[0].points[point]};
    CellMap map = mesh_map(mesh, site.cell, site.reference);
    if (problem->data.count && !patch->ground.coarse)
        site = problem_coarse_location(problem, site);
    geometry[GEOMETRY_WEIGHT][lane] = patch->rules[0].weights[point] *
                                      (patch->ground.measure == OVER_POINTS ? 1 : map.determinant);
    next +=
        problem_site_values(problem, map.position, site, (double *)&geometry[next] + lane, LANES);
    for (int i = 0, count = dimension * dimension; i < count && (!point || !patch->affine); i++)
        patch_inverses(patch, batch)[point * count + i][lane] =
            map.inverse[i / dimension][i % dimension];
    if (patch->ground.measure < OVER_FACES)
        return;
    Point normal = mesh_area_vector(&map, patch->shapes[0], element.side);
    double length = point_distance(normal, (Point){{0}});
    geometry[GEOMETRY_WEIGHT][lane] *= length;
    for (int i = 0; i < dimension; i++)
        geometry[next++][lane] = normal.at[i] / length;
    geometry[next][lane] = face_diameter(mesh, element);
}

/* A channel's unknowns are its nodes in each of so many cells. */
static int cells_seen(const Patch *patch, Channel channel)
{
    return is_across(patch->layout, patch->ground, channel)
               ? patch->crossings[channel.side].descendants.count
               : 1;
}

static void fill_channel(const Patch *patch, int c, Face element, int *unknowns)
{
    const Layout *layout = patch->layout;
    Channel channel = patch->channels.items[c];
    if (channel.side)
        element = mesh_of(layout, patch->ground)->neighbours[element.cell][element.side];
    int cell = ground_cell(layout->problem, patch->ground, element.cell);
    int count = patch->starts[c + 1] - patch->starts[c], nodes = count / cells_seen(patch, channel);
    const int *descendants = patch->ground.coarse && is_across(layout, patch->ground, channel)
                                 ? patch->crossings[channel.side].descendants.items
                                 : (const int[]){0};
    for (int i = 0; i < count; i++)
        unknowns[(patch->starts[c] + i) * LANES] = space_unknown(
            layout, channel.space, cell + descendants[i / nodes],
            patch->ground.points == AT_EACH_NODE ? element.side : i % nodes, channel.component);
}

static void fill_element(Patch *patch, int batch, int lane)
{
    int last = patch_lanes(patch, batch) - 1;
    Face element = patch->elements.items[batch * LANES + (lane < last ? lane : last)];
    int *unknowns = patch->unknowns + (size_t)batch * (size_t)patch->size * LANES + lane;
    for (int c = 0; c < patch->channels.count; c++)
        fill_channel(patch, c, element, unknowns);
    for (int point = 0; point < patch->rules[0].count; point++)
        fill_geometry(patch, element, point, batch, lane);
}

static Crossing crossing_of(Scope *scope, const Patch *patch, int side)
{
    const Problem *problem = patch->layout->problem;
    Rule rule = patch->rules[side];
    Shape shape = patch->shapes[side];
    Crossing crossing = {.holders = NEW(scope, int, rule.count),
                         .maps = NEW(scope, Affine, rule.count)};
    for (int point = 0; point < rule.count; point++) {
        int descendant = patch->ground.coarse
                             ? descendant_holding(shape, problem->levels, rule.points[point])
                             : patch->elements.items[0].cell % problem_descendants(problem);
        int holder = 0;
        while (holder < crossing.descendants.count &&
               crossing.descendants.items[holder] != descendant)
            holder++;
        crossing.holders[point] = holder;
        if (holder == crossing.descendants.count)
            PUSH(scope, crossing.descendants, descendant);
        Affine outward = descendant_map(shape, problem->levels, descendant);
        crossing.maps[point] = patch->ground.coarse ? affine_inverse(&outward) : outward;
    }
    return crossing;
}

bool patch_has_values(const Patch *patch, int c)
{
    Channel channel = patch->channels.items[c];
    return patch->ground.points == AT_EACH_NODE ||
           (channel_kind(channel) == FIELD_POINTWISE &&
            patch->rules[channel.side].points ==
                channel.space->rules[patch->shapes[channel.side]].points);
}

void patch_basis(const Patch *patch, int c, int point, double *basis)
{
    Channel channel = patch->channels.items[c];
    Shape shape = patch->shapes[channel.side];
    Point reference = patch->rules[channel.side].points[point];
    if (!is_across(patch->layout, patch->ground, channel)) {
        space_basis(channel.space, shape, reference, basis);
        return;
    }
    const Crossing *crossing = &patch->crossings[channel.side];
    const Affine *map = &crossing->maps[point];
    int count = patch->starts[c + 1] - patch->starts[c], nodes = count / cells_seen(patch, channel);
    double there[SLOTS * MOST_NODES];
    space_basis(channel.space, shape, affine_apply(map, reference), there);
    memset(basis, 0, sizeof(double) * SLOTS * (size_t)count);
    basis += crossing->holders[point] * nodes;
    for (int node = 0; node < nodes; node++) {
        basis[node] = there[node];
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                basis[(1 + j) * count + node] += there[(1 + i) * nodes + node] * map->slopes[i][j];
    }
}

static void count_unknowns(Scope *scope, Patch *patch)
{
    int *const ends[ROLE_COUNT] = {&patch->reduced, &patch->guests, &patch->foreign,
                                   &patch->coupled, &patch->size};
    patch->starts = NEW(scope, int, patch->channels.count + 1);
    for (int c = 0; c < patch->channels.count; c++) {
        Channel channel = patch->channels.items[c];
        int nodes = patch->ground.points == AT_EACH_NODE
                        ? 1
                        : space_node_count(channel.space, patch->shapes[channel.side]);
        patch->starts[c + 1] = patch->starts[c] + cells_seen(patch, channel) * nodes;
        for (Role role = channel.role; role < ROLE_COUNT; role++)
            *ends[role] = patch->starts[c + 1];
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

static void find_runs(Scope *scope, Patch *patch)
{
    patch->runs = NEW(scope, int, patch->size);
    for (int local = 0; local < patch->size; local++) {
        int first = patch_unknowns(patch, 0, local)[0], count = 0;
        while (count < patch->elements.count &&
               patch_unknowns(patch, count / LANES, local)[count % LANES] == first + count)
            count++;
        patch->runs[local] = count == patch->elements.count ? first : -1;
    }
}

/* Completes a patch that has its elements, shapes and rules. */
static Patch *patch_new(Scope *scope, Patch outline)
{
    Patch *patch = scope_copy(scope, &outline, 1, sizeof outline);
    patch->batches = (patch->elements.count + LANES - 1) / LANES;
    for (int side = 0; side < 2 && patch->layout->problem->coarse; side++)
        patch->crossings[side] = crossing_of(scope, patch, side);
    count_unknowns(scope, patch);
    size_t batches = (size_t)patch->batches;
    patch->geometry_width =
        geometry_symbols(scope, patch->layout->problem, patch->ground.measure).count;
    patch->unknowns = NEW(scope, int, batches *(size_t)patch->size *LANES);
    patch->geometry =
        NEW(scope, Lanes, batches * (size_t)patch->rules[0].count * (size_t)patch->geometry_width);
    const Mesh *mesh = mesh_of(patch->layout, patch->ground);
    patch->affine = patch->rules[0].count > 1;
    EACH (element, patch->elements)
        patch->affine = patch->affine && is_affine(mesh, element->cell);
    patch->inverses_width =
        (patch->affine ? 1 : patch->rules[0].count) * mesh->dimension * mesh->dimension;
    patch->inverses = NEW(scope, Lanes, batches * (size_t)patch->inverses_width);
#pragma omp parallel for schedule(static) if (patch->batches > 64)
    for (int batch = 0; batch < patch->batches; batch++)
        for (int lane = 0; lane < LANES; lane++)
            fill_element(patch, batch, lane);
    find_runs(scope, patch);
    return patch;
}

/* Carries a side's rule into a cell in which that side has the given corners. */
static Rule rule_on_side(Scope *scope, Rule rule, Shape side, Shape shape, const int *corners)
{
    Rule placed = {rule.count, NEW(scope, Point, rule.count), NEW(scope, double, rule.count)};
    for (int point = 0; point < rule.count; point++) {
        double values[MOST_NODES], metric[2][2] = {{1, 0}, {0, 1}};
        Point gradients[MOST_NODES], tangents[2] = {0};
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

static Meeting meeting_at(const Mesh *mesh, Ground ground, int descendants, Face face)
{
    Meeting meeting = {.side = ground.points == AT_EACH_NODE ? 0 : face.side,
                       .descendant = face.cell % descendants};
    if (ground.measure != OVER_INTERIOR_FACES)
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

PatchList patches_new(Scope *scope, const Layout *layout, Ground ground, ChannelList channels,
                      FaceList elements, const Rule *rules)
{
    typedef struct {
        Meeting meeting;
        FaceList faces;
    } Group;
    const Mesh *mesh = mesh_of(layout, ground);
    Measure measure = ground.measure;
    int descendants = 1;
    EACH (channel, channels)
        if (!ground.coarse && is_across(layout, ground, *channel))
            descendants = channel->space->descendants;
    LIST(Group) groups = {0};
    EACH (face, elements) {
        if (!layout_owns(layout, ground_cell(layout->problem, ground, face->cell)))
            continue;
        Meeting meeting = meeting_at(mesh, ground, descendants, *face);
        int found = 0;
        while (found < groups.count && !same_meeting(groups.items[found].meeting, meeting))
            found++;
        if (found == groups.count)
            PUSH(scope, groups, (Group){.meeting = meeting});
        PUSH(scope, groups.items[found].faces, *face);
    }
    PatchList patches = {0};
    EACH (group, groups) {
        Meeting meeting = group->meeting;
        Shape shape = mesh->cells.items[group->faces.items[0].cell].shape;
        Shape side = shape_of_side(shape, meeting.side);
        Patch outline = {layout, ground, channels, group->faces,
                         .shapes = {shape, meeting.shape_across}};
        outline.rules[0] = measure < OVER_FACES
                               ? rules[shape]
                               : rule_on_side(scope, rules[side], side, shape,
                                              shape_side_nodes(shape, meeting.side));
        if (measure == OVER_INTERIOR_FACES)
            outline.rules[1] = rule_on_side(scope, rules[side], side, meeting.shape_across,
                                            meeting.corners_across);
        PUSH(scope, patches, patch_new(scope, outline));
    }
    return patches;
}
