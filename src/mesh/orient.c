/* Judges each cell by the sign of its Jacobian's determinant. */
#include <math.h>
#include <string.h>

#include "mesh/builder.h"
#include "mesh/geometry.h"
#include "mesh/quadrature.h"

/* A determinant counts as zero below this fraction of diameter^dimension. */
static const double VANISHING = 1e-12;

/* The basis's gradients where the determinant is tested: at quadrature points, where it must not
 * vanish, and then at the nodes, where it may, as at a quadrilateral's straight corner. */
typedef struct {
    int interior_count, count;
    Point (*gradients)[MAX_NODES];
} Samples;

static Samples sample_cell(Scope *scope, Shape shape, int degree)
{
    bool affine = degree == 1 && shape_is_simplex(shape);
    QuadratureRule rule = quadrature(scope, shape, affine ? 0 : 2 * degree);
    Samples samples = {.interior_count = rule.count,
                       .count = rule.count + (affine ? 0 : shape_node_count(shape, degree))};
    samples.gradients = scope_allocate(scope, (size_t)samples.count, sizeof *samples.gradients);
    for (int q = 0; q < samples.count; q++) {
        Point point = q < rule.count ? rule.points[q] : shape_node(shape, degree, q - rule.count);
        shape_basis(shape, degree, point, NULL, samples.gradients[q]);
    }
    return samples;
}

static bool is_negative(const Builder *builder, int cell, const Samples *samples)
{
    const Mesh *mesh = builder->mesh;
    double zero = VANISHING * pow(mesh_cell_diameter(mesh, cell), mesh->dimension);
    bool positive = false, negative = false, flat = false;
    for (int q = 0; q < samples->count; q++) {
        Jacobian jacobian = cell_jacobian(mesh, cell, samples->gradients[q]);
        double determinant = jacobian_determinant(&jacobian);
        positive |= determinant > zero;
        negative |= determinant < -zero;
        flat |= q < samples->interior_count && fabs(determinant) <= zero;
    }
    if (positive && negative)
        reject_cell(builder, cell, "is tangled, with a part turned inside out",
                    "check the order of its nodes, or remesh there");
    if (flat)
        reject_cell(builder, cell, "is flat", "move its nodes apart, or remesh there");
    return negative;
}

/* A symmetry of the reference cell that reverses it. On a tetrahedron it swaps vertices 1 and 3,
 * which keeps the diagonal that refinement cuts along. */
static Point reflect(Shape shape, Point point)
{
    int last = shape == SHAPE_WEDGE ? 1 : shape_dimension(shape) - 1;
    Point image = point;
    image.at[last] = point.at[0];
    image.at[0] = last ? point.at[last] : 1 - point.at[0];
    return image;
}

static int mirrored_node(Shape shape, int node)
{
    Point image = reflect(shape, shape_node(shape, 2, node));
    int found = 0;
    while (point_distance(shape_node(shape, 2, found), image) > 0)
        found++;
    return found;
}

int mirrored_side(Shape shape, int side)
{
    if (shape == SHAPE_LINE)
        return 1 - side;
    Point image = reflect(shape, shape_side_normal(shape, side));
    int found = 0;
    while (point_distance(shape_side_normal(shape, found), image) > 0)
        found++;
    return found;
}

static void orient_shape(Builder *builder, Shape shape)
{
    Mesh *mesh = builder->mesh;
    Samples samples = sample_cell(builder->scratch, shape, mesh->degree);
    int count = shape_node_count(shape, mesh->degree), images[MAX_NODES];
    for (int a = 0; a < count; a++)
        images[a] = mirrored_node(shape, a);
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        if (mesh->cells.items[cell].shape != shape || !is_negative(builder, cell, &samples))
            continue;
        int *nodes = mesh->connectivity.items + mesh->cells.items[cell].first, given[MAX_NODES];
        memcpy(given, nodes, (size_t)count * sizeof *nodes);
        for (int a = 0; a < count; a++)
            nodes[a] = given[images[a]];
        builder->mirrored[cell] = true;
    }
}

void orient_cells(Builder *builder)
{
    builder->mirrored = NEW(builder->scratch, bool, builder->mesh->cells.count);
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++)
        if (shape_dimension(shape) == builder->mesh->dimension)
            orient_shape(builder, shape);
}
