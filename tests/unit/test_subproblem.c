/* Subproblems, in which the other fields are frozen or at rest. */
#include "case_fixture.h"

#include "fem/form/refinement.h"

typedef struct {
    Problem *whole;
    Field *u, *w;
} Pair;

/* The equations u - w = 0 and w = 0, where w rests at 3 and u lives in the first of two cells. */
static Pair pair_new(Scope *scope)
{
    static const char text[] =
        "mesh: {box: {size: [2], cells: [2]}}\nequations: {a: {source: a}}\n";
    const Mesh *mesh = problem_of(scope, case_load(scope, case_file(scope, text), NULL))->mesh;
    static const bool first[] = {true, false};
    Problem *whole = problem_new(scope, mesh);
    Field *u = problem_field(whole, (Field){.name = "u", .degree = 1, .cells = first});
    Field *w = problem_field(whole, (Field){.name = "w", .degree = 1});
    w->resting = value_scalar(expr_constant(whole->graph, 3));
    Expr difference = expr_subtract(whole->graph, u->value.at[0], w->value.at[0]);
    problem_term(whole, (Term){u, over_cells(first), .source = value_scalar(difference)});
    problem_term(whole, (Term){w, over_cells(NULL), .source = w->value});
    PUSH(scope, whole->dirichlet, (Dirichlet){.field = w});
    PUSH(scope, whole->dirichlet, (Dirichlet){.field = u});
    return (Pair){whole, u, w};
}

static void frozen_fields_stay_in_the_formulas(void **state)
{
    Pair pair = pair_new(*state);
    Problem *part = problem_subproblem(pair.whole, VIEW(FieldList, &pair.u, 1), OTHERS_FROZEN);
    assert_ptr_equal(problem_whole(part), pair.whole);
    assert_ptr_equal(subproblem_field(part, pair.u), pair.u);
    assert_null(subproblem_field(part, pair.w));
    assert_int_equal(part->terms.count, 1);
    assert_int_equal(part->terms.items[0].source.at[0], pair.whole->terms.items[0].source.at[0]);
    assert_int_equal(part->dirichlet.count, 1);
}

static void fields_at_rest_become_their_resting_values(void **state)
{
    Pair pair = pair_new(*state);
    Graph *graph = pair.whole->graph;
    Problem *part = problem_subproblem(pair.whole, VIEW(FieldList, &pair.u, 1), OTHERS_AT_REST);
    assert_ptr_equal(problem_whole(part), part);
    assert_int_equal(part->terms.count, 1);
    assert_int_equal(part->terms.items[0].source.at[0],
                     expr_subtract(graph, pair.u->value.at[0], expr_constant(graph, 3)));
    assert_ptr_equal(part->terms.items[0].field, part->fields.items[0]);
    assert_ptr_equal(part->dirichlet.items[0].field, part->fields.items[0]);
}

static void refining_the_whole_leaves_one_at_rest_alone(void **state)
{
    Pair pair = pair_new(*state);
    Problem *part = problem_subproblem(pair.whole, VIEW(FieldList, &pair.u, 1), OTHERS_AT_REST);
    problem_refine(pair.whole, mesh_refine(*state, pair.whole->mesh), 1);
    assert_true(cells_have(pair.u->cells, 1));
    assert_false(cells_have(part->fields.items[0]->cells, 1));
    assert_int_equal(dofmap_new(*state, part)->size, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(frozen_fields_stay_in_the_formulas),
                                       SCOPED_TEST(fields_at_rest_become_their_resting_values),
                                       SCOPED_TEST(refining_the_whole_leaves_one_at_rest_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
