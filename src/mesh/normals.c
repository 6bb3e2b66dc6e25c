#include "mesh/normals.h"

#include "mesh/measures.h"
#include "mesh/quadrature.h"
#include "mesh/vectors.h"

static const double SHARP_COSINE = 0.766; /* of 40 degrees */
enum { RULE_DEGREE = 5 };

/* The faces on one side of a node. */
typedef struct {
    int node;
    int earlier; /* 1 + the index of the node's previous side, or 0 */
    Point first_normal, force;
} Side;

typedef struct {
    Side *sides;
    int count;
    int *latest; /* for each node, as `earlier` */
} Gathering;

/* N dA over the face's own reference measure. */
static Point area_vector(const Mesh *mesh, Face face, Shape shape, Point point)
{
    if (shape == SHAPE_POINT)
        return mesh_normal(mesh, face, point);
    int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, face, mesh->degree, nodes);
    Point gradients[MAX_NODES], u = {{0}}, v = {{0}};
    shape_basis(shape, mesh->degree, point, NULL, gradients);
    for (int a = 1; a < count; a++) {
        Point offset = vector_plus(mesh->nodes.items[nodes[a]], -1, mesh->nodes.items[nodes[0]]);
        u = vector_plus(u, gradients[a].at[0], offset);
        v = vector_plus(v, gradients[a].at[1], offset);
    }
    return vector_cross(u, shape == SHAPE_LINE ? (Point){{0, 0, 1}} : v);
}

static void add_force(Gathering *gathering, int node, Point force)
{
    Point normal = vector_scaled(1 / vector_length(force), force);
    for (int k = gathering->latest[node]; k; k = gathering->sides[k - 1].earlier) {
        Side *side = &gathering->sides[k - 1];
        if (vector_dot(side->first_normal, normal) > SHARP_COSINE) {
            side->force = vector_plus(side->force, 1, force);
            return;
        }
    }
    gathering->sides[gathering->count++] = (Side){node, gathering->latest[node], normal, force};
    gathering->latest[node] = gathering->count;
}

static void add_face(Gathering *gathering, const Mesh *mesh, Face face, int degree)
{
    Shape shape = shape_of_side(mesh->cells.items[face.cell].shape, face.side);
    int nodes[MAX_SIDE_NODES], count = mesh_face_nodes(mesh, face, degree, nodes);
    Point points[MAX_RULE_POINTS], forces[MAX_SIDE_NODES] = {{{0}}};
    double weights[MAX_RULE_POINTS], basis[MAX_NODES];
    int point_count = quadrature_fill(shape, RULE_DEGREE, points, weights);
    for (int q = 0; q < point_count; q++) {
        Point area = area_vector(mesh, face, shape, points[q]);
        shape_basis(shape, degree, points[q], basis, NULL);
        for (int a = 0; a < count; a++)
            forces[a] = vector_plus(forces[a], weights[q] * basis[a], area);
    }
    /* A pressure puts no force on the vertices of a quadratic triangle: they take N dA there. */
    if (shape == SHAPE_TRI && degree == 2)
        for (int a = 0; a < 3; a++)
            forces[a] =
                vector_scaled(1.0 / 24, area_vector(mesh, face, shape, shape_node(shape, 1, a)));
    for (int a = 0; a < count; a++)
        add_force(gathering, nodes[a], forces[a]);
}

NodeNormalList normals_at_nodes(Scope *scope, const Mesh *mesh, FaceList faces, int degree)
{
    Scope *temporary = scope_child(scope);
    Gathering gathering = {NEW(temporary, Side, (size_t)faces.count * MAX_SIDE_NODES),
                           .latest = NEW(temporary, int, mesh->nodes.count)};
    EACH (face, faces)
        add_face(&gathering, mesh, *face, degree);
    NodeNormalList normals = {0};
    for (const Side *side = gathering.sides; side < gathering.sides + gathering.count; side++) {
        double size = vector_length(side->force);
        PUSH(scope, normals, (NodeNormal){side->node, vector_scaled(1 / size, side->force)});
    }
    scope_free(temporary);
    return normals;
}
