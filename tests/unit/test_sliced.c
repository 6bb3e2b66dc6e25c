/* Products with sliced matrices, against the same sums row by row. */
#include "support.h"

#include <math.h>

#include "fem/assembled/sliced.h"

typedef struct {
    RowPattern pattern;
    RealList values;
} Rows;

/* Five diagonals with gaps and zeros, and now and then an entry far from them. */
static Rows random_rows(Scope *scope, uint64_t *seed, int rows, int columns)
{
    int *starts = NEW(scope, int, rows + 1);
    IntList indices = {0};
    RealList values = {0};
    for (int row = 0; row < rows; starts[++row] = indices.count) {
        int last = row + 2 < columns ? row + 2 : columns - 1;
        for (int column = row > 2 ? row - 2 : 0; column <= last; column++)
            if (random_below(seed, 5))
                PUSH(scope, indices, column);
        int far = random_below(seed, columns);
        if (far > last)
            PUSH(scope, indices, far);
    }
    while (values.count < indices.count)
        PUSH(scope, values, (random_below(seed, 21) - 10) / 7.0);
    return (Rows){{rows, columns, starts, indices.items}, values};
}

static void compare_products(Scope *scope, Rows rows, const double *x, bool roughly, double limit)
{
    const RowPattern *pattern = &rows.pattern;
    SlicedMatrix matrix = sliced_matrix_new(scope, pattern, rows.values.items);
    assert_true(!roughly || matrix.floats);
    Lanes *sums = NEW(scope, Lanes, matrix.pattern.slices);
    sliced_multiply(&matrix, roughly, 0, matrix.pattern.slices, x, sums);
    for (int row = 0; row < pattern->rows; row++) {
        double expected = 0, found = sums[row / LANES][row % LANES];
        for (int k = pattern->starts[row]; k < pattern->starts[row + 1]; k++)
            if (rows.values.items[k] != 0)
                expected += rows.values.items[k] * x[pattern->indices[k]];
        assert_true(isnan(expected) ? isnan(found) : fabs(found - expected) <= limit);
    }
}

static double *vector_of(Scope *scope, int size)
{
    double *x = NEW(scope, double, size);
    for (int i = 0; i < size; i++)
        x[i] = sin((double)i * i);
    return x;
}

static void any_shape_gives_the_product(void **state)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        int rows = 1 + random_below(&seed, 60), columns = 1 + random_below(&seed, 60);
        compare_products(*state, random_rows(*state, &seed, rows, columns),
                         vector_of(*state, columns), false, 1e-14);
    }
}

static void a_large_matrix_may_be_read_in_single_precision(void **state)
{
    enum { SIZE = 20000 };
    Rows rows = random_rows(*state, &(uint64_t){2}, SIZE, SIZE);
    compare_products(*state, rows, vector_of(*state, SIZE), true, 1e-6);
    compare_products(*state, rows, vector_of(*state, SIZE), false, 1e-14);
}

static void a_nan_reaches_only_the_rows_that_use_it(void **state)
{
    enum { SIZE = 100 };
    double *x = vector_of(*state, SIZE);
    x[37] = NAN;
    compare_products(*state, random_rows(*state, &(uint64_t){3}, SIZE, SIZE), x, false, 1e-14);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCOPED_TEST(any_shape_gives_the_product),
        SCOPED_TEST(a_large_matrix_may_be_read_in_single_precision),
        SCOPED_TEST(a_nan_reaches_only_the_rows_that_use_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
