/* What holds for every format: round trips, failed writes and damaged files. */
#include "test_mesh_support.h"

#include <glob.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/mesh/field_file.h"

static const char *const NAMES[] = {"mesh.e", "mesh.msh"};

static void add_region(Scope *scope, Mesh *mesh, const char *name, long id, int first, int last)
{
    Region region = {.name = name, .id = id};
    for (int cell = first; cell <= last; cell++)
        PUSH(scope, region.cells, cell);
    PUSH(scope, mesh->regions, region);
}

/* With regions that overlap and leave cells out, and boundaries of each kind. */
static Mesh *labelled_box(Scope *scope, Shape shape, int degree, int n)
{
    Mesh *mesh = degree == 2 ? bent_box(scope, shape, n) : sample_box(scope, shape, 1, n);
    add_region(scope, mesh, "a name with spaces, and more than thirty-two characters", 30, 1, 2);
    add_region(scope, mesh, "12", 12, 0, 1);
    Boundary pin = {.name = "pin", .id = 40}, inner = {.name = "inner", .id = 41};
    PUSH(scope, pin.nodes, shape == SHAPE_LINE ? 0 : 1);
    if (shape != SHAPE_LINE) {
        PUSH(scope, mesh->boundaries, pin);
        PUSH(scope, mesh->boundaries.items[0].nodes, mesh->nodes.count - 1);
        int side = 0, nodes[MAX_SIDE_NODES];
        while (mesh->neighbours[1][side].cell < 0)
            side++;
        PUSH(scope, inner.faces, (Face){1, side});
        for (int a = mesh_face_nodes(mesh, (Face){1, side}, degree, nodes) - 1; a >= 0; a--)
            PUSH(scope, inner.nodes, nodes[a]);
        PUSH(scope, mesh->boundaries, inner);
    }
    return mesh;
}

/* Marks that do not depend on the order of cells, but do on that of their nodes. */
static long cell_mark(const Mesh *mesh, int cell)
{
    long mark = 0;
    for (int a = 0; a < shape_node_count(mesh->cells.items[cell].shape, mesh->degree); a++)
        mark = (mark * 1009 + mesh_cell_nodes(mesh, cell)[a]) % 1000000007;
    return mark;
}

static long region_mark(const Mesh *mesh, const Region *region)
{
    long mark = region->id;
    EACH (cell, region->cells)
        mark += cell_mark(mesh, *cell);
    return mark;
}

static long boundary_mark(const Mesh *mesh, const Boundary *boundary)
{
    long mark = boundary->id;
    EACH (face, boundary->faces)
        mark += cell_mark(mesh, face->cell) * (face->side + 1);
    EACH (node, boundary->nodes)
        mark += (*node + 1L) * (*node + 1L);
    return mark;
}

static void check_round_trip(Scope *scope, const Mesh *mesh, const char *name)
{
    const char *path = scratch_path(scope, name);
    mesh_file_write(scope, mesh, path);
    const Mesh *copy = read_mesh(scope, path);
    assert_int_equal(copy->degree, mesh->degree);
    assert_int_equal(copy->nodes.count, mesh->nodes.count);
    assert_memory_equal(copy->nodes.items, mesh->nodes.items, mesh->nodes.count * sizeof(Point));
    assert_int_equal(copy->cells.count, mesh->cells.count);
    assert_int_equal(copy->regions.count, mesh->regions.count);
    assert_int_equal(copy->boundaries.count, mesh->boundaries.count);
    EACH (region, mesh->regions)
        assert_int_equal(region_mark(copy, region_called(copy, region->name)),
                         region_mark(mesh, region));
    EACH (boundary, mesh->boundaries)
        assert_int_equal(boundary_mark(copy, boundary_called(copy, boundary->name)),
                         boundary_mark(mesh, boundary));
}

static void meshes_and_their_sets_survive_a_round_trip(void **state)
{
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= 2; degree++)
            for (int format = 0; format < COUNT(NAMES); format++)
                check_round_trip(*state, labelled_box(*state, shape, degree, 4), NAMES[format]);
}

static void a_region_of_two_shapes_in_a_raised_plane_survives(void **state)
{
    const char text[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                        "$Nodes\n5\n1 0 0 7\n2 1 0 7\n3 1 1 7\n4 0 1 7\n5 2 0 7\n$EndNodes\n"
                        "$Elements\n3\n1 2 1 6 2 5 3\n2 3 1 6 1 2 3 4\n3 1 1 8 5 3\n$EndElements\n";
    const Mesh *mesh =
        read_mesh(*state, saved(scratch_path(*state, "mixed.msh"), text, strlen(text)));
    for (int format = 0; format < COUNT(NAMES); format++)
        check_round_trip(*state, mesh, NAMES[format]);
}

static void ids_that_a_format_cannot_hold_are_replaced(void **state)
{
    Mesh *mesh = sample_box(*state, SHAPE_QUAD, 1, 2);
    const long ids[] = {0, 1, 1, 1L << 40};
    for (int i = 0; i < COUNT(ids); i++)
        mesh->boundaries.items[i].id = ids[i];
    for (int format = 0; format < COUNT(NAMES); format++) {
        const char *path = scratch_path(*state, NAMES[format]);
        mesh_file_write(*state, mesh, path);
        const Mesh *copy = read_mesh(*state, path);
        assert_int_equal(copy->boundaries.count, 4);
        assert_int_equal(boundary_called(copy, "xmax")->id, 1);
        assert_wall(copy, "xmin", 2, 0, 0);
        assert_wall(copy, "ymax", 2, 1, 3);
    }
}

static void write_mesh_job(void *argument)
{
    const FileJob *job = argument;
    mesh_file_write(job->scope, job->mesh, job->path);
}

/* With a limit on the size of files, in place of a full disk. Frees the job's scope. */
static mc_status attempt_with_little_room(void (*body)(void *), FileJob *job)
{
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){20000, usual.rlim_max});
    mc_status status = attempt(job->scope, body, job);
    scope_free(job->scope);
    setrlimit(RLIMIT_FSIZE, &usual);
    return status;
}

static void a_failed_write_leaves_the_old_file(void **state)
{
    for (int format = 0; format < COUNT(NAMES); format++) {
        const char *path = scratch_path(*state, NAMES[format]);
        mesh_file_write(*state, sample_box(*state, SHAPE_HEX, 1, 1), path);
        FileJob job = {scope_child(*state), path, sample_box(*state, SHAPE_HEX, 1, 12)};
        assert_int_equal(attempt_with_little_room(write_mesh_job, &job), MC_FAILED);
        assert_contains(failure_message(*state), "File too large");
        assert_int_equal(read_mesh(*state, path)->cells.count, 1);
        glob_t found;
        const char *pattern =
            text_format(*state, "%.*s/.[!.]*", (int)(strrchr(path, '/') - path), path);
        assert_int_equal(glob(pattern, 0, NULL, &found), GLOB_NOMATCH);

        job =
            (FileJob){*state, text_format(*state, "%s.missing/%s", path, NAMES[format]), job.mesh};
        assert_fails(*state, write_mesh_job, &job, MC_FAILED, "No such file");
        job.path = scratch_path(*state, "mesh.stl");
        assert_fails(*state, write_mesh_job, &job, MC_BAD_INPUT, "no known format");
    }
}

static void append_many_times(void *argument)
{
    const FileJob *job = argument;
    TextList names = {0};
    PUSH(job->scope, names, "phi");
    FieldFile *file = field_file_create(job->scope, job->path, job->mesh, names);
    const double *values = NEW(job->scope, double, job->mesh->nodes.count);
    for (int step = 0; step < 1000; step++)
        field_file_append(file, step, values);
}

static void fields_that_run_out_of_room_fail_and_stay_readable(void **state)
{
    FileJob job = {scope_child(*state), scratch_path(*state, "fields.e"),
                   sample_box(*state, SHAPE_HEX, 1, 4)};
    assert_int_equal(attempt_with_little_room(append_many_times, &job), MC_FAILED);
    assert_int_equal(read_mesh(*state, job.path)->cells.count, 64);
}

static void read_for_a_case(void *scope)
{
    mesh_file_read(scope, "no/such.msh", (Place){"case.yaml", 3, 9});
}

static void what_is_no_mesh_is_rejected(void **state)
{
    const char *path = scratch_path(*state, "thing");
    assert_fails(*state, read_for_a_case, *state, MC_BAD_INPUT,
                 "case.yaml:3:9: cannot read the mesh 'no/such.msh': No such file");
    assert_unreadable(*state, FIXTURES, "it is a folder");
    assert_unreadable(*state, saved(path, "", 0), "it is empty");
    assert_unreadable(*state, saved(path, "mesh: {}\n", 9), "no mesh in a known format");
    assert_false(mesh_file_recognised(*state, path));
    assert_true(mesh_file_recognised(*state, saved(path, "$MeshFormat\n", 12)));
    assert_true(mesh_file_recognised(*state, "missing.EXO"));
}

static void a_path_that_looks_like_a_url_is_a_path(void **state)
{
    const char *home = scope_own(*state, getcwd(NULL, 0), free);
    assert_int_equal(chdir(scratch_path(*state, "")), 0);
    assert_int_equal(mkdir("file:", 0777), 0);
    const char *path = "file:///mesh#mode=nczarr,file.e";
    mesh_file_write(*state, sample_box(*state, SHAPE_TRI, 1, 1), path);
    assert_int_equal(read_mesh(*state, path)->cells.count, 2);
    assert_int_equal(chdir(home), 0);
}

typedef struct {
    unsigned char bytes[1 << 16];
    int size;
    int stride; /* between trials; reading netCDF-4 is slow */
} Specimen;
typedef LIST(Specimen *) SpecimenList;

static SpecimenList specimens(Scope *scope)
{
    const char *own = scratch_path(scope, "own.e");
    TextList names = {0};
    PUSH(scope, names, "phi");
    FieldFile *fields = field_file_create(scope, own, labelled_box(scope, SHAPE_TET, 1, 1), names);
    field_file_append(fields, 0, NEW(scope, double, 8));
    const char *const paths[] = {FIXTURES "hex27_meshio.e",       own,
                                 FIXTURES "hex8_v22_binary.msh",  FIXTURES "hex20_v22_text.msh",
                                 FIXTURES "hex27_v41_binary.msh", FIXTURES "tet10_v41_text.msh"};
    SpecimenList list = {0};
    for (int i = 0; i < COUNT(paths); i++) {
        Specimen *specimen = NEW(scope, Specimen, 1);
        FILE *stream = fopen(paths[i], "rb");
        assert_non_null(stream);
        specimen->size = (int)fread(specimen->bytes, 1, sizeof specimen->bytes, stream);
        specimen->stride = i ? 1 : 101;
        fclose(stream);
        PUSH(scope, list, specimen);
    }
    return list;
}

static mc_status read_bytes(Scope *scope, const char *path, const void *bytes, int size)
{
    unlink(path);
    FileJob job = {scope_child(scope), saved(path, bytes, (size_t)size), NULL};
    mc_status status = attempt(scope, read_mesh_job, &job);
    if (status == MC_DONE)
        assert_true(mesh_volume(job.mesh) > 0);
    else
        assert_memory_equal(failure_message(scope), path, strlen(path));
    scope_free(job.scope);
    return status;
}

static void a_file_cut_at_any_byte_is_rejected(void **state)
{
    const char *path = scratch_path(*state, "cut");
    SpecimenList list = specimens(*state);
    EACH (each, list) {
        const Specimen *specimen = *each;
        int last =
            specimen->size - 1 - (specimen->bytes[0] == '$'); /* MSH needs no last line end */
        for (int size = last; size >= 0; size -= specimen->stride)
            assert_int_equal(read_bytes(*state, path, specimen->bytes, size), MC_BAD_INPUT);
    }
}

static void a_mutated_file_is_read_or_rejected(void **state)
{
    const char *path = scratch_path(*state, "mutant"), *rounds = getenv("MONOCOR_MUTATIONS");
    const unsigned char telling[] = {0, 1, 2, 0x7f, 0x80, 0xff, '0', '9', '-', ' ', '\n'};
    uint64_t seed = 4;
    SpecimenList list = specimens(*state);
    Specimen *mutant = NEW(*state, Specimen, 1);
    EACH (each, list)
        for (long left = rounds ? strtol(rounds, NULL, 10) : 2000; left > 0;
             left -= (*each)->stride) {
            *mutant = **each;
            for (int changes = 1 + random_below(&seed, 3); changes > 0; changes--) {
                int choice = random_below(&seed, 2 * COUNT(telling)),
                    at = random_below(&seed, mutant->size);
                mutant->bytes[at] =
                    choice < COUNT(telling) ? telling[choice] : random_below(&seed, 256);
            }
            assert_int_not_equal(read_bytes(*state, path, mutant->bytes, mutant->size), MC_FAILED);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(meshes_and_their_sets_survive_a_round_trip),
        SCOPED_TEST(a_region_of_two_shapes_in_a_raised_plane_survives),
        SCOPED_TEST(ids_that_a_format_cannot_hold_are_replaced),
        SCOPED_TEST(a_failed_write_leaves_the_old_file),
        SCOPED_TEST(fields_that_run_out_of_room_fail_and_stay_readable),
        SCOPED_TEST(what_is_no_mesh_is_rejected),
        SCOPED_TEST(a_path_that_looks_like_a_url_is_a_path),
        SCOPED_TEST(a_file_cut_at_any_byte_is_rejected),
        SCOPED_TEST(a_mutated_file_is_read_or_rejected),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
