/* Where the springs of a Robin condition hold a body, and in which directions. */
#include "case/boundary/boundary.h"
#include "mesh/normals.h"
#include "mesh/quadrature.h"
#include "mesh/vectors.h"

static bool vanishes_at(const Setup *setup, Expr stiffness, Point position)
{
    ExprPair pairs[3];
    int dimension = setup->problem->mesh->dimension;
    for (int axis = 0; axis < dimension; axis++)
        pairs[axis] = (ExprPair){setup->problem->geometry.position[axis],
                                 expr_constant(setup->graph, position.at[axis])};
    expr_substitute(setup->graph, &stiffness, 1, VIEW(ExprMap, pairs, dimension));
    return stiffness == EXPR_ZERO;
}

/* At every quadrature point of the face. */
static bool vanishes_on(const Setup *setup, Expr stiffness, Face face)
{
    const Mesh *mesh = setup->problem->mesh;
    Shape shape = shape_of_side(mesh->cells.items[face.cell].shape, face.side);
    int nodes[MAX_SIDE_NODES];
    int node_count = mesh_face_nodes(mesh, face, mesh->degree, nodes);
    Point points[MAX_RULE_POINTS];
    double weights[MAX_RULE_POINTS];
    int point_count = quadrature_fill(shape, 2 * problem_degree(setup->problem), points, weights);
    for (int q = point_count - 1; q >= 0; q--) {
        double basis[MAX_NODES];
        shape_basis(shape, mesh->degree, points[q], basis, NULL);
        Point position = {{0}};
        for (int a = 0; a < node_count; a++)
            position = vector_plus(position, basis[a], mesh->nodes.items[nodes[a]]);
        if (!vanishes_at(setup, stiffness, position))
            return false;
    }
    return true;
}

/* The faces on which the stiffness does not vanish. Their nodes may be listed more than once. */
static Surface stiff_part(const Setup *setup, Surface surface, Expr stiffness)
{
    const Mesh *mesh = setup->problem->mesh;
    stiffness = setup_fix_parameters(setup, stiffness, surface.node->place);
    if (expr_node(setup->graph, stiffness).uniform)
        return stiffness == EXPR_ZERO ? (Surface){0} : surface;
    Surface part = {0};
    EACH (face, surface.faces) {
        if (vanishes_on(setup, stiffness, *face))
            continue;
        PUSH(setup->scope, part.faces, *face);
        int nodes[MAX_SIDE_NODES];
        int count = mesh_face_nodes(mesh, *face, mesh->degree, nodes);
        for (int a = 0; a < count; a++)
            PUSH(setup->scope, part.nodes, nodes[a]);
    }
    return part;
}

void supports_add_spring(const Setup *setup, Supports *supports, Surface surface, Expr stiffness,
                         int axis)
{
    IntList nodes = stiff_part(setup, surface, stiffness).nodes;
    Point direction = {{0}};
    direction.at[axis] = 1;
    EACH (node, nodes)
        PUSH(setup->scope, supports->supports, (Support){.node = *node, .direction = direction});
}

/* The rows of the projection, N (x) N or I - N (x) N, span the directions that are held. */
void supports_add_oblique(const Setup *setup, Supports *supports, Surface surface, Expr stiffness,
                          bool normal)
{
    const Mesh *mesh = setup->problem->mesh;
    FaceList faces = stiff_part(setup, surface, stiffness).faces;
    NodeNormalList normals = normals_at_nodes(setup->scope, mesh, faces, supports->field->degree);
    supports->oblique = true;
    EACH (at, normals)
        for (int i = 0; i < mesh->dimension; i++) {
            Point row;
            for (int j = 0; j < 3; j++) {
                double along = at->normal.at[i] * at->normal.at[j];
                row.at[j] = normal ? along : (i == j) - along;
            }
            PUSH(setup->scope, supports->supports, (Support){.node = at->node, .direction = row});
        }
}
