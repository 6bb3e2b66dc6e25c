#include "physics/fibres/rule.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/mesh/mesh_data.h"
#include "case/regions.h"
#include "fem/space/dofmap.h"
#include "mesh/data.h"
#include "mesh/vectors.h"
#include "physics/fibres/frames.h"
#include "physics/fibres/harmonic.h"

#define DEGREES (M_PI / 180)

static const WallAngles ROSSI_ANGLES = {{60 * DEGREES, 0}, {-60 * DEGREES, 0}};
static const WallAngles BAYER_ANGLES = {{40 * DEGREES, -65 * DEGREES},
                                        {-50 * DEGREES, 25 * DEGREES}};

typedef struct {
    const Mesh *mesh;
    bool by_bayer;
    WallAngles angles;
    Point axis;               /* of Rossi's rule */
    MeshData epi, rv, height; /* those that the rule does not need have no values */
} FibreRule;

static Potential potential_at(const FibreRule *rule, const MeshData *data, int cell,
                              Point reference)
{
    double values[4] = {0};
    if (data->values)
        data_evaluate(rule->mesh, data, cell, reference, values);
    return (Potential){values[0], {{values[1], values[2], values[3]}}};
}

/* The fibre and the sheet. */
static void evaluate(const void *context, int cell, Point reference, double *values)
{
    const FibreRule *rule = context;
    Potential epi = potential_at(rule, &rule->epi, cell, reference);
    Frame frame =
        rule->by_bayer
            ? frame_by_bayer(rule->angles, epi, potential_at(rule, &rule->rv, cell, reference),
                             potential_at(rule, &rule->height, cell, reference).gradient)
            : frame_by_rossi(rule->angles, epi, rule->axis);
    for (int i = 0; i < 3; i++) {
        values[i] = isnan(epi.value) ? NAN : frame.fibre.at[i];
        values[3 + i] = isnan(epi.value) ? NAN : frame.sheet.at[i];
    }
}

static void read_angles(const Setup *setup, const YamlNode *node, double *endo, double *epi)
{
    if (!node)
        return;
    if (node->kind != YAML_LIST || node->children.count != 2)
        reject(setup->scope, node->place,
               "'%s' is no pair of angles; give those on the endocardium and the epicardium, as in "
               "[60 deg, -60 deg]",
               node->key);
    for (int i = 0; i < 2; i++) {
        double angle = *(i ? epi : endo) = evaluate_number(setup, node->children.items[i], 0);
        if (fabs(angle) > M_PI * (1 + 1e-12))
            reject(setup->scope, node->children.items[i]->place,
                   "%g radians is more than half a turn; write '%g deg' if you mean degrees", angle,
                   angle);
    }
}

/* The key's value, or else the name of the boundary that is called like the key, or else NULL. */
static const YamlNode *boundary_for(const Setup *setup, const YamlNode *section, const char *key)
{
    if (yaml_child(section, key))
        return yaml_child(section, key);
    EACH (boundary, setup->problem->mesh->boundaries)
        if (strcasecmp(boundary->name, key) == 0) {
            YamlNode named = {YAML_TEXT, section->key_place, key, .text = boundary->name};
            return scope_copy(setup->scope, &named, 1, sizeof named);
        }
    return NULL;
}

static Surface read_labelled(const Setup *setup, const YamlNode *section, const char *key,
                             CellSet cells)
{
    const YamlNode *node = boundary_for(setup, section, key);
    if (node)
        return select_surface(setup, node, cells);
    TextList names = {0};
    EACH (boundary, setup->problem->mesh->boundaries)
        PUSH(setup->scope, names, boundary->name);
    reject(setup->scope, section->key_place, "the mesh has no boundary '%s'; %s%s", key,
           names.count ? text_format(setup->scope, "add '%s:' with one of: ", key)
                       : "name its surfaces under 'boundaries'",
           text_join(setup->scope, names, ", "));
}

static IntList joined(Scope *scope, IntList a, IntList b)
{
    IntList both = {0};
    for (int i = 0; i < a.count + b.count; i++)
        PUSH(scope, both, i < a.count ? a.items[i] : b.items[i - a.count]);
    return both;
}

static bool *marked(const Setup *setup, IntList nodes)
{
    bool *marks = NEW(setup->scope, bool, setup->problem->mesh->nodes.count);
    EACH (node, nodes)
        marks[*node] = true;
    return marks;
}

static void require_apart(const Setup *setup, Surface a, Surface b)
{
    const bool *in_a = marked(setup, a.nodes);
    EACH (node, b.nodes)
        if (in_a[*node])
            reject(setup->scope, b.node->place,
                   "'%s' and '%s' meet at %s; name surfaces that have the wall between them",
                   a.node->key, b.node->key,
                   point_text(setup->scope, setup->problem->mesh->nodes.items[*node], 3));
}

static CellSet read_wall(const Setup *setup, const YamlNode *section)
{
    const Mesh *mesh = setup->problem->mesh;
    if (mesh->dimension != 3)
        reject(setup->scope, section->key_place,
               "a fibre rule needs a ventricle in three dimensions; give 'fibre' as a formula");
    CellSet cells = select_cells(setup, yaml_child(section, "in"));
    int pieces = cells_pieces(setup->scope, mesh, cells, JOINED_BY_NODES).count;
    if (pieces > 1)
        reject(setup->scope, section->key_place,
               "the wall is in %d separate pieces; choose one with 'in'", pieces);
    return cells;
}

/* The centroid of the base, and its mean outward normal. */
typedef struct {
    Point centre, normal;
} Plane;

static Plane plane_of(const Setup *setup, Surface base)
{
    const Mesh *mesh = setup->problem->mesh;
    Plane sums = {0};
    double area = 0;
    EACH (face, base.faces) {
        int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, *face, 1, nodes);
        for (int v = 2; v < count; v++) {
            Point a = mesh->nodes.items[nodes[0]], b = mesh->nodes.items[nodes[v - 1]],
                  c = mesh->nodes.items[nodes[v]];
            Point normal = vector_cross(vector_plus(b, -1, a), vector_plus(c, -1, a));
            sums.normal = vector_plus(sums.normal, 1, normal);
            sums.centre = vector_plus(sums.centre, vector_length(normal),
                                      point_mix(a, point_mix(b, c, 0.5), 2.0 / 3));
            area += vector_length(normal);
        }
    }
    if (vector_length(sums.normal) <= 0.05 * area)
        reject(setup->scope, base.node->place,
               "the base faces no one way; name the faces at which the wall is cut off");
    return (Plane){vector_scaled(1 / area, sums.centre),
                   vector_scaled(1 / vector_length(sums.normal), sums.normal)};
}

/* The node of the epicardium that is nearest to the given apex, or else farthest below the base. */
static int find_apex(const Setup *setup, const YamlNode *given, Surface epi, Surface base,
                     Plane plane)
{
    const Mesh *mesh = setup->problem->mesh;
    Point wanted = {{0}};
    if (given && (given->kind != YAML_LIST || given->children.count != 3))
        reject(setup->scope, given->place, "'apex' is no point; give [x, y, z]");
    for (int axis = 0; given && axis < 3; axis++)
        wanted.at[axis] = evaluate_number(setup, given->children.items[axis], 0);
    int apex = epi.nodes.items[0];
    double min = INFINITY;
    EACH (node, epi.nodes) {
        Point position = mesh->nodes.items[*node];
        double score =
            given ? point_distance(position, wanted) : vector_dot(position, plane.normal);
        apex = score < min ? *node : apex;
        min = fmin(min, score);
    }
    const char *found = point_text(setup->scope, mesh->nodes.items[apex], 3);
    if (given && min > 0.25 * mesh_size(mesh))
        reject(setup->scope, given->place,
               "the apex is far from the epicardium; give a point on it, such as %s", found);
    if (marked(setup, base.nodes)[apex])
        reject(setup->scope, (given ? given : base.node)->place,
               "the apex, at %s, lies on the base; give an 'apex' at the other end", found);
    return apex;
}

static FibreRule solve_rule(const Setup *setup, const YamlNode *section)
{
    Scope *scope = setup->scope;
    const Mesh *mesh = setup->problem->mesh;
    CellSet cells = read_wall(setup, section);
    const YamlNode *model = yaml_child(section, "model"), *given_apex = yaml_child(section, "apex");
    bool two = !yaml_child(section, "endo") &&
               (boundary_for(setup, section, "rv") || yaml_child(section, "lv"));
    FibreRule rule = {mesh, .by_bayer = model ? text_equal(model->text, "bayer") : two};
    read_one_of(setup->scope, section, (const char *[]){"endo", "lv", NULL}, false);
    read_one_of(setup->scope, section, (const char *[]){"endo", "rv", NULL}, false);
    if (two && model && !rule.by_bayer)
        reject(scope, model->place, "Rossi's rule is for one ventricle; use bayer for two");
    rule.angles = rule.by_bayer ? BAYER_ANGLES : ROSSI_ANGLES;
    read_angles(setup, yaml_child(section, "helix"), &rule.angles.endo.helix,
                &rule.angles.epi.helix);
    read_angles(setup, yaml_child(section, "tilt"), &rule.angles.endo.tilt, &rule.angles.epi.tilt);

    Surface left = read_labelled(setup, section, two ? "lv" : "endo", cells);
    Surface right = two ? read_labelled(setup, section, "rv", cells) : (Surface){0};
    Surface epi = read_labelled(setup, section, "epi", cells);
    Surface base = read_labelled(setup, section, "base", cells);
    require_apart(setup, left, right);
    require_apart(setup, left, epi);
    require_apart(setup, epi, right);
    Plane plane = plane_of(setup, base);
    int apex = find_apex(setup, given_apex, epi, base, plane);
    rule.axis = given_apex ? vector_plus(plane.centre, -1, mesh->nodes.items[apex]) : plane.normal;

    rule.epi =
        harmonic_solve(scope, mesh, cells, joined(scope, left.nodes, right.nodes), epi.nodes);
    if (two)
        rule.rv =
            harmonic_solve(scope, mesh, cells, joined(scope, left.nodes, epi.nodes), right.nodes);
    if (rule.by_bayer)
        rule.height = harmonic_solve(scope, mesh, cells, (IntList){&apex, 1, 1}, base.nodes);
    return rule;
}

void fibres_rule_bind(const Setup *setup, const YamlNode *section)
{
    FibreRule *rule = NEW(setup->scope, FibreRule, 1);
    *rule = solve_rule(setup, section);
    Names *rows =
        with(setup->coordinates, "rows",
             problem_coefficient(setup->problem, (Coefficient){6, evaluate, .context = rule}));
    names_bind(setup->coordinates, "rule.fibre", formula(rows, "rows[0]"));
    names_bind(setup->coordinates, "rule.sheet", formula(rows, "rows[1]"));
    names_bind(setup->coordinates, "rule.normal", formula(rows, "cross(rows[0], rows[1])"));
    names_bind(setup->coordinates, "rule.depth", nodal_number(setup->problem, &rule->epi));
    if (rule->rv.values)
        names_bind(setup->coordinates, "rule.right", nodal_number(setup->problem, &rule->rv));
}
