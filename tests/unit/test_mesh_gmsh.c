#include "test_mesh_support.h"

/* Tags have gaps, the first triangle is clockwise, and the second is in two groups. */
static const char SQUARE[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                             "$Notes\n$Nodes are below\n$EndNotes\n"
                             "$Nodes\n4\n"
                             "10 0 0 0\n7 1 0 0\n5000000000 1 1 0\n3 0 1 0\n"
                             "$EndNodes\n"
                             "$Elements\n4\n"
                             "1 1 2 4 1 10 3\n"
                             "8 2 2 1 1 10 5000000000 7\n"
                             "9 2 2 1 1 10 5000000000 3\n"
                             "11 2 2 2 1 10 5000000000 3\n"
                             "$EndElements\n"
                             "$PhysicalNames\n1\n1 4 \"left side\"\n$EndPhysicalNames\n";

/* The square, with every `old` replaced. */
static const char *square_file(Scope *scope, const char *old, const char *new)
{
    const char *text = "", *rest = SQUARE;
    for (const char *found; (found = strstr(rest, old)); rest = found + strlen(old))
        text = text_format(scope, "%s%.*s%s", text, (int)(found - rest), rest, new);
    text = text_format(scope, "%s%s", text, rest);
    return saved(scratch_path(scope, "square.msh"), text, strlen(text));
}

static void text_is_read_with_either_line_end(void **state)
{
    const char *const ends[] = {"\n", "\r\n"};
    for (int i = 0; i < COUNT(ends); i++) {
        const Mesh *mesh = read_mesh(*state, square_file(*state, "\n", ends[i]));
        assert_int_equal(mesh->dimension, 2);
        assert_within(mesh_volume(mesh), 1, 1e-15);
        assert_int_equal(region_called(mesh, "1")->cells.count, 2);
        assert_int_equal(region_called(mesh, "2")->cells.count, 1);
        assert_wall(mesh, "left side", 1, 0, 0);
    }
}

static void files_made_by_gmsh_are_read(void **state)
{
    const struct {
        const char *path;
        int file_nodes, nodes, cells, base_faces;
    } bricks[] = {{FIXTURES "hex8_v22_binary.msh", 12, 12, 2, 2},
                  {FIXTURES "hex20_v22_text.msh", 32, 45, 2, 2},
                  {FIXTURES "hex27_v41_binary.msh", 45, 45, 2, 2},
                  {FIXTURES "tet10_v41_text.msh", 45, 45, 12, 4}};
    for (int i = 0; i < COUNT(bricks); i++) {
        const Mesh *mesh = read_mesh(*state, bricks[i].path);
        assert_int_equal(mesh_file_read(*state, bricks[i].path, (Place){0}).node_count,
                         bricks[i].file_nodes);
        assert_int_equal(mesh->nodes.count, bricks[i].nodes);
        assert_int_equal(mesh->cells.count, bricks[i].cells);
        for (int cell = 0; cell < mesh->cells.count; cell++)
            assert_within(mesh_map(mesh, cell, (Point){{0.1, 0.2, 0.3}}).determinant, 12, 1e-9);
        assert_int_equal(region_called(mesh, "tissue")->cells.count, bricks[i].cells);
        assert_int_equal(region_called(mesh, "40")->cells.count, bricks[i].cells);
        assert_wall(mesh, "the base", bricks[i].base_faces, 2, 0);
        assert_int_equal(boundary_called(mesh, "ends")->faces.count, 2 * bricks[i].base_faces);
        assert_wall(mesh, "20", 0, 1, 0);
        assert_wall(mesh, "corner", 0, 0, 0);
    }
}

static void mistakes_are_named_with_their_place(void **state)
{
    const char *const mistakes[][3] = {
        {"2.2 0", "4.0 0", "square.msh:2:1: MSH version 4.0 is not supported"},
        {"$MeshFormat", "$NOD", ":1:1: found '$NOD'; $MeshFormat"},
        {"$Nodes\n4", "$Nodes\n999999999999", ":8:1: the number of nodes is 999999999999"},
        {"$Nodes\n4", "$Nodes\n-4", ":8:1: -4 is out of range"},
        {"$Nodes\n4", "$Nodes\n3", ":12:1: found '3'; $EndNodes should stand here"},
        {"$Nodes\n4", "$Nodes\n5", ":13:1: found '$EndNodes'; a node's tag should"},
        {"7 1 0 0", "10 1 0 0", ":10:1: node 10 is defined twice"},
        {"7 1 0 0", "7 1,5 0 0", ":10:3: found '1,5'; a coordinate should stand here"},
        {"7 1 0 0", "7 nan 0 0", ":17:1: cell 8 near"},
        {"7 1 0 0", "7 2 2 0", ":17:1: cell 8 near (1, 1, 0) is flat"},
        {"4 1 10 3", "4 1 10 99", ":16:14: element 1 names node 99"},
        {"8 2 2", "8 7 2", ":17:3: element type 7 (a pyramid) is unsupported"},
        {"8 2 2", "8 21 2", "of a degree above 2"},
        {"11 2 2 2", "11 2 2 1", ":19:1: cell 11 near (0.333333, 0.666667, 0) repeats cell 9"},
        {"\"left side\"", "left", "give it in double quotes"},
        {"$EndNotes", "", "truncated where $EndNotes should follow"},
        {"Notes", "PartitionedEntities", "save the mesh whole"},
    };
    for (int i = 0; i < COUNT(mistakes); i++)
        assert_unreadable(*state, square_file(*state, mistakes[i][0], mistakes[i][1]),
                          mistakes[i][2]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(text_is_read_with_either_line_end),
        SCOPED_TEST(files_made_by_gmsh_are_read),
        SCOPED_TEST(mistakes_are_named_with_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
