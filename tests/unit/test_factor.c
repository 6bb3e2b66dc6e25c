/* Each kind of factors, on matrices whose solution is chosen beforehand. */
#include "support.h"

#include <math.h>
#include <omp.h>

#include "solve/linear/factor.h"
#include "solve/linear/ic0.h"
#include "solve/linear/ldlt/ldlt.h"

/* Unknowns on a grid, each joined to its 26 neighbours. */
typedef struct {
    int edge, layers;
    double mass;      /* what a column sums to */
    bool multipliers; /* every fourth unknown then has no diagonal */
    double skew;
} Grid;

static bool is_multiplier(Grid grid, int unknown)
{
    return grid.multipliers && unknown % 4 == 0;
}

static double coupling(Grid grid, int row, int column)
{
    uint64_t seed = (uint64_t)(row + column) * 7919 + (uint64_t)row * (uint64_t)column;
    double size = 1 + random_below(&seed, 100) / 100.0;
    if (is_multiplier(grid, row) && is_multiplier(grid, column))
        return 0;
    if (is_multiplier(grid, row) || is_multiplier(grid, column))
        return 3 * (size - 1.5);
    return -size + (row < column ? grid.skew : -grid.skew);
}

static SparseMatrix *matrix_of(Scope *scope, Grid grid)
{
    int edge = grid.edge, size = edge * edge * grid.layers, *starts = NEW(scope, int, size + 1);
    IntList rows = {0};
    RealList values = {0};
    for (int column = 0; column < size; starts[++column] = rows.count) {
        int diagonal = 0;
        double sum = 0;
        for (int k = 0; k < 27; k++) {
            int x = column % edge + k % 3 - 1, y = column / edge % edge + k / 3 % 3 - 1;
            int z = column / edge / edge + k / 9 - 1, row = (z * edge + y) * edge + x;
            if (x < 0 || y < 0 || z < 0 || x == edge || y == edge || z == grid.layers)
                continue;
            double value = row == column ? 0 : coupling(grid, row, column);
            diagonal = row == column ? rows.count : diagonal;
            sum += fabs(value);
            PUSH(scope, rows, row);
            PUSH(scope, values, value);
        }
        values.items[diagonal] = is_multiplier(grid, column) ? 0 : sum + grid.mass;
    }
    return scope_copy(scope, &(SparseMatrix){size, starts, rows.items, values.items}, 1,
                      sizeof(SparseMatrix));
}

/* A (solution - x), where the solution is sin(i^2). */
static double *residual_of(Scope *scope, const SparseMatrix *matrix, const double *x)
{
    double *residual = NEW(scope, double, matrix->size);
    for (int column = 0; column < matrix->size; column++)
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
            residual[matrix->rows[k]] +=
                matrix->values[k] * (sin((double)column * column) - x[column]);
    return residual;
}

/* The mean error after so many rounds of iterative refinement. */
static double error_of(Scope *scope, const SparseMatrix *matrix, FactorMethod method, int rounds)
{
    Factor *factor = factor_new(scope, matrix, method);
    assert_true(factor_update(factor));
    double *x = NEW(scope, double, matrix->size), error = 0;
    for (int round = 0; round < rounds; round++) {
        double *step = residual_of(scope, matrix, x);
        factor_solve(factor, step);
        for (int i = 0; i < matrix->size; i++)
            x[i] += step[i];
    }
    for (int i = 0; i < matrix->size; i++)
        error += fabs(x[i] - sin((double)i * i)) / matrix->size;
    return error;
}

static void a_definite_matrix_is_solved_to_single_precision(void **state)
{
    for (int edge = 1; edge <= 13; edge += 3) {
        const SparseMatrix *matrix = matrix_of(*state, (Grid){edge, edge, .mass = 1});
        assert_true(error_of(*state, matrix, FACTOR_DEFINITE, 1) < 1e-5);
        assert_true(error_of(*state, matrix, FACTOR_DEFINITE, 4) < 1e-13);
    }
}

static void a_saddle_point_has_signed_factors(void **state)
{
    const SparseMatrix *matrix = matrix_of(*state, (Grid){9, 9, 1, .multipliers = true});
    Ldlt *ldlt = ldlt_new(*state, matrix);
    assert_false(ldlt_factorise(ldlt, matrix->values, true));
    assert_true(ldlt_factorise(ldlt, matrix->values, false));
    assert_true(error_of(*state, matrix, FACTOR_SYMMETRIC, 1) < 1e-2);
    assert_true(error_of(*state, matrix, FACTOR_SYMMETRIC, 6) < 1e-12);
}

static void lu_takes_what_ldlt_cannot(void **state)
{
    const SparseMatrix *saddle = matrix_of(*state, (Grid){5, 5, 1, .multipliers = true});
    const SparseMatrix *skewed = matrix_of(*state, (Grid){5, 5, 1, .skew = 8});
    assert_true(error_of(*state, saddle, FACTOR_DEFINITE, 1) < 1e-11);
    assert_true(error_of(*state, skewed, FACTOR_SYMMETRIC, 1) < 1e-11);
    assert_true(error_of(*state, skewed, FACTOR_KLU, 1) < 1e-11);
}

static void every_method_refuses_a_singular_matrix(void **state)
{
    SparseMatrix matrix = {2, (int[]){0, 2, 4}, (int[]){0, 1, 0, 1}, (double[]){1, -1, -1, 1}};
    for (FactorMethod method = FACTOR_KLU; method <= FACTOR_SYMMETRIC; method++)
        assert_false(factor_update(factor_new(*state, &matrix, method)));
}

static void threads_solve_as_one_does(void **state)
{
    const SparseMatrix *matrix = matrix_of(*state, (Grid){17, 17, 1, .multipliers = true});
    int usual = omp_get_max_threads();
    for (int threads = 1; threads <= 3; threads++) {
        omp_set_num_threads(threads);
        assert_true(error_of(*state, matrix, FACTOR_SYMMETRIC, 6) < 1e-12);
    }
    omp_set_num_threads(usual);
}

static void only_a_heavy_mass_goes_without_factors(void **state)
{
    const SparseMatrix *heavy = matrix_of(*state, (Grid){60, 2, .mass = 100});
    assert_true(ic0_suffices(heavy));
    assert_false(ic0_suffices(matrix_of(*state, (Grid){60, 2, .mass = 1})));
    double error = error_of(*state, heavy, FACTOR_DEFINITE, 1);
    assert_true(error > 1e-5 && error < 1e-2);
    assert_true(error_of(*state, heavy, FACTOR_DEFINITE, 8) < 1e-13);
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(a_definite_matrix_is_solved_to_single_precision),
                                       SCOPED_TEST(a_saddle_point_has_signed_factors),
                                       SCOPED_TEST(lu_takes_what_ldlt_cannot),
                                       SCOPED_TEST(every_method_refuses_a_singular_matrix),
                                       SCOPED_TEST(threads_solve_as_one_does),
                                       SCOPED_TEST(only_a_heavy_mass_goes_without_factors)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
