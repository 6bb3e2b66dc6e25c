/* Boxes, maps, refinement and the search for points. */
#include "test_mesh_support.h"

static void check_neighbours(const Mesh *mesh)
{
    int outer = 0, on_walls = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++)
        for (int side = 0; side < shape_side_count(mesh->cells.items[cell].shape); side++) {
            Face across = mesh->neighbours[cell][side];
            outer += across.cell < 0;
            if (across.cell >= 0) {
                assert_int_equal(mesh->neighbours[across.cell][across.side].cell, cell);
                assert_int_equal(mesh->neighbours[across.cell][across.side].side, side);
            }
        }
    EACH (wall, mesh->boundaries)
        on_walls += wall->faces.count;
    assert_int_equal(outer, on_walls);
}

static void check_box(const Mesh *mesh, Shape shape, int n)
{
    int dimension = shape_dimension(shape), along = mesh->degree * n + 1;
    assert_int_equal(mesh->dimension, dimension);
    assert_int_equal(mesh->nodes.count, pow(along, dimension));
    assert_within(mesh_volume(mesh), sample_volume(shape), 1e-12);
    assert_int_equal(mesh->boundaries.count, 2 * dimension);
    for (int wall = 0; wall < 2 * dimension; wall++) {
        int axis = wall / 2;
        bool halved = shape == SHAPE_TET || (shape == SHAPE_WEDGE && axis == 2);
        int faces = (int)pow(n, dimension - 1) * (halved ? 2 : 1);
        const Boundary *boundary = &mesh->boundaries.items[wall];
        assert_int_equal(boundary->name[0], "xyz"[axis]);
        assert_wall(mesh, boundary->name, faces, axis, wall % 2 * (axis + 2));
        assert_int_equal(boundary->nodes.count, pow(along, dimension - 1));
    }
    check_neighbours(mesh);
}

static void boxes_and_their_refinements_are_whole(void **state)
{
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= 2; degree++)
            for (int n = 1; n <= 3; n++) {
                Mesh *mesh = sample_box(*state, shape, degree, n);
                check_box(mesh, shape, n);
                check_box(mesh_refine(*state, mesh), shape, 2 * n);
            }
}

static void bounds_diameters_and_scaling_agree(void **state)
{
    Mesh *mesh = sample_box(*state, SHAPE_HEX, 1, 2);
    PUSH(*state, mesh->nodes, (Point){{100, 100, 100}});
    mesh_scale(mesh, 10);
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    assert_within(point_distance(low, (Point){{0}}), 0, 0);
    assert_within(point_distance(high, (Point){{20, 30, 40}}), 0, 0);
    assert_within(mesh_cell_diameter(mesh, 3), 5 * sqrt(29), 1e-13);
}

static void the_inverse_undoes_the_map(void **state)
{
    uint64_t seed = 2;
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++) {
        Mesh *mesh = bent_box(*state, shape, 2);
        Point reference = random_reference(&seed, shape);
        CellMap map = mesh_map(mesh, 1, reference);
        for (int j = 0; j < mesh->dimension; j++) {
            Point moved = reference;
            moved.at[j] += 1e-7;
            Point position = mesh_map(mesh, 1, moved).position;
            for (int i = 0; i < 3; i++) {
                double change = 0;
                for (int k = 0; k < 3; k++)
                    change += map.inverse[i][k] * (position.at[k] - map.position.at[k]);
                assert_within(change / 1e-7, i == j, 1e-6);
            }
        }
    }
}

static void children_are_positive_and_follow_their_curved_parents(void **state)
{
    uint64_t seed = 3;
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++) {
        Mesh *coarse = bent_box(*state, shape, 2), *fine = mesh_refine(*state, coarse);
        int children = 1 << coarse->dimension;
        assert_within(mesh_volume(fine), sample_volume(shape), 1e-12);
        for (int cell = 0; cell < fine->cells.count; cell++) {
            Point reference = random_reference(&seed, shape);
            CellMap own = mesh_map(fine, cell, reference),
                    parent = mesh_map(coarse, cell / children,
                                      mesh_point_in_parent(shape, cell % children, reference));
            assert_within(point_distance(own.position, parent.position), 0, 1e-13);
            assert_within(own.determinant * children, parent.determinant, 1e-12);
        }
    }
}

static void a_refined_box_has_the_cells_of_the_finer_box(void **state)
{
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++) {
        Mesh *refined = sample_box(*state, shape, 1, 1), *box = sample_box(*state, shape, 1, 8);
        for (int level = 0; level < 3; level++)
            refined = mesh_refine(*state, refined);
        assert_int_equal(refined->cells.count, box->cells.count);
        Point centre = shape_node(shape, 0, 0);
        for (int cell = 0; cell < refined->cells.count; cell++) {
            LocationList found = mesh_locate(*state, box, mesh_map(refined, cell, centre).position);
            assert_int_equal(found.count, 1);
            assert_within(point_distance(found.items[0].reference, centre), 0, 1e-12);
        }
    }
}

static void regions_and_sets_of_nodes_are_inherited(void **state)
{
    Mesh *mesh = sample_box(*state, SHAPE_TET, 1, 2);
    Region region = {.name = "one", .id = 7};
    PUSH(*state, region.cells, 5);
    PUSH(*state, mesh->regions, region);
    Boundary axis = {.name = "axis"};
    for (int node = 0; node < 3; node++)
        PUSH(*state, axis.nodes, node);
    PUSH(*state, mesh->boundaries, axis);

    Mesh *fine = mesh_refine(*state, mesh_quadratic(*state, mesh_refine(*state, mesh)));
    assert_int_equal(region_called(fine, "one")->id, 7);
    assert_int_equal(region_called(fine, "one")->cells.count, 64);
    assert_int_equal(region_called(fine, "one")->cells.items[0], 5 * 64);
    assert_int_equal(boundary_called(fine, "axis")->nodes.count, 17);
    assert_wall(fine, "axis", 0, 1, 0);
}

static void points_are_found_in_every_cell_that_holds_them(void **state)
{
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++) {
        Mesh *mesh = bent_box(*state, shape, 2);
        int *uses = NEW(*state, int, mesh->nodes.count);
        EACH (node, mesh->connectivity)
            uses[*node]++;
        for (int node = 0; node < mesh->nodes.count; node++) {
            LocationList found = mesh_locate(*state, mesh, mesh->nodes.items[node]);
            assert_int_equal(found.count, uses[node]);
            EACH (location, found) {
                Point position = mesh_map(mesh, location->cell, location->reference).position;
                assert_within(point_distance(position, mesh->nodes.items[node]), 0, 1e-11);
            }
        }
    }
}

static void points_are_found_on_curves_but_not_beyond(void **state)
{
    for (Shape shape = SHAPE_TRI; shape < SHAPE_COUNT; shape++) {
        Mesh *mesh = bent_box(*state, shape, 3);
        Point top = bent((Point){{0.9, 3, 0.2}}, mesh->dimension);
        assert_int_equal(mesh_locate(*state, mesh, top).count, 1);
        top.at[1] += 1e-4;
        assert_int_equal(mesh_locate(*state, mesh, top).count, 1);
        top.at[1] += 1e-2;
        assert_int_equal(mesh_locate(*state, mesh, top).count, 0);
        assert_int_equal(mesh_locate(*state, mesh, (Point){{NAN, 1, 1}}).count, 0);
    }
}

static void make_huge_box(void *scope)
{
    sample_box(scope, SHAPE_TET, 1, 2000000000);
}

static void make_empty_box(void *scope)
{
    sample_box(scope, SHAPE_TRI, 1, 0);
}

static void impossible_boxes_are_rejected(void **state)
{
    assert_fails(*state, make_huge_box, *state, MC_BAD_INPUT, "use at most");
    assert_fails(*state, make_empty_box, *state, MC_BAD_INPUT, "must be positive");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(boxes_and_their_refinements_are_whole),
        SCOPED_TEST(bounds_diameters_and_scaling_agree),
        SCOPED_TEST(the_inverse_undoes_the_map),
        SCOPED_TEST(children_are_positive_and_follow_their_curved_parents),
        SCOPED_TEST(a_refined_box_has_the_cells_of_the_finer_box),
        SCOPED_TEST(regions_and_sets_of_nodes_are_inherited),
        SCOPED_TEST(points_are_found_in_every_cell_that_holds_them),
        SCOPED_TEST(points_are_found_on_curves_but_not_beyond),
        SCOPED_TEST(impossible_boxes_are_rejected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
