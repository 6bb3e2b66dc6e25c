/* What the builder completes, repairs and refuses. */
#include "test_mesh_support.h"

#define POINTS(...) (const Point[]){__VA_ARGS__}, COUNT(((const Point[]){__VA_ARGS__}))
#define NODES(...) (const int[]){__VA_ARGS__}, COUNT(((const int[]){__VA_ARGS__}))

static Draft *draft_with(Scope *scope, const Point *points, int count)
{
    Draft *draft = NEW(scope, Draft, 1);
    *draft = (Draft){.scope = scope, .source = "test"};
    for (int i = 0; i < count; i++)
        PUSH(scope, draft->nodes, points[i]);
    return draft;
}

/* The file's numbers are 10, 20, 30 and so on. */
static int add(Draft *draft, Shape shape, const int *nodes, int count)
{
    return draft_add_element(draft, shape, nodes, count,
                             (ElementLabel){.number = 10 * (draft->elements.count + 1)});
}

/* 3 - 4 - 5
 * 0 - 1 - 2 */
static Draft *strip(Scope *scope)
{
    return draft_with(scope, POINTS({{0, 0}}, {{1, 0}}, {{2, 0}}, {{0, 1}}, {{1, 1}}, {{2, 1}}));
}

static DraftSet *add_set(Draft *draft, const char *kind, const char *name, long id)
{
    return draft_add_set(draft, (DraftSet){.kind = kind, .name = name, .id = id});
}

static void add_node_set(Draft *draft, const char *name, long id, const int *nodes, int count)
{
    DraftSet *set = add_set(draft, "nodeset", name, id);
    for (int i = 0; i < count; i++)
        PUSH(draft->scope, set->nodes, nodes[i]);
}

static void build(void *argument)
{
    const Draft *draft = argument;
    mesh_build(draft->scope, draft);
}

#define assert_refused(draft, words) assert_fails((draft)->scope, build, draft, MC_BAD_INPUT, words)

/* With the first `node_count` nodes of each cell, and the boundaries as side sets. */
static Draft *draft_of(Scope *scope, const Mesh *mesh, int node_count)
{
    Draft *draft = draft_with(scope, mesh->nodes.items, mesh->nodes.count);
    for (int cell = 0; cell < mesh->cells.count; cell++)
        add(draft, mesh->cells.items[cell].shape, mesh_cell_nodes(mesh, cell), node_count);
    EACH (boundary, mesh->boundaries)
        add_set(draft, "sideset", boundary->name, boundary->id)->sides = boundary->faces;
    return draft;
}

static void count_notes(void *context, mc_channel channel, const char *line)
{
    *(int *)context += channel == MC_NOTE && strstr(line, "the other way round");
}

static void mirrored_cells_are_repaired_and_their_sides_follow(void **state)
{
    (void)state;
    int notes = 0;
    Scope *scope = scope_root(&(mc_listener){.message = count_notes, .context = &notes});
    for (Shape shape = SHAPE_LINE; shape < SHAPE_COUNT; shape++)
        for (int degree = 1; degree <= 2; degree++) {
            Mesh *box = sample_box(scope, shape, degree, 2);
            Draft *draft = draft_of(scope, box, shape_node_count(shape, degree));
            EACH (node, draft->nodes)
                node->at[0] = -node->at[0];
            Mesh *mesh = mesh_build(scope, draft);
            assert_within(mesh_volume(mesh), sample_volume(shape), 1e-12);
            for (int wall = 0; wall < box->boundaries.count; wall++) {
                IntList before = box->boundaries.items[wall].nodes;
                IntList after = mesh->boundaries.items[wall].nodes;
                assert_int_equal(after.count, before.count);
                assert_memory_equal(after.items, before.items, before.count * sizeof(int));
            }
        }
    assert_int_equal(notes, 12);
    scope_free(scope);
}

static void serendipity_cells_keep_their_curves(void **state)
{
    const struct {
        Shape shape;
        int given, made;
    } kinds[] = {{SHAPE_QUAD, 8, 4}, {SHAPE_HEX, 20, 44}, {SHAPE_WEDGE, 15, 32}};
    for (int k = 0; k < COUNT(kinds); k++) {
        Mesh *full = bent_box(*state, kinds[k].shape, 2);
        Mesh *mesh = mesh_build(*state, draft_of(*state, full, kinds[k].given));
        assert_int_equal(mesh->nodes.count - full->nodes.count, kinds[k].made);
        for (int i = 0; i < full->connectivity.count; i++)
            assert_within(point_distance(mesh->nodes.items[mesh->connectivity.items[i]],
                                         full->nodes.items[full->connectivity.items[i]]),
                          0, 1e-14);
    }
}

static void shapes_and_degrees_mix(void **state)
{
    Draft *draft = strip(*state);
    const Point middles[] = {{{1.5, 0.5}}, {{1.5, 1}}, {{1.1, 0.5}}};
    for (int i = 0; i < COUNT(middles); i++)
        PUSH(*state, draft->nodes, middles[i]);
    add(draft, SHAPE_QUAD, NODES(0, 3, 4, 1));
    add(draft, SHAPE_TRI, NODES(1, 2, 5));
    add(draft, SHAPE_TRI, NODES(1, 5, 4, 6, 7, 8));
    Mesh *mesh = mesh_build(*state, draft);
    assert_int_equal(mesh->degree, 2);
    assert_int_equal(mesh->nodes.count, 15);
    assert_int_equal(mesh->neighbours[2][2].cell, 0);
    assert_within(mesh_volume(mesh), 2, 1e-14);
    assert_within(mesh_volume(mesh_refine(*state, mesh)), 2, 1e-14);
}

static void sets_get_faces_and_names_of_their_own(void **state)
{
    Draft *draft = strip(*state);
    add(draft, SHAPE_QUAD, NODES(0, 1, 4, 3));
    add(draft, SHAPE_QUAD, NODES(1, 2, 5, 4));
    DraftSet *set = add_set(draft, "sideset", NULL, 1);
    PUSH(*state, set->sides, (Face){0, 3});
    add_node_set(draft, NULL, 1, NODES(3, 0));
    add_node_set(draft, NULL, 1, NODES(2, 5));
    add_node_set(draft, "inner", 2, NODES(1));
    add_node_set(draft, "inner", 3, NODES(4));
    add_set(draft, "nodeset", "empty", 4);
    set = add_set(draft, "curve", "downwards", 5);
    PUSH(*state, set->elements, add(draft, SHAPE_LINE, NODES(4, 1)));

    Mesh *mesh = mesh_build(*state, draft);
    assert_int_equal(mesh->boundaries.count, 4);
    assert_wall(mesh, "1", 1, 0, 0);
    assert_wall(mesh, "nodeset_1", 1, 0, 2);
    assert_wall(mesh, "inner", 0, 0, 1);
    assert_int_equal(boundary_called(mesh, "inner")->nodes.count, 2);
    assert_int_equal(boundary_called(mesh, "downwards")->faces.items[0].cell, 1);
}

static void a_surface_of_nodes_gains_no_chords(void **state)
{
    Draft *draft = strip(*state);
    add(draft, SHAPE_QUAD, NODES(0, 1, 4, 3));
    add(draft, SHAPE_QUAD, NODES(1, 2, 5, 4));
    add_node_set(draft, "outside", 1, NODES(0, 1, 2, 3, 4, 5));
    Mesh *mesh = mesh_quadratic(*state, mesh_build(*state, draft));
    assert_int_equal(boundary_called(mesh, "outside")->nodes.count, 12);
}

static void flat_and_tangled_cells_are_refused(void **state)
{
    Draft *draft = strip(*state);
    add(draft, SHAPE_TRI, NODES(0, 1, 2));
    assert_refused(draft, "test: cell 10 near (1, 0, 0) is flat");

    draft = strip(*state);
    add(draft, SHAPE_QUAD, NODES(0, 1, 4, 4));
    assert_refused(draft, "names a node twice");

    draft = strip(*state);
    add(draft, SHAPE_QUAD, NODES(0, 1, 3, 4));
    assert_refused(draft, "cell 10 near (0.5, 0.5, 0) is tangled");

    draft = draft_with(*state, POINTS({{0}}, {{1}}, {{0.9}}));
    add(draft, SHAPE_LINE, NODES(0, 1, 2));
    assert_refused(draft, "is tangled");

    draft = strip(*state);
    draft->nodes.items[4] = (Point){{0.2, 0.2}};
    add(draft, SHAPE_TRI, NODES(1, 4, 3));
    add(draft, SHAPE_TRI, NODES(0, 1, 3));
    assert_refused(draft,
                   "cell 10 near (0.4, 0.4, 0) is tangled: it overlaps its neighbour, cell 20");
}

static void cells_that_do_not_conform_are_refused(void **state)
{
    Draft *draft = strip(*state);
    add(draft, SHAPE_TRI, NODES(0, 1, 3));
    add(draft, SHAPE_TRI, NODES(3, 1, 0));
    assert_refused(draft, "repeats cell");

    draft = strip(*state);
    add(draft, SHAPE_TRI, NODES(0, 1, 4));
    add(draft, SHAPE_TRI, NODES(1, 2, 4));
    add(draft, SHAPE_TRI, NODES(1, 5, 4));
    assert_refused(draft, "is the third cell on a face of cell 10");

    draft = draft_of(*state, sample_box(*state, SHAPE_TRI, 2, 1), 6);
    int *diagonal = &draft->connectivity.items[5];
    PUSH(*state, draft->nodes, draft->nodes.items[*diagonal]);
    *diagonal = draft->nodes.count - 1;
    assert_refused(draft, "but not the node between them");

    draft = draft_of(*state, sample_box(*state, SHAPE_HEX, 1, 1), 8);
    PUSH(*state, draft->nodes, (Point){{1, 1, 5}});
    add(draft, SHAPE_TET, NODES(4, 5, 6, 8));
    assert_refused(draft, "covers half a face of cell 10");

    draft = strip(*state);
    add(draft, SHAPE_QUAD, NODES(0, 1, 4, 3));
    DraftSet *set = add_set(draft, "curve", NULL, 7);
    PUSH(*state, set->elements, add(draft, SHAPE_LINE, NODES(0, 4)));
    assert_refused(draft, "element 20 of curve 7, at (0, 0, 0), is not a face of any cell");
}

static void bad_coordinates_are_refused(void **state)
{
    Draft *draft = strip(*state);
    assert_refused(draft, "has no cells");
    add(draft, SHAPE_QUAD, NODES(0, 1, 4, 3));
    draft->nodes.items[2].at[0] = INFINITY;
    assert_refused(draft, "node 3 of 6 has a coordinate that is not finite");
    draft->nodes.items[1].at[1] = NAN;
    assert_refused(draft, "cell 10 near");

    draft = strip(*state);
    add(draft, SHAPE_QUAD, NODES(0, 1, 4, 3));
    EACH (node, draft->nodes)
        node->at[2] = 5;
    assert_within(mesh_volume(mesh_build(*state, draft)), 1, 1e-15);
    draft->nodes.items[4].at[2] = 5.01;
    assert_refused(draft, "must lie in a plane of constant z");

    draft = strip(*state);
    add(draft, SHAPE_LINE, NODES(0, 3));
    assert_refused(draft, "must run along the x axis");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(mirrored_cells_are_repaired_and_their_sides_follow),
        SCOPED_TEST(serendipity_cells_keep_their_curves),
        SCOPED_TEST(shapes_and_degrees_mix),
        SCOPED_TEST(sets_get_faces_and_names_of_their_own),
        SCOPED_TEST(a_surface_of_nodes_gains_no_chords),
        SCOPED_TEST(flat_and_tangled_cells_are_refused),
        SCOPED_TEST(cells_that_do_not_conform_are_refused),
        SCOPED_TEST(bad_coordinates_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
