/* A box of equal cells. */
#include "mesh/builder.h"

/* How a grid cube is cut. Bits 0, 1 and 2 of a corner say whether it is far along x, y and z. */
typedef struct {
    int count;
    int corners[6][8];
} Cut;

/* Each tetrahedron is a path along edges from corner 0 to corner 7 (Kuhn's cut). Where that order
 * is negative its vertices 0 and 2 are swapped, so that refinement still gives Kuhn's cut. */
static const Cut CUTS[SHAPE_COUNT] = {
    [SHAPE_LINE] = {1, {{0, 1}}},
    [SHAPE_TRI] = {2, {{0, 1, 3}, {0, 3, 2}}},
    [SHAPE_QUAD] = {1, {{0, 1, 3, 2}}},
    [SHAPE_TET] =
        {6, {{0, 1, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {5, 1, 0, 7}, {3, 2, 0, 7}, {6, 4, 0, 7}}},
    [SHAPE_HEX] = {1, {{0, 1, 3, 2, 4, 5, 7, 6}}},
    [SHAPE_WEDGE] = {2, {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}}},
};

static const char *const WALLS[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};

typedef struct {
    int dimension;
    int cells[3];   /* 0 beyond the dimension */
    int strides[4]; /* between nodes along each axis, and then the number of nodes */
} Grid;

static int grid_index(const Grid *grid, int node, int axis)
{
    return node / grid->strides[axis] % (grid->cells[axis] + 1);
}

static void cut_cube(Draft *draft, const Grid *grid, Shape shape, int origin)
{
    int count = shape_node_count(shape, 1), nodes[MAX_NODES];
    for (int piece = 0; piece < CUTS[shape].count; piece++) {
        for (int a = 0; a < count; a++) {
            nodes[a] = origin;
            for (int axis = 0; axis < 3; axis++)
                nodes[a] += (CUTS[shape].corners[piece][a] >> axis & 1) * grid->strides[axis];
        }
        draft_add_element(draft, shape, nodes, count,
                          (ElementLabel){.number = draft->elements.count + 1});
    }
}

static void add_wall(Draft *draft, const Grid *grid, int axis, int end)
{
    DraftSet *wall = draft_add_set(
        draft, (DraftSet){.kind = "wall", .name = WALLS[axis][end], .id = 2 * axis + end + 1});
    for (int node = 0; node < draft->nodes.count; node++)
        if (grid_index(grid, node, axis) == end * grid->cells[axis])
            PUSH(draft->scope, wall->nodes, node);
}

static Grid checked_grid(Scope *scope, Shape shape, const double size[3], const int cells[3])
{
    Grid grid = {.dimension = shape_dimension(shape), .strides = {1}};
    double cell_count = CUTS[shape].count;
    for (int axis = 0; axis < grid.dimension; axis++) {
        if (cells[axis] < 1 || !(size[axis] > 0))
            reject(scope, (Place){0},
                   "the box has size %g and %d cells along %c; both must be positive", size[axis],
                   cells[axis], "xyz"[axis]);
        grid.cells[axis] = cells[axis];
        cell_count *= cells[axis];
    }
    check_cell_count(scope, "box", cell_count);
    for (int axis = 0; axis < 3; axis++)
        grid.strides[axis + 1] = grid.strides[axis] * (grid.cells[axis] + 1);
    return grid;
}

Mesh *mesh_box(Scope *scope, Shape shape, const double size[3], const int cells[3])
{
    Grid grid = checked_grid(scope, shape, size, cells);
    Draft draft = {.scope = scope_child(scope), .source = "box"};
    for (int node = 0; node < grid.strides[3]; node++) {
        Point position = {{0}};
        bool starts_cube = true;
        for (int axis = 0; axis < grid.dimension; axis++) {
            int index = grid_index(&grid, node, axis);
            position.at[axis] = size[axis] * ((double)index / cells[axis]);
            starts_cube &= index < cells[axis];
        }
        PUSH(draft.scope, draft.nodes, position);
        if (starts_cube)
            cut_cube(&draft, &grid, shape, node);
    }
    for (int axis = 0; axis < grid.dimension; axis++)
        for (int end = 0; end < 2; end++)
            add_wall(&draft, &grid, axis, end);
    Mesh *mesh = mesh_build(scope, &draft);
    scope_free(draft.scope);
    return mesh;
}
