#include "physics/fibres/landmarks.h"

#include <math.h>
#include <strings.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "fem/space/dofmap.h"
#include "mesh/vectors.h"

CellSet select_wall(const Setup *setup, const FibreRuleCase *source)
{
    const Mesh *mesh = setup->problem->mesh;
    Place place = source->section->key_place;
    if (mesh->dimension != 3)
        reject(setup->scope, place,
               "a fibre rule needs a ventricle in three dimensions; give 'fibre' as a formula");
    CellSet cells = select_cells(setup, source->in);
    int pieces = cells_pieces(setup->scope, mesh, cells, JOINED_BY_NODES).count;
    if (pieces > 1)
        reject(setup->scope, place, "the wall is in %d separate pieces; choose one with 'in'",
               pieces);
    return cells;
}

static const Boundary *default_boundary(const Mesh *mesh, WallSurfaceCase surface)
{
    EACH (boundary, mesh->boundaries)
        if (strcasecmp(boundary->name, surface.key) == 0)
            return boundary;
    return NULL;
}

bool has_two_ventricles(const Mesh *mesh, const FibreRuleCase *source)
{
    if (source->endo.given)
        return false;
    return source->lv.given || source->rv.given || default_boundary(mesh, source->rv);
}

static _Noreturn void reject_missing_surface(const Setup *setup, const char *key, Place place)
{
    TextList names = {0};
    EACH (boundary, setup->problem->mesh->boundaries)
        PUSH(setup->scope, names, boundary->name);
    reject(setup->scope, place, "the mesh has no boundary '%s'; %s%s", key,
           names.count ? text_format(setup->scope, "add '%s:' with one of: ", key)
                       : "name its surfaces under 'boundaries'",
           text_join(setup->scope, names, ", "));
}

/* Messages about a surface that the case leaves to its default point at the rule. */
static Surface select_wall_surface(const Setup *setup, const FibreRuleCase *source,
                                   WallSurfaceCase surface, CellSet wall)
{
    if (surface.given)
        return select_surface(setup, surface.given, wall);
    Place place = source->section->key_place;
    const Boundary *boundary = default_boundary(setup->problem->mesh, surface);
    if (!boundary)
        reject_missing_surface(setup, surface.key, place);
    Input *name = NEW(setup->scope, Input, 1);
    *name = (Input){.kind = YAML_TEXT, .place = place, .key = surface.key, .text = boundary->name};
    return select_surface(setup, name, wall);
}

/* The first of the nodes that lies on the surface, or -1. */
static int first_node_on(const Setup *setup, Surface surface, IntList nodes)
{
    Scope *scratch = scope_child(setup->scope);
    bool *belongs = NEW(scratch, bool, setup->problem->mesh->nodes.count);
    EACH (node, surface.nodes)
        belongs[*node] = true;
    int first = -1;
    EACH (node, nodes)
        if (belongs[*node]) {
            first = *node;
            break;
        }
    scope_free(scratch);
    return first;
}

static void require_apart(const Setup *setup, Surface a, Surface b)
{
    int common = first_node_on(setup, a, b.nodes);
    if (common >= 0)
        reject(setup->scope, b.node->place,
               "'%s' and '%s' meet at %s; name surfaces that have the wall between them",
               a.node->key, b.node->key,
               point_text(setup->scope, setup->problem->mesh->nodes.items[common], 3));
}

/* The centroid of the base, and its mean outward normal. */
typedef struct {
    Point centre, normal;
} Plane;

/* Sums over a fan of triangles in each face, weighted by twice their areas. */
static Plane plane_of(const Setup *setup, Surface base)
{
    const Mesh *mesh = setup->problem->mesh;
    Plane sums = {0};
    double area = 0;
    EACH (face, base.faces) {
        int nodes[MAX_SIDE_NODES];
        int count = mesh_face_nodes(mesh, *face, 1, nodes);
        for (int v = 2; v < count; v++) {
            Point a = mesh->nodes.items[nodes[0]], b = mesh->nodes.items[nodes[v - 1]],
                  c = mesh->nodes.items[nodes[v]];
            Point normal = vector_cross(vector_plus(b, -1, a), vector_plus(c, -1, a));
            Point centroid = point_mix(a, point_mix(b, c, 0.5), 2.0 / 3);
            sums.normal = vector_plus(sums.normal, 1, normal);
            sums.centre = vector_plus(sums.centre, vector_length(normal), centroid);
            area += vector_length(normal);
        }
    }
    if (vector_length(sums.normal) <= 0.05 * area)
        reject(setup->scope, base.node->place,
               "the base faces no one way; name the faces at which the wall is cut off");
    return (Plane){.centre = vector_scaled(1 / area, sums.centre),
                   .normal = vector_scaled(1 / vector_length(sums.normal), sums.normal)};
}

/* The node of the epicardium that is nearest to the given apex, or else farthest below the base. */
static int find_apex(const Setup *setup, const Input *given, Surface epi, Surface base, Plane plane)
{
    const Mesh *mesh = setup->problem->mesh;
    Point wanted = {{0}};
    if (given)
        for (int axis = 0; axis < 3; axis++)
            wanted.at[axis] = evaluate_number(setup, given->children.items[axis], 0);
    int apex = epi.nodes.items[0];
    double min = INFINITY;
    EACH (node, epi.nodes) {
        Point position = mesh->nodes.items[*node];
        double score =
            given ? point_distance(position, wanted) : vector_dot(position, plane.normal);
        if (score < min) {
            min = score;
            apex = *node;
        }
    }
    const char *found = point_text(setup->scope, mesh->nodes.items[apex], 3);
    if (given && min > 0.25 * mesh_size(mesh))
        reject(setup->scope, given->place,
               "the apex is far from the epicardium; give a point on it, such as %s", found);
    if (first_node_on(setup, base, VIEW(IntList, &apex, 1)) >= 0)
        reject(setup->scope, (given ? given : base.node)->place,
               "the apex, at %s, lies on the base; give an 'apex' at the other end", found);
    return apex;
}

Landmarks find_landmarks(const Setup *setup, const FibreRuleCase *source, CellSet wall)
{
    const Mesh *mesh = setup->problem->mesh;
    Landmarks found = {0};
    bool two_ventricles = has_two_ventricles(mesh, source);
    if (two_ventricles) {
        found.left = select_wall_surface(setup, source, source->lv, wall);
        found.right = select_wall_surface(setup, source, source->rv, wall);
    } else {
        found.left = select_wall_surface(setup, source, source->endo, wall);
    }
    found.epi = select_wall_surface(setup, source, source->epi, wall);
    found.base = select_wall_surface(setup, source, source->base, wall);
    if (two_ventricles)
        require_apart(setup, found.left, found.right);
    require_apart(setup, found.left, found.epi);
    if (two_ventricles)
        require_apart(setup, found.epi, found.right);

    Plane plane = plane_of(setup, found.base);
    found.apex = find_apex(setup, source->apex, found.epi, found.base, plane);
    found.axis =
        source->apex ? vector_plus(plane.centre, -1, mesh->nodes.items[found.apex]) : plane.normal;
    return found;
}
