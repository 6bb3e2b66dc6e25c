/* One ventricle: the wall between two truncated ellipsoids. The disc has the apex as its pole, and
 * its rings are even steps in the ellipsoids' polar angle, so cells are smallest where the wall
 * curves most. */
#include <math.h>

#include "mesh/builder.h"
#include "mesh/generate/wall.h"

/* The polar angle of the base, from the apex. */
static double base_angle(const Ellipsoid *ellipsoid, double depth)
{
    const Chamber *radii = &ellipsoid->radii;
    double height = (1 - depth) * ellipsoid->base[0] + depth * ellipsoid->base[1];
    return acos(-height / point_mix(radii->endo, radii->epi, depth).at[ellipsoid->axis]);
}

static Point position_of(const void *shape, WallPoint point)
{
    const Ellipsoid *ellipsoid = shape;
    Point radii = point_mix(ellipsoid->radii.endo, ellipsoid->radii.epi, point.depth), position;
    double distance = hypot(point.a, point.b);
    double angle =
        base_angle(ellipsoid, point.depth) * (distance + point.roundness * (point.ring - distance));
    double scale = distance > 0 ? sin(angle) / distance : 0;
    double unit[3] = {-cos(angle), scale * point.a, scale * point.b};
    for (int i = 0; i < 3; i++) {
        int axis = (ellipsoid->axis + i) % 3;
        position.at[axis] = radii.at[axis] * unit[i];
    }
    return position;
}

static void add_node(Wall *wall, double a, double b, double roundness, bool on_base)
{
    WallPoint point = {a, b, on_base ? 1 : hypot(a, b), roundness, 0};
    PUSH(wall->draft.scope, wall->disc.nodes, (DiscNode){point, on_base});
}

/* Six triangles meet at the apex, and the rings gain edges as they widen. */
static void triangulate(Wall *wall, const Ellipsoid *ellipsoid)
{
    double widest = base_angle(ellipsoid, 0.5);
    Ring inner = {0};
    wall->disc.shape = SHAPE_TRI;
    add_node(wall, 0, 0, 0, false);
    for (int k = 1; k <= ellipsoid->along; k++) {
        double ring = (double)k / ellipsoid->along;
        double width = sin(fmin(ring * widest, M_PI_2)) / sin(fmin(widest, M_PI_2));
        double edges = fmax(round(ellipsoid->around * width), fmin(6 * k, ellipsoid->around));
        Ring outer = {wall->disc.nodes.count, (int)edges, true};
        for (int i = 0; i < outer.edges; i++)
            add_node(wall, ring * cos(2 * M_PI * i / edges), ring * sin(2 * M_PI * i / edges),
                     k > 1, k == ellipsoid->along);
        disc_join_rings(wall->draft.scope, &wall->disc, inner, outer);
        inner = outer;
    }
}

static void add_quadrilateral(Wall *wall, const int nodes[4])
{
    for (int v = 0; v < 4; v++)
        PUSH(wall->draft.scope, wall->disc.connectivity, nodes[v]);
}

/* The node of the cap that is so many edges anticlockwise from its corner at -45 degrees. */
static int cap_rim_node(int side, int index)
{
    int along = index % side;
    const int columns[] = {side, side - along, 0, along}, rows[] = {along, side, side - along, 0};
    return rows[index / side % 4] * (side + 1) + columns[index / side % 4];
}

/* A square of that half width, with sides that bulge half way to a circle: then none of the three
 * cells at a corner has an angle near 180 degrees. */
static void add_cap(Wall *wall, int side, double width)
{
    for (int row = 0; row <= side; row++)
        for (int column = 0; column <= side; column++) {
            double u = 2.0 * column / side - 1, v = 2.0 * row / side - 1;
            add_node(wall, width * u * (1 - 0.18 * v * v), width * v * (1 - 0.18 * u * u), 0,
                     false);
            int node = row * (side + 1) + column;
            if (row < side && column < side)
                add_quadrilateral(wall, (int[]){node, node + 1, node + side + 2, node + side + 1});
        }
}

static int cap_rings(const Ellipsoid *ellipsoid)
{
    return (ellipsoid->around / 4 + 1) / 2;
}

/* The corners of the cap reach beyond its sides, and need room within the base. */
int ellipsoid_min_along(const Ellipsoid *ellipsoid)
{
    return ellipsoid->shape == SHAPE_HEX ? cap_rings(ellipsoid) + (ellipsoid->around + 15) / 16 : 2;
}

static void quadrangulate(Wall *wall, const Ellipsoid *ellipsoid)
{
    int around = ellipsoid->around, side = around / 4;
    int rings = ellipsoid->along - cap_rings(ellipsoid);
    double cap = side / (side + 2.0 * rings);
    wall->disc.shape = SHAPE_QUAD;
    add_cap(wall, side, cap);
    for (int k = 1; k <= rings; k++) {
        int first = wall->disc.nodes.count;
        for (int i = 0; i < around; i++) {
            WallPoint rim = wall->disc.nodes.items[cap_rim_node(side, i)].point;
            double angle = 2 * M_PI * i / around - M_PI_4, out = (double)k / rings;
            /* The difference between the cap's rim and a circle fades over as many rings as the cap
             * spans. */
            double fading = fmax(0, 1 - k / fmin(rings, side));
            double radius = cap + out * (1 - cap) - fading * cap;
            add_node(wall, radius * cos(angle) + fading * rim.a,
                     radius * sin(angle) + fading * rim.b, 1, k == rings);
            int next = (i + 1) % around;
            add_quadrilateral(wall,
                              (int[]){k > 1 ? first - around + i : cap_rim_node(side, i), first + i,
                                      first + next,
                                      k > 1 ? first - around + next : cap_rim_node(side, next)});
        }
    }
}

ChartedMesh mesh_ellipsoid(Scope *scope, const char *source, Ellipsoid ellipsoid)
{
    check_cell_count(scope, source,
                     (ellipsoid.shape == SHAPE_TET ? 6.0 : 1.0) * ellipsoid.through *
                         ellipsoid.along * ellipsoid.around);
    Wall wall =
        wall_start(scope, source, position_of, scope_copy(scope, &ellipsoid, 1, sizeof ellipsoid));
    (ellipsoid.shape == SHAPE_TET ? triangulate : quadrangulate)(&wall, &ellipsoid);
    Sheet endo = wall_sheet(&wall, 0, NULL, 0), epi = wall_stack(&wall, endo, ellipsoid.through);
    wall_name(&wall, "endo", endo, INFINITY);
    wall_name(&wall, "epi", epi, INFINITY);
    double *transmural = draft_add_data(&wall.draft, "transmural", DATA_AT_NODES, 1)->values;
    for (int node = 0; node < wall.draft.nodes.count; node++) {
        int layer = node / wall.disc.nodes.count;
        transmural[node] = (double)layer / ellipsoid.through;
    }
    return wall_finish(&wall);
}
