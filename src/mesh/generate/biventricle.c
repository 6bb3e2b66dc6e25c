/* Two ventricles as two stacks on one disc, whose rings are arches about the x axis from base to
 * base. Depths 0 to 1 are the septum and the inner part of the left wall. Depths 2 to 3 are the
 * right free wall and the outer part of the left. Beyond the right cavity the two stacks join. */
#include <math.h>

#include "mesh/builder.h"
#include "mesh/generate/wall.h"

/* The rings at which the right endocardium and the right epicardium meet the left epicardium, and
 * the pole on the far side. */
enum { CAVITY_EDGE = 1, GROOVE = 2, FAR_POLE = 3 };
enum { ARCH_SAMPLES = 256 };

typedef struct {
    Biventricle given;
    int inner_layers, outer_layers;
} Heart;

/* On an ellipsoid: from +x, and around x from +y through -z. */
typedef struct {
    double polar, around;
} Angles;

static Point on_ellipsoid(Point radii, Angles angles)
{
    double across = sin(angles.polar);
    return (Point){{radii.at[0] * cos(angles.polar), radii.at[1] * across * cos(angles.around),
                    0 - radii.at[2] * across * sin(fmin(angles.around, M_PI - angles.around))}};
}

/* Where an ellipsoid of the right ventricle meets the left epicardium, in the angles of each. */
typedef struct {
    Angles left, right;
} Meeting;

static Meeting meeting(Point left, Point right, double around)
{
    double x = left.at[0] / right.at[0], y = left.at[1] / right.at[1] * cos(around),
           z = left.at[2] / right.at[2] * sin(around);
    double polar = asin(sqrt((1 - x * x) / (y * y + z * z - x * x)));
    return (Meeting){{polar, around}, {acos(x * cos(polar)), atan2(z, y)}};
}

static Angles angles_between(Angles from, Angles to, double fraction)
{
    return (Angles){from.polar + fraction * (to.polar - from.polar),
                    from.around + fraction * (to.around - from.around)};
}

static Point position_of(const void *shape, WallPoint point)
{
    const Heart *heart = shape;
    Chamber left = heart->given.left, right = heart->given.right;
    double around = atan2(fabs(point.b), point.a), ring = point.ring;
    Meeting edge = meeting(left.epi, right.endo, around);
    Meeting groove = meeting(left.epi, right.epi, around);
    Angles own = {ring * edge.left.polar, around},
           free = {ring * edge.right.polar, edge.right.around};
    double band = fmin(fmax(ring - CAVITY_EDGE, 0), 1);
    if (ring > CAVITY_EDGE) {
        own = angles_between(edge.left, groove.left, band);
        free = angles_between(edge.right, groove.right, band);
    }
    if (ring > GROOVE)
        own = angles_between(groove.left, (Angles){M_PI, around}, ring - GROOVE);

    Point endo = on_ellipsoid(left.endo, own), epi = on_ellipsoid(left.epi, own);
    double outer_share = (double)heart->outer_layers / (heart->inner_layers + heart->outer_layers);
    Point middle = point_mix(epi, endo, band * outer_share);
    if (point.depth < 1.5)
        return point_mix(endo, middle, point.depth);
    return point_mix(ring < CAVITY_EDGE ? on_ellipsoid(right.endo, free) : middle,
                     ring < GROOVE ? on_ellipsoid(right.epi, free) : epi, point.depth - 2);
}

static WallPoint on_arch(double ring, double around, double depth)
{
    double width = fmin(ring, FAR_POLE - ring);
    return (WallPoint){width * cos(around), width * sin(around), ring, 1, depth};
}

/* The geometric mean of the distances on the innermost and the outermost surface. */
static double distance_between(const Heart *heart, WallPoint from, WallPoint to)
{
    double product = 1;
    for (int outer = 0; outer < 2; outer++) {
        from.depth = to.depth = 3 * outer;
        product *= point_distance(position_of(heart, from), position_of(heart, to));
    }
    return sqrt(product);
}

/* The lengths along a curve up to each of its evenly spaced samples. */
typedef struct {
    double up_to[ARCH_SAMPLES + 1];
} Lengths;

static Lengths arch_lengths(const Heart *heart, double ring)
{
    Lengths lengths = {{0}};
    for (int i = 0; i < ARCH_SAMPLES; i++)
        lengths.up_to[i + 1] =
            lengths.up_to[i] + distance_between(heart, on_arch(ring, M_PI * i / ARCH_SAMPLES, 0),
                                                on_arch(ring, M_PI * (i + 1) / ARCH_SAMPLES, 0));
    return lengths;
}

/* Across the rings from one whole number to the next: a mean over the base and the lowest line. */
static Lengths zone_lengths(const Heart *heart, int zone)
{
    Lengths lengths = {{0}};
    for (int i = 0; i < ARCH_SAMPLES; i++) {
        double from = zone + (double)i / ARCH_SAMPLES, to = zone + (i + 1.0) / ARCH_SAMPLES;
        double base = distance_between(heart, on_arch(from, 0, 0), on_arch(to, 0, 0));
        double low = distance_between(heart, on_arch(from, M_PI_2, 0), on_arch(to, M_PI_2, 0));
        lengths.up_to[i + 1] = lengths.up_to[i] + sqrt(base * low);
    }
    return lengths;
}

static int part_count(const Lengths *lengths, double spacing, int min)
{
    return (int)fmax(min, round(lengths->up_to[ARCH_SAMPLES] / spacing));
}

/* Where, from 0 to 1, so many of a curve's parts of equal length end. */
static double part_end(const Lengths *lengths, int part, int parts)
{
    if (part == parts)
        return 1;
    const double *up_to = lengths->up_to;
    double length = up_to[ARCH_SAMPLES] * part / parts;
    int i = 0;
    while (up_to[i + 1] <= length)
        i++;
    return (i + (length - up_to[i]) / (up_to[i + 1] - up_to[i])) / ARCH_SAMPLES;
}

static Ring add_arch(Wall *wall, const Heart *heart, double ring)
{
    Lengths lengths = arch_lengths(heart, ring);
    bool pole = ring == 0 || ring == FAR_POLE;
    Ring arch = {wall->disc.nodes.count, pole ? 0 : part_count(&lengths, heart->given.spacing, 3),
                 false};
    for (int i = 0; i <= arch.edges; i++)
        PUSH(wall->draft.scope, wall->disc.nodes,
             (DiscNode){on_arch(ring, M_PI * part_end(&lengths, i, arch.edges), 0),
                        i == 0 || i == arch.edges});
    return arch;
}

static void triangulate(Wall *wall, const Heart *heart)
{
    wall->disc.shape = SHAPE_TRI;
    Ring inner = add_arch(wall, heart, 0);
    for (int zone = 0; zone < FAR_POLE; zone++) {
        Lengths lengths = zone_lengths(heart, zone);
        int parts = part_count(&lengths, heart->given.spacing * sqrt(0.75), zone == 1 ? 1 : 2);
        for (int part = 1; part <= parts; part++) {
            Ring outer = add_arch(wall, heart, zone + part_end(&lengths, part, parts));
            disc_join_rings(wall->draft.scope, &wall->disc, inner, outer);
            inner = outer;
        }
    }
}

static double mean_thickness(Chamber chamber)
{
    return point_distance(chamber.endo, chamber.epi) / sqrt(3);
}

ChartedMesh mesh_biventricle(Scope *scope, const char *source, Biventricle biventricle)
{
    double spacing = biventricle.spacing;
    double outer = fmax(1, round(mean_thickness(biventricle.right) / spacing));
    double inner = fmax(1, round(mean_thickness(biventricle.left) / spacing - outer / 2));
    const double *radii = biventricle.left.epi.at;
    double area = 2 * (radii[0] * radii[1] + radii[2] * (biventricle.right.epi.at[0] + radii[1]));
    check_cell_count(scope, source, 7 * (inner + outer) * area / spacing / spacing);

    Heart *heart = NEW(scope, Heart, 1);
    *heart = (Heart){biventricle, (int)inner, (int)outer};
    Wall wall = wall_start(scope, source, position_of, heart);
    triangulate(&wall, heart);
    Sheet lv = wall_sheet(&wall, 0, NULL, 0), septum = wall_stack(&wall, lv, heart->inner_layers);
    Sheet rv = wall_sheet(&wall, 2, &septum, CAVITY_EDGE);
    Sheet epi = wall_stack(&wall, rv, heart->outer_layers);
    wall_name(&wall, "lv", lv, INFINITY);
    wall_name(&wall, "rv", septum, CAVITY_EDGE);
    wall_name(&wall, "rv", rv, CAVITY_EDGE);
    wall_name(&wall, "epi", epi, INFINITY);
    return wall_finish(&wall);
}
