#include "case/mesh/ventricles.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"

/* The default ventricle is that of Land et al. 2015. */
static const Chamber LAND = {.endo = {{7, 7, 17}}, .epi = {{10, 10, 20}}};
static const double LAND_BASE = 5;
static const Biventricle DEFAULT_BIVENTRICLE = {
    .left = {.endo = {{25, 25, 60}}, .epi = {{36, 36, 70}}},
    .right = {.endo = {{58, 29, 56}}, .epi = {{63, 34, 61}}},
    .spacing = 4.3};

/* When two values disagree: the place of the first that the case gives, or else of the section. */
static Place place_to_blame(const MeshCase *source, const Input *first, const Input *second)
{
    if (first)
        return first->place;
    return second ? second->place : source->entry->key_place;
}

/* How the generator's own messages begin. */
static const char *message_prefix(Scope *scope, const MeshCase *source)
{
    const Input *section = source->entry;
    return text_format(scope, "%s: %s", place_text(scope, section->key_place), section->key);
}

static Point evaluate_radii(const Setup *setup, const Input *list, Point fallback)
{
    if (!list)
        return fallback;
    Point radii;
    for (int axis = 0; axis < 3; axis++)
        radii.at[axis] = evaluate_positive(setup, list->children.items[axis], 0);
    return radii;
}

static Chamber evaluate_chamber(const Setup *setup, const MeshCase *source, ChamberCase given,
                                Chamber fallback)
{
    Chamber chamber;
    chamber.endo = evaluate_radii(setup, given.endo, fallback.endo);
    chamber.epi = evaluate_radii(setup, given.epi, fallback.epi);
    for (int axis = 0; axis < 3; axis++)
        if (chamber.epi.at[axis] <= chamber.endo.at[axis])
            reject(setup->scope, place_to_blame(source, given.epi, given.endo),
                   "along %c the epicardium has the radius %g and the endocardium %g; make 'epi' "
                   "greater than 'endo'",
                   "xyz"[axis], chamber.epi.at[axis], chamber.endo.at[axis]);
    return chamber;
}

static void evaluate_base(const Setup *setup, const MeshCase *source, Ellipsoid *ellipsoid)
{
    static const char *const surfaces[2] = {"endocardium", "epicardium"};
    const EllipsoidCase *given = &source->ellipsoid;
    const Point radii[2] = {ellipsoid->radii.endo, ellipsoid->radii.epi};
    for (int i = 0; i < 2; i++) {
        double radius = radii[i].at[ellipsoid->axis];
        ellipsoid->base[i] = evaluate_number(setup, given->base_heights[i], LAND_BASE);
        if (fabs(ellipsoid->base[i]) >= radius)
            reject(setup->scope, place_to_blame(source, given->base, given->radii.endo),
                   "the base at %g misses the %s; give a 'base' between %g and %g",
                   ellipsoid->base[i], surfaces[i], -radius, radius);
    }
}

static void evaluate_cell_counts(const Setup *setup, const EllipsoidCase *given,
                                 Ellipsoid *ellipsoid)
{
    ellipsoid->through = evaluate_integer(setup, given->through, 1, MAX_CELLS, 0);
    ellipsoid->around = evaluate_integer(setup, given->around, 4, MAX_CELLS, 0);
    if (ellipsoid->shape == SHAPE_HEX && ellipsoid->around % 4)
        reject(setup->scope, given->around->place,
               "%d hexahedra do not fit around the square cap at the apex; give a multiple of 4",
               ellipsoid->around);
    ellipsoid->along =
        evaluate_integer(setup, given->along, ellipsoid_min_along(ellipsoid), MAX_CELLS, 0);
}

ChartedMesh make_ellipsoid(const Setup *setup, const MeshCase *source)
{
    const EllipsoidCase *given = &source->ellipsoid;
    Ellipsoid ellipsoid = {.axis = given->axis, .shape = given->shape};
    Chamber turned; /* the default, with its long axis along the chosen one */
    for (int i = 0; i < 3; i++) {
        turned.endo.at[(ellipsoid.axis + 1 + i) % 3] = LAND.endo.at[i];
        turned.epi.at[(ellipsoid.axis + 1 + i) % 3] = LAND.epi.at[i];
    }
    ellipsoid.radii = evaluate_chamber(setup, source, given->radii, turned);
    evaluate_base(setup, source, &ellipsoid);
    evaluate_cell_counts(setup, given, &ellipsoid);
    return mesh_ellipsoid(setup->scope, message_prefix(setup->scope, source), ellipsoid);
}

ChartedMesh make_biventricle(const Setup *setup, const MeshCase *source)
{
    const BiventricleCase *given = &source->biventricle;
    Biventricle heart;
    heart.left = evaluate_chamber(setup, source, given->left, DEFAULT_BIVENTRICLE.left);
    heart.right = evaluate_chamber(setup, source, given->right, DEFAULT_BIVENTRICLE.right);
    heart.spacing = evaluate_positive(setup, given->spacing, DEFAULT_BIVENTRICLE.spacing);
    const double *left = heart.left.epi.at;
    if (heart.right.endo.at[0] <= left[0])
        reject(setup->scope, place_to_blame(source, given->right.endo, given->left.epi),
               "the right ventricle has no cavity; along x, make its endocardium (%g) reach beyond "
               "the left epicardium (%g)",
               heart.right.endo.at[0], left[0]);
    for (int axis = 1; axis < 3; axis++)
        if (heart.right.epi.at[axis] >= left[axis])
            reject(
                setup->scope, place_to_blame(source, given->right.epi, given->left.epi),
                "the right ventricle does not end on the left; along %c, keep its epicardium (%g) "
                "within the left epicardium (%g)",
                "xyz"[axis], heart.right.epi.at[axis], left[axis]);
    return mesh_biventricle(setup->scope, message_prefix(setup->scope, source), heart);
}

Mesh *fit_to_exact_shape(const Setup *setup, const MeshCase *source, const Chart *chart, Mesh *mesh)
{
    if (evaluate_integer(setup, source->degree, 1, 2, 2) == 2)
        mesh = mesh_quadratic(setup->scope, mesh);
    chart_follow(setup->scope, chart, mesh);
    mesh->source = source->entry->place.file;
    return mesh;
}
