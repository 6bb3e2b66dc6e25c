/* The LU factors of a matrix of expressions. Constants fold, so the results can be read off. */
#include "support.h"

#include <math.h>

#include "fem/operator/symbolic_lu.h"

enum { MAX = 9 };

static void assert_constant(const Graph *graph, Expr expr, double expected)
{
    assert_int_equal(expr_node(graph, expr).op, OP_CONSTANT);
    assert_true(fabs(expr_node(graph, expr).value - expected) < 1e-11);
}

/* The factors must take x = (1, 2, ...) to A x, and back. */
static SymbolicLu assert_factorises(Scope *scope, int size, const double *matrix)
{
    Graph *graph = graph_new(scope);
    Expr *entries = NEW(scope, Expr, size * size), x[MAX] = {0};
    double product[MAX] = {0};
    for (int row = 0; row < size; row++) {
        x[row] = expr_constant(graph, row + 1);
        for (int column = 0; column < size; column++) {
            entries[row * size + column] = expr_constant(graph, matrix[row * size + column]);
            product[row] += matrix[row * size + column] * (column + 1);
        }
    }
    SymbolicLu lu = symbolic_lu_new(scope, graph, size, entries);
    symbolic_lu_multiply(&lu, graph, x);
    for (int i = 0; i < size; i++)
        assert_constant(graph, x[i], product[i]);
    symbolic_lu_solve(&lu, graph, x);
    for (int i = 0; i < size; i++)
        assert_constant(graph, x[i], i + 1);
    return lu;
}

static void random_sparse_matrices_are_solved(void **state)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        int size = 1 + random_below(&seed, MAX);
        double matrix[MAX * MAX] = {0};
        for (int i = 0; i < size * size; i++)
            if (i % (size + 1) == 0)
                matrix[i] = 40;
            else if (!random_below(&seed, 3))
                matrix[i] = random_below(&seed, 9) - 4;
        assert_factorises(*state, size, matrix);
    }
}

/* As when one concentration couples to every gate. */
static void an_arrow_gets_no_fill(void **state)
{
    const double arrow[] = {9, 1, 2, 3, 1, 4, 0, 0, 2, 0, 5, 0, 3, 0, 0, 6};
    SymbolicLu lu = assert_factorises(*state, 4, arrow);
    for (int i = 0; i < COUNT(arrow); i++)
        assert_int_equal(lu.entries[i] == EXPR_ZERO, arrow[i] == 0);
}

static void a_zero_pivot_waits_for_fill(void **state)
{
    assert_factorises(*state, 3, (const double[]){0, 1, 2, 1, 4, 0, 2, 0, 5});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(random_sparse_matrices_are_solved),
        SCOPED_TEST(an_arrow_gets_no_fill),
        SCOPED_TEST(a_zero_pivot_waits_for_fill),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
