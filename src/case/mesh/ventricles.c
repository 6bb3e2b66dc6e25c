#include "case/mesh/ventricles.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"

static const Chamber LAND = {{{7, 7, 17}}, {{10, 10, 20}}};
static const double LAND_BASE = 5;
static const Biventricle USUAL_BIVENTRICLE = {
    {{{25, 25, 60}}, {{36, 36, 70}}}, {{{58, 29, 56}}, {{63, 34, 61}}}, 4.3};

static void require_entries(const Setup *setup, const YamlNode *node, int count,
                            const char *meaning)
{
    if (node && (node->kind != YAML_LIST || node->children.count != count))
        reject(setup->scope, node->place, "'%s' is no list of %d numbers; give %s", node->key,
               count, meaning);
}

/* Of the first of two keys that the case has, or else of their section. */
static Place place_of(const YamlNode *section, const char *key, const char *other)
{
    const YamlNode *node =
        yaml_find(section, key) ? yaml_find(section, key) : yaml_find(section, other);
    return node ? node->place : section->key_place;
}

static Point read_radii(const Setup *setup, const YamlNode *node, Point radii)
{
    require_entries(setup, node, 3, "the radii along x, y and z");
    for (int axis = 0; node && axis < 3; axis++)
        radii.at[axis] = evaluate_positive(setup, node->children.items[axis], 0);
    return radii;
}

static Chamber read_chamber(const Setup *setup, const YamlNode *section, Chamber usual)
{
    Chamber chamber = {read_radii(setup, yaml_child(section, "endo"), usual.endo),
                       read_radii(setup, yaml_child(section, "epi"), usual.epi)};
    for (int axis = 0; axis < 3; axis++)
        if (chamber.epi.at[axis] <= chamber.endo.at[axis])
            reject(setup->scope, place_of(section, "epi", "endo"),
                   "along %c the epicardium has the radius %g and the endocardium %g; make 'epi' "
                   "greater than 'endo'",
                   "xyz"[axis], chamber.epi.at[axis], chamber.endo.at[axis]);
    return chamber;
}

static void read_base(const Setup *setup, const YamlNode *section, Ellipsoid *ellipsoid)
{
    const YamlNode *base = yaml_child(section, "base");
    bool each = base && base->kind == YAML_LIST;
    require_entries(setup, each ? base : NULL, 2,
                    "one height, or those on the endocardium and the epicardium");
    for (int i = 0; i < 2; i++) {
        double radius = (i ? ellipsoid->radii.epi : ellipsoid->radii.endo).at[ellipsoid->axis];
        ellipsoid->base[i] =
            evaluate_number(setup, each ? base->children.items[i] : base, LAND_BASE);
        if (fabs(ellipsoid->base[i]) >= radius)
            reject(setup->scope, place_of(section, "base", "endo"),
                   "the base at %g misses the %s; give a 'base' between %g and %g",
                   ellipsoid->base[i], i ? "epicardium" : "endocardium", -radius, radius);
    }
}

static void read_cell_counts(const Setup *setup, const YamlNode *cells, Ellipsoid *ellipsoid)
{
    require_entries(setup, cells, 3, "the cells through the wall, from apex to base, and around");
    YamlNode *const *counts = cells->children.items;
    ellipsoid->through = evaluate_integer(setup, counts[0], 1, MAX_CELLS, 0);
    ellipsoid->around = evaluate_integer(setup, counts[2], 4, MAX_CELLS, 0);
    if (ellipsoid->shape == SHAPE_HEX && ellipsoid->around % 4)
        reject(setup->scope, counts[2]->place,
               "%d hexahedra do not fit around the square cap at the apex; give a multiple of 4",
               ellipsoid->around);
    ellipsoid->along =
        evaluate_integer(setup, counts[1], ellipsoid_min_along(ellipsoid), MAX_CELLS, 0);
}

/* How the generator's messages begin. */
static const char *message_prefix(Scope *scope, const Input *section)
{
    return text_format(scope, "%s: %s", place_text(scope, section->key_place), section->key);
}

ChartedMesh read_ellipsoid(const Setup *setup, const YamlNode *section)
{
    Ellipsoid ellipsoid = {
        .axis = read_choice(yaml_child(section, "axis"), (const char *[]){"x", "y", "z", NULL}, 2),
        .shape =
            read_choice(yaml_child(section, "element"), (const char *[]){"hex", "tet", NULL}, 0)
                ? SHAPE_TET
                : SHAPE_HEX};
    Chamber usual;
    for (int i = 0; i < 3; i++) {
        usual.endo.at[(ellipsoid.axis + 1 + i) % 3] = LAND.endo.at[i];
        usual.epi.at[(ellipsoid.axis + 1 + i) % 3] = LAND.epi.at[i];
    }
    ellipsoid.radii = read_chamber(setup, section, usual);
    read_base(setup, section, &ellipsoid);
    read_cell_counts(setup, yaml_require(setup->scope, section, "cells"), &ellipsoid);
    return mesh_ellipsoid(setup->scope, message_prefix(setup->scope, section), ellipsoid);
}

ChartedMesh read_biventricle(const Setup *setup, const YamlNode *section)
{
    Biventricle heart = {
        read_chamber(setup, yaml_child(section, "lv"), USUAL_BIVENTRICLE.left),
        read_chamber(setup, yaml_child(section, "rv"), USUAL_BIVENTRICLE.right),
        evaluate_positive(setup, yaml_child(section, "spacing"), USUAL_BIVENTRICLE.spacing)};
    const double *left = heart.left.epi.at;
    if (heart.right.endo.at[0] <= left[0])
        reject(setup->scope, place_of(section, "rv.endo", "lv.epi"),
               "the right ventricle has no cavity; along x, make its endocardium (%g) reach beyond "
               "the left epicardium (%g)",
               heart.right.endo.at[0], left[0]);
    for (int axis = 1; axis < 3; axis++)
        if (heart.right.epi.at[axis] >= left[axis])
            reject(
                setup->scope, place_of(section, "rv.epi", "lv.epi"),
                "the right ventricle does not end on the left; along %c, keep its epicardium (%g) "
                "within the left epicardium (%g)",
                "xyz"[axis], heart.right.epi.at[axis], left[axis]);
    return mesh_biventricle(setup->scope, message_prefix(setup->scope, section), heart);
}

Mesh *ventricle_shaped(const Setup *setup, const YamlNode *section, ChartedMesh charted)
{
    if (evaluate_integer(setup, yaml_child(section, "degree"), 1, 2, 2) == 2)
        charted.mesh = mesh_quadratic(setup->scope, charted.mesh);
    Mesh *mesh = charted.mesh;
    chart_follow(setup->scope, charted.chart, mesh);
    mesh->source = section->place.file;
    return mesh;
}
