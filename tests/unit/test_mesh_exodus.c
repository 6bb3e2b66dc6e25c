#include "test_mesh_support.h"

#include <exodusII.h>

#include "io/mesh/field_file.h"

/* A file for the library to write, on the unit cube's vertices: one element, perhaps a second in a
 * block of its own, and one side of the first as side set 5. */
typedef struct {
    const char *type, *second_type;
    int node_count, nodes[8], second_nodes[4];
    int side;
    int mode, word_size;
} Sample;

static const char *sample_file(Scope *scope, Sample sample)
{
    const char *path = scratch_path(scope, "sample.e");
    int word_in_memory = sizeof(double), blocks = sample.second_type ? 2 : 1;
    int file = ex_create(path, EX_CLOBBER | sample.mode, &word_in_memory, &sample.word_size);
    double axes[3][8];
    for (int i = 0; i < 3; i++)
        for (int node = 0; node < 8; node++)
            axes[i][node] = shape_node(SHAPE_HEX, 1, node).at[i];
    assert_int_equal(ex_put_init(file, "sample", 3, 8, blocks, blocks, 0, 1), 0);
    ex_put_coord(file, axes[0], axes[1], axes[2]);
    ex_put_block(file, EX_ELEM_BLOCK, 1, sample.type, 1, sample.node_count, 0, 0, 0);
    ex_put_conn(file, EX_ELEM_BLOCK, 1, sample.nodes, NULL, NULL);
    if (sample.second_type) {
        ex_put_block(file, EX_ELEM_BLOCK, 2, sample.second_type, 1, 4, 0, 0, 0);
        ex_put_conn(file, EX_ELEM_BLOCK, 2, sample.second_nodes, NULL, NULL);
    }
    ex_put_id_map(file, EX_ELEM_MAP, (int[]){77, 78});
    ex_put_set_param(file, EX_SIDE_SET, 5, 1, 0);
    ex_put_set(file, EX_SIDE_SET, 5, (int[]){1}, &sample.side);
    assert_int_equal(ex_close(file), 0);
    return path;
}

static const Sample CUBE = {"hex", .node_count = 8, .nodes = {1, 2, 3, 4, 5, 6, 7, 8}, .side = 2};

static void every_kind_of_storage_is_read(void **state)
{
    const int modes[] = {EX_NORMAL_MODEL, EX_LARGE_MODEL, EX_NETCDF4,
                         EX_NETCDF4 | EX_NOCLASSIC | EX_ALL_INT64_DB};
    for (int i = 0; i < 2 * COUNT(modes); i++) {
        Sample sample = CUBE;
        sample.mode = modes[i / 2];
        sample.word_size = i % 2 ? 8 : 4;
        const Mesh *mesh = read_mesh(*state, sample_file(*state, sample));
        assert_within(mesh_volume(mesh), 1, 1e-15);
        assert_wall(mesh, "5", 1, 0, 1);
    }
}

static void flat_meshes_number_their_sides_by_their_type(void **state)
{
    const Sample right_sides[] = {
        {"QUAD4", .node_count = 4, .nodes = {1, 2, 3, 4}, .side = 2},
        {"SHELL4", .node_count = 4, .nodes = {1, 2, 3, 4}, .side = 4},
        {"SHELL", .node_count = 4, .nodes = {1, 4, 3, 2}, .side = 5},
        {"TRISHELL3", .node_count = 3, .nodes = {2, 3, 1}, .side = 3},
        {"TRI3", .node_count = 3, .nodes = {1, 2, 3}, .side = 2},
        {"TRI3", .node_count = 3, .nodes = {1, 2, 3}, .side = 4},
    };
    for (int i = 0; i < COUNT(right_sides); i++) {
        const Mesh *mesh = read_mesh(*state, sample_file(*state, right_sides[i]));
        assert_int_equal(mesh->dimension, 2);
        assert_wall(mesh, "5", 1, 0, 1);
    }
}

static void a_block_of_shells_on_a_solid_is_a_boundary(void **state)
{
    Sample sample = CUBE;
    sample.second_type = "SHELL4";
    memcpy(sample.second_nodes, (int[]){5, 6, 7, 8}, sizeof sample.second_nodes);
    const Mesh *mesh = read_mesh(*state, sample_file(*state, sample));
    assert_int_equal(mesh->regions.count, 1);
    assert_wall(mesh, "2", 1, 2, 1);
}

static void hexahedra_from_meshio_are_reordered(void **state)
{
    const Mesh *mesh = read_mesh(*state, FIXTURES "hex27_meshio.e");
    assert_within(mesh_map(mesh, 1, (Point){{0.1, 0.2, 0.3}}).determinant, 12, 1e-9);
    assert_int_equal(region_called(mesh, "0")->cells.count, 2);
    assert_wall(mesh, "the base", 2, 2, 0);
}

static void mistakes_are_named(void **state)
{
    const struct {
        Sample sample;
        const char *words;
    } mistakes[] = {
        {{"PYRAMID", .node_count = 5, .nodes = {1, 2, 3, 4, 5}, .side = 1},
         "sample.e: block 1 has the unsupported element 'PYRAMID'"},
        {{"QUAD5", .node_count = 5, .nodes = {1, 2, 3, 4, 5}, .side = 1}, "'QUAD5', with 5 nodes"},
        {{"TETRA", .node_count = 4, .nodes = {1, 2, 3, 9}, .side = 1},
         "block 1 names node 9; there are nodes 1 to 8"},
        {{"TETRA", .node_count = 4, .nodes = {1, 2, 3, 5}, .side = 5},
         "sideset 5 names side 5; there are sides 1 to 4"},
        {{"TETRA", .node_count = 4, .nodes = {1, 2, 3, 4}, .side = 1},
         "cell 77 near (0.5, 0.5, 0) is flat"},
        {{"SHELL4", .node_count = 4, .nodes = {1, 2, 6, 5}, .side = 3}, "plane of constant z"},
    };
    for (int i = 0; i < COUNT(mistakes); i++)
        assert_unreadable(*state, sample_file(*state, mistakes[i].sample), mistakes[i].words);
}

static void fields_can_be_read_while_their_file_is_open(void **state)
{
    const char *path = scratch_path(*state, "fields.e");
    TextList names = {0};
    PUSH(*state, names, "phi");
    PUSH(*state, names, "a_state_whose_name_is_longer_than_thirty_two_characters");
    FieldFile *fields =
        field_file_create(*state, path, sample_box(*state, SHAPE_LINE, 1, 1), names);
    for (int step = 1; step <= 3; step++) {
        assert_int_equal(read_mesh(*state, path)->cells.count, 1);
        field_file_append(fields, 0.1 * step, (double[]){1, 2, 3, step / 7.0});

        int word_in_memory = sizeof(double), word_in_file = 0;
        float version;
        int file = ex_open(path, EX_READ, &word_in_memory, &word_in_file, &version);
        assert_int_equal(ex_inquire_int(file, EX_INQ_TIME), step);
        double time, values[2];
        char text[256];
        assert_int_equal(ex_get_time(file, step, &time), 0);
        assert_within(time, 0.1 * step, 1e-16);
        assert_int_equal(ex_get_var(file, step, EX_NODAL, 2, 1, 2, values), 0);
        assert_within(values[1], step / 7.0, 0);
        ex_set_max_name_length(file, sizeof text - 1);
        assert_int_equal(ex_get_variable_name(file, EX_NODAL, 2, text), 0);
        assert_string_equal(text, names.items[1]);
        assert_int_equal(ex_get_info(file, (char *[]){text}), 0);
        assert_string_equal(text, "monocor fields format 1");
        ex_close(file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(every_kind_of_storage_is_read),
        SCOPED_TEST(flat_meshes_number_their_sides_by_their_type),
        SCOPED_TEST(a_block_of_shells_on_a_solid_is_a_boundary),
        SCOPED_TEST(hexahedra_from_meshio_are_reordered),
        SCOPED_TEST(mistakes_are_named),
        SCOPED_TEST(fields_can_be_read_while_their_file_is_open),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
