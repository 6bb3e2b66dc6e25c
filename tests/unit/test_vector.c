/* Our operations on vectors against SUNDIALS' own, with every sharing of operands that it uses. */
#include "support.h"

#include <math.h>
#include <nvector/nvector_serial.h>
#include <omp.h>

#include "solve/sundials/sundials.h"
#include "solve/sundials/vector.h"

enum { VECTORS = 5, TOTALS = 9 };

static void operate(N_Vector *v, double *totals)
{
    double factors[] = {0.5, -1, 1, 0.25};
    N_VLinearSum(2, v[0], -3, v[1], v[2]);
    N_VLinearSum(1, v[2], 0.5, v[3], v[2]);
    N_VLinearSum(-1, v[0], 0.5, v[3], v[3]);
    N_VScale(-0.3, v[2], v[2]);
    N_VInv(v[1], v[4]);
    N_VProd(v[4], v[0], v[0]);
    N_VDiv(v[3], v[1], v[4]);
    for (int count = 1; count <= 4; count++) {
        N_VLinearCombination(count, factors, v, v[0]);
        N_VLinearCombination(count, factors, v + 1, v[0]);
        N_VLinearSum(1, v[0], 0.5, v[4], v[4]);
    }
    N_VLinearSumVectorArray(3, 1, v + 1, 0.5, v, v + 1);
    N_VScaleVectorArray(4, factors, v, v);
    N_VAddConst(v[2], -0.25, v[2]);
    N_VAbs(v[2], v[2]);
    N_VCompare(0.5, v[3], v[3]);
    memcpy(totals,
           (double[]){N_VDotProd(v[0], v[1]), N_VMaxNorm(v[2]), N_VMin(v[4]), N_VL1Norm(v[4]),
                      N_VWL2Norm(v[0], v[1]), N_VWrmsNorm(v[2], v[4]),
                      N_VWrmsNormMask(v[0], v[4], v[3]), N_VMinQuotient(v[0], v[3]),
                      (double)N_VGetLength(v[0])},
           sizeof(double) * TOTALS);
    N_VConst(1.5, v[3]);
}

static void assert_near(double ours, double theirs)
{
    assert_true(fabs(ours - theirs) <= 1e-11 * (1 + fabs(theirs)));
}

/* As on one rank. */
static const Ownership *all_of(Scope *scope, int size)
{
    return ownership_new(scope, &(DofMap){0}, size);
}

static void compare(Scope *scope, int size)
{
    SUNContext context = sundials_context(scope);
    N_Vector ours[VECTORS], theirs[VECTORS];
    uint64_t seed = (uint64_t)size;
    for (int k = 0; k < VECTORS; k++) {
        ours[k] = N_VClone(vector_new(scope, context, all_of(scope, size)));
        theirs[k] = N_VNew_Serial(size, context);
        for (int i = 0; i < size; i++)
            vector_entries(ours[k])[i] = NV_Ith_S(theirs[k], i) =
                0.5 + random_below(&seed, 997) / 997.0;
    }
    double our_totals[TOTALS], their_totals[TOTALS];
    operate(ours, our_totals);
    operate(theirs, their_totals);
    for (int k = 0; k < TOTALS; k++)
        assert_near(our_totals[k], their_totals[k]);
    for (int k = 0; k < VECTORS; k++) {
        for (int i = 0; i < size; i++)
            assert_near(vector_entries(ours[k])[i], NV_Ith_S(theirs[k], i));
        N_VDestroy(ours[k]);
        N_VDestroy(theirs[k]);
    }
}

static void every_operation_agrees_with_the_serial_one(void **state)
{
    static const int sizes[] = {1, 15, 16, 17, 511, 513, 1500, 37001};
    for (int threads = 1; threads <= 3; threads += 2) {
        omp_set_num_threads(threads);
        for (int k = 0; k < COUNT(sizes); k++)
            compare(*state, sizes[k]);
    }
}

/* The entries are 0, 1, 2, ..., and every third is a ghost that holds NaN. The owned ones are the
 * pairs 3k + 1 and 3k + 2 for k < n, whose sum is 3 n^2. */
static void sums_skip_the_ghosts(void **state)
{
    const int n = 20000;
    Ownership ownership = {.size = 3 * n, .total = 2L * n};
    for (int k = 0; k < n; k++)
        PUSH(*state, ownership.owned, (DofRange){3 * k + 1, 3 * k + 3});
    SUNContext context = sundials_context(*state);
    N_Vector x = vector_new(*state, context, &ownership);
    N_Vector ones = vector_new(*state, context, &ownership);
    N_Vector twos = vector_new(*state, context, &ownership);
    for (int i = 0; i < 3 * n; i++)
        vector_entries(x)[i] = i % 3 ? (double)i : NAN;
    N_VConst(1, ones);
    N_VConst(2, twos);
    assert_true(vector_entries(twos)[0] == 2);
    assert_int_equal(N_VGetLength(x), 2 * n);
    for (int threads = 1; threads <= 3; threads++) {
        omp_set_num_threads(threads);
        assert_near(N_VL1Norm(x), 3.0 * n * n);
        assert_near(N_VDotProd(x, twos), 6.0 * n * n);
        assert_near(N_VWL2Norm(twos, twos), 4 * sqrt(2.0 * n));
        assert_near(N_VWrmsNorm(twos, twos), 4);
        assert_near(N_VWrmsNormMask(twos, twos, ones), 4);
    }
}

static N_Vector vector_of(Scope *scope, SUNContext context, int size, const double *entries)
{
    N_Vector vector = vector_new(scope, context, all_of(scope, size));
    memcpy(vector_entries(vector), entries, sizeof(double) * (size_t)size);
    return vector;
}

static void tests_find_violations_and_zeros(void **state)
{
    SUNContext context = sundials_context(*state);
    N_Vector constraints = vector_of(*state, context, 7, (double[]){0, 1, 1, 2, -1, -2, -2});
    N_Vector x = vector_of(*state, context, 7, (double[]){-4, 0, -1, 0, 1, 0, -2});
    N_Vector z = vector_new(*state, context, all_of(*state, 7));
    const double violations[] = {0, 0, 1, 1, 1, 1, 0};
    assert_false(N_VConstrMask(constraints, x, z));
    assert_memory_equal(vector_entries(z), violations, sizeof violations);
    assert_true(N_VConstrMask(constraints, constraints, z));
    assert_false(N_VInvTest(x, z));
    N_VAddConst(x, 8, x);
    assert_true(N_VInvTest(x, z));
    assert_true(vector_entries(z)[0] == 0.25);
}

static void a_leading_part_leaves_the_rest_alone(void **state)
{
    SUNContext context = sundials_context(*state);
    N_Vector x = vector_of(*state, context, 3, (double[]){1, 2, 3});
    N_Vector z = vector_of(*state, context, 3, (double[]){7, 7, 7});
    N_Vector part = vector_over(*state, context, all_of(*state, 2), vector_entries(z));
    N_VLinearCombination(2, (double[]){1, 2}, (N_Vector[]){x, x}, part);
    const double expected[] = {3, 6, 7};
    assert_memory_equal(vector_entries(z), expected, sizeof expected);
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(every_operation_agrees_with_the_serial_one),
                                       SCOPED_TEST(sums_skip_the_ghosts),
                                       SCOPED_TEST(tests_find_violations_and_zeros),
                                       SCOPED_TEST(a_leading_part_leaves_the_rest_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
