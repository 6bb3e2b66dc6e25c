/* Which solver a block gets, and each solver on matrices whose solution is chosen beforehand. */
#include "support.h"

#include <math.h>
#include <omp.h>

#include "base/plugin.h"
#include "solve/linear/choice.h"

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

static DiagonalBlock *block_of(Scope *scope, const SparseMatrix *matrix, bool definite)
{
    DiagonalBlock *block = NEW(scope, DiagonalBlock, 1);
    *block = (DiagonalBlock){
        .scope = scope, .total_dofs = matrix->size, .definite = definite, .matrix = *matrix};
    return block;
}

static bool accepts(SolverKind kind, DiagonalBlock *block)
{
    BlockSolver *solver = block_solver_new(kind, block, (PetscOptionsList){0});
    return solver->update(solver);
}

/* The mean error after so many rounds of iterative refinement. */
static double error_of(SolverKind kind, DiagonalBlock *block, int rounds)
{
    Scope *scope = block->scope;
    const SparseMatrix *matrix = &block->matrix;
    BlockSolver *solver = block_solver_new(kind, block, (PetscOptionsList){0});
    assert_true(solver->update(solver));
    double *x = NEW(scope, double, matrix->size), error = 0;
    for (int round = 0; round < rounds; round++) {
        double *step = residual_of(scope, matrix, x);
        solver->solve(solver, step);
        for (int i = 0; i < matrix->size; i++)
            x[i] += step[i];
    }
    for (int i = 0; i < matrix->size; i++)
        error += fabs(x[i] - sin((double)i * i)) / matrix->size;
    return error;
}

static DiagonalBlock *grid_block(Scope *scope, Grid grid, bool definite)
{
    return block_of(scope, matrix_of(scope, grid), definite);
}

static void a_definite_matrix_is_solved_to_single_precision(void **state)
{
    for (int edge = 1; edge <= 13; edge += 3) {
        DiagonalBlock *block = grid_block(*state, (Grid){edge, edge, .mass = 1}, true);
        assert_true(error_of(SOLVER_LDLT, block, 1) < 1e-5);
        assert_true(error_of(SOLVER_LDLT, block, 4) < 1e-13);
    }
}

static void a_saddle_point_has_signed_factors(void **state)
{
    const SparseMatrix *matrix = matrix_of(*state, (Grid){9, 9, 1, .multipliers = true});
    assert_false(accepts(SOLVER_LDLT, block_of(*state, matrix, true)));
    assert_true(error_of(SOLVER_LDLT, block_of(*state, matrix, false), 1) < 1e-2);
    assert_true(error_of(SOLVER_LDLT, block_of(*state, matrix, false), 6) < 1e-12);
}

static void lu_takes_what_ldlt_cannot(void **state)
{
    DiagonalBlock *saddle = grid_block(*state, (Grid){5, 5, 1, .multipliers = true}, true);
    DiagonalBlock *skewed = grid_block(*state, (Grid){5, 5, 1, .skew = 8}, false);
    assert_true(error_of(SOLVER_UMFPACK, saddle, 1) < 1e-11);
    assert_true(error_of(SOLVER_UMFPACK, skewed, 1) < 1e-11);
    assert_true(error_of(SOLVER_KLU, skewed, 1) < 1e-11);
}

static void every_solver_refuses_a_singular_matrix(void **state)
{
    SparseMatrix matrix = {2, (int[]){0, 2, 4}, (int[]){0, 1, 0, 1}, (double[]){1, -1, -1, 1}};
    const SolverKind kinds[] = {SOLVER_KLU, SOLVER_UMFPACK, SOLVER_IC0, SOLVER_LDLT};
    for (int i = 0; i < COUNT(kinds); i++) {
        assert_false(accepts(kinds[i], block_of(*state, &matrix, true)));
        assert_false(accepts(kinds[i], block_of(*state, &matrix, false)));
    }
}

static void threads_solve_as_one_does(void **state)
{
    DiagonalBlock *block = grid_block(*state, (Grid){17, 17, 1, .multipliers = true}, false);
    int usual = omp_get_max_threads();
    for (int threads = 1; threads <= 3; threads++) {
        omp_set_num_threads(threads);
        assert_true(error_of(SOLVER_LDLT, block, 6) < 1e-12);
    }
    omp_set_num_threads(usual);
}

static void ic0_converges_where_the_mass_dominates(void **state)
{
    DiagonalBlock *heavy = grid_block(*state, (Grid){60, 2, .mass = 100}, true);
    double error = error_of(SOLVER_IC0, heavy, 1);
    assert_true(error > 1e-5 && error < 1e-2);
    assert_true(error_of(SOLVER_IC0, heavy, 8) < 1e-13);
}

static void ic0_converges_on_any_number_of_threads(void **state)
{
    DiagonalBlock *heavy = grid_block(*state, (Grid){15, 111, .mass = 100}, true);
    int usual = omp_get_max_threads();
    for (int threads = 1; threads <= 3; threads++) {
        omp_set_num_threads(threads);
        assert_true(error_of(SOLVER_IC0, heavy, 8) < 1e-13);
    }
    omp_set_num_threads(usual);
}

static const char *chosen(LinearMethod method, bool may_take_multigrid, DiagonalBlock *block)
{
    static const char *const names[SOLVER_KINDS] = {
        [SOLVER_KLU] = "klu",   [SOLVER_UMFPACK] = "umfpack", [SOLVER_IC0] = "ic0",
        [SOLVER_LDLT] = "ldlt", [SOLVER_MUMPS] = "mumps",     [SOLVER_MULTIGRID] = "multigrid"};
    LinearChoice choice = {
        .method = method, .may_take_multigrid = may_take_multigrid, .affordable_bytes = 16e9};
    Candidates candidates = choose_solvers(choice, block);
    TextList words = {0};
    for (int i = 0; i < candidates.count; i++)
        PUSH(block->scope, words, names[candidates.kinds[i]]);
    return text_join(block->scope, words, " ");
}

static void auto_is_direct_only_for_a_small_system(void **state)
{
    (void)state;
    assert_int_equal(choose_method((LinearChoice){0}, 400).method, LINEAR_KLU);
    LinearChoice large = choose_method((LinearChoice){0}, 401);
    assert_int_equal(large.method, LINEAR_FGMRES);
    assert_int_equal(large.may_take_multigrid, plugin_is_built());
    LinearChoice asked = choose_method((LinearChoice){.method = LINEAR_FGMRES}, 10);
    assert_int_equal(asked.method, LINEAR_FGMRES);
    assert_false(asked.may_take_multigrid);
}

static void the_values_choose_among_the_serial_factors(void **state)
{
    DiagonalBlock *heavy = grid_block(*state, (Grid){60, 2, .mass = 100}, true);
    DiagonalBlock *stiff = grid_block(*state, (Grid){60, 2, .mass = 1}, true);
    DiagonalBlock *saddle = grid_block(*state, (Grid){5, 5, 1, .multipliers = true}, false);
    DiagonalBlock *skewed = grid_block(*state, (Grid){5, 5, 1, .skew = 8}, false);
    assert_string_equal(chosen(LINEAR_FGMRES, true, heavy), "ic0 ldlt umfpack");
    assert_string_equal(chosen(LINEAR_FGMRES, true, stiff), "ldlt umfpack");
    assert_string_equal(chosen(LINEAR_FGMRES, true, saddle), "ldlt umfpack");
    assert_string_equal(chosen(LINEAR_FGMRES, true, skewed), "umfpack");
    skewed->definite = true;
    assert_string_equal(chosen(LINEAR_FGMRES, true, skewed), "ldlt umfpack");
    assert_string_equal(chosen(LINEAR_KLU, true, heavy), "klu");
    assert_string_equal(chosen(LINEAR_UMFPACK, true, heavy), "umfpack");
}

static void size_and_ranks_choose_petsc(void **state)
{
    DiagonalBlock *heavy = grid_block(*state, (Grid){60, 2, .mass = 100}, true);
    DiagonalBlock *stiff = grid_block(*state, (Grid){60, 2, .mass = 1}, true);
    heavy->fill = stiff->fill = 5e8;
    assert_string_equal(chosen(LINEAR_FGMRES, true, stiff), "multigrid");
    assert_string_equal(chosen(LINEAR_FGMRES, false, stiff), "ldlt umfpack");
    assert_string_equal(chosen(LINEAR_FGMRES, true, heavy), "ic0 ldlt umfpack");
    heavy->fill = stiff->fill = 5e7;
    assert_string_equal(chosen(LINEAR_FGMRES, true, stiff), "ldlt umfpack");
    LinearChoice cramped = {LINEAR_FGMRES, .may_take_multigrid = true, .affordable_bytes = 1e8};
    assert_true(choose_solvers(cramped, stiff).wants_multigrid);
    heavy->distributed = true;
    assert_string_equal(chosen(LINEAR_FGMRES, true, heavy), "multigrid");
    assert_string_equal(chosen(LINEAR_FGMRES, false, heavy), "mumps");
    assert_string_equal(chosen(LINEAR_KLU, true, heavy), "mumps");
}

static void mumps_stands_in_where_multigrid_does_not_suit(void **state)
{
    DiagonalBlock *small = grid_block(*state, (Grid){5, 5, .mass = 1}, true);
    assert_string_equal(chosen(LINEAR_PETSC, false, small), "mumps");
    assert_true(choose_solvers((LinearChoice){.method = LINEAR_PETSC}, small).wants_multigrid);
    DiagonalBlock *general = grid_block(*state, (Grid){60, 2, .mass = 1}, false);
    general->spaces.count = 2;
    assert_string_equal(chosen(LINEAR_PETSC, false, general), "mumps");
    general->saddle = true;
    assert_string_equal(chosen(LINEAR_PETSC, false, general), "multigrid");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(a_definite_matrix_is_solved_to_single_precision),
        SCOPED_TEST(a_saddle_point_has_signed_factors),
        SCOPED_TEST(lu_takes_what_ldlt_cannot),
        SCOPED_TEST(every_solver_refuses_a_singular_matrix),
        SCOPED_TEST(threads_solve_as_one_does),
        SCOPED_TEST(ic0_converges_where_the_mass_dominates),
        SCOPED_TEST(ic0_converges_on_any_number_of_threads),
        SCOPED_TEST(auto_is_direct_only_for_a_small_system),
        SCOPED_TEST(the_values_choose_among_the_serial_factors),
        SCOPED_TEST(size_and_ranks_choose_petsc),
        SCOPED_TEST(mumps_stands_in_where_multigrid_does_not_suit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
