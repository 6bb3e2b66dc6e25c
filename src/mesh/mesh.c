/* The geometry of a mesh. */
#include "mesh/mesh.h"

#include "mesh/geometry.h"
#include "mesh/quadrature.h"

int mesh_face_nodes(const Mesh *mesh, Face face, int degree, int nodes[MAX_SIDE_NODES])
{
    Shape shape = mesh->cells.items[face.cell].shape;
    const int *local = shape_side_nodes(shape, face.side);
    int count = shape_node_count(shape_of_side(shape, face.side), degree);
    for (int i = 0; i < count; i++)
        nodes[i] = mesh_cell_nodes(mesh, face.cell)[local[i]];
    return count;
}

/* The sum over the cells of the distance between the first and the last of their nodes. */
static double spread(const Mesh *mesh, const int *ranks)
{
    double sum = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        const int *nodes = mesh_cell_nodes(mesh, cell);
        int first = mesh->nodes.count, last = 0;
        for (int a = shape_node_count(mesh->cells.items[cell].shape, mesh->degree); a--;) {
            int rank = ranks ? ranks[nodes[a]] : nodes[a];
            first = rank < first ? rank : first;
            last = rank > last ? rank : last;
        }
        sum += last - first;
    }
    return sum;
}

/* That is the order in which the cells reach them, unless the mesh's own is about as good. The own
 * order of a structured mesh gives its matrices diagonals. */
IntList mesh_node_order(Scope *scope, const Mesh *mesh)
{
    IntList order = VIEW(IntList, NEW(scope, int, mesh->nodes.count), 0);
    int *ranks = NEW(scope, int, mesh->nodes.count); /* from 1 */
    EACH (node, mesh->connectivity)
        if (!ranks[*node]) {
            order.items[order.count++] = *node;
            ranks[*node] = order.count;
        }
    if (spread(mesh, NULL) > 1.5 * spread(mesh, ranks))
        return order;
    order.count = 0;
    for (int node = 0; node < mesh->nodes.count; node++)
        if (ranks[node])
            order.items[order.count++] = node;
    return order;
}

Mesh *mesh_point(Scope *scope)
{
    Mesh *mesh = NEW(scope, Mesh, 1);
    *mesh = (Mesh){.degree = 1, .neighbours = scope_allocate(scope, 1, sizeof *mesh->neighbours)};
    PUSH(scope, mesh->nodes, (Point){{0}});
    PUSH(scope, mesh->cells, (Cell){SHAPE_POINT, 0});
    PUSH(scope, mesh->connectivity, 0);
    return mesh;
}

CellMap mesh_map(const Mesh *mesh, int cell, Point reference)
{
    Shape shape = mesh->cells.items[cell].shape;
    double values[MAX_NODES];
    Point gradients[MAX_NODES];
    shape_basis(shape, mesh->degree, reference, values, gradients);

    /* Offsets from the first node keep a coordinate exact where it is constant. */
    const int *nodes = mesh_cell_nodes(mesh, cell);
    Point origin = mesh->nodes.items[nodes[0]];
    CellMap map = {.position = origin};
    for (int a = 1, count = shape_node_count(shape, mesh->degree); a < count; a++)
        for (int i = 0; i < 3; i++)
            map.position.at[i] += values[a] * (mesh->nodes.items[nodes[a]].at[i] - origin.at[i]);

    Jacobian jacobian = cell_jacobian(mesh, cell, gradients);
    map.determinant = jacobian_determinant(&jacobian);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            map.inverse[i][j] = jacobian_cofactor(&jacobian, j, i) / map.determinant;
    return map;
}

/* Of the determinant: in all coordinates together on a simplex, and otherwise in each. */
static int determinant_degree(Shape shape, int degree)
{
    int dimension = shape_dimension(shape);
    return shape_is_simplex(shape) ? dimension * (degree - 1) : dimension * degree - 1;
}

double mesh_volume(const Mesh *mesh)
{
    double volume = 0;
    for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
        if (shape_dimension(shape) != mesh->dimension)
            continue;
        Point points[MAX_RULE_POINTS], gradients[MAX_NODES];
        double weights[MAX_RULE_POINTS];
        int count =
            quadrature_fill(shape, determinant_degree(shape, mesh->degree), points, weights);
        for (int q = 0; q < count; q++) {
            shape_basis(shape, mesh->degree, points[q], NULL, gradients);
            double sum = 0;
            for (int cell = 0; cell < mesh->cells.count; cell++)
                if (mesh->cells.items[cell].shape == shape) {
                    Jacobian jacobian = cell_jacobian(mesh, cell, gradients);
                    sum += jacobian_determinant(&jacobian);
                }
            volume += weights[q] * sum;
        }
    }
    return volume;
}

double mesh_cell_diameter(const Mesh *mesh, int cell)
{
    const int *nodes = mesh_cell_nodes(mesh, cell);
    double diameter = 0;
    for (int a = shape_node_count(mesh->cells.items[cell].shape, 1) - 1; a > 0; a--)
        for (int b = 0; b < a; b++) {
            double length =
                point_distance(mesh->nodes.items[nodes[a]], mesh->nodes.items[nodes[b]]);
            diameter = length > diameter ? length : diameter;
        }
    return diameter;
}

void mesh_bounds(const Mesh *mesh, Point *low, Point *high)
{
    *low = *high = mesh->nodes.items[mesh->connectivity.items[0]];
    EACH (node, mesh->connectivity)
        widen_bounds(low, high, mesh->nodes.items[*node]);
}

void mesh_scale(Mesh *mesh, double factor)
{
    EACH (node, mesh->nodes)
        for (int i = 0; i < 3; i++)
            node->at[i] *= factor;
}
