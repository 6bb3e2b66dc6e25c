/* Our operations on vectors against SUNDIALS' own, with every sharing of operands that it uses. */
#include "support.h"

#include <math.h>
#include <omp.h>

#include "solve/sundials/sundials.h"
#include "solve/sundials/vector.h"

enum { VECTORS = 5, TOTALS = 7 };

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
    N_VCompare(0.5, v[3], v[3]);
    memcpy(totals,
           (double[]){N_VDotProd(v[0], v[1]), N_VMaxNorm(v[2]), N_VMin(v[4]), N_VL1Norm(v[4]),
                      N_VWL2Norm(v[0], v[1]), N_VWrmsNorm(v[2], v[4]),
                      N_VWrmsNormMask(v[0], v[4], v[3])},
           sizeof(double) * TOTALS);
    N_VConst(1.5, v[3]);
}

static void assert_near(double ours, double theirs)
{
    assert_true(fabs(ours - theirs) <= 1e-11 * (1 + fabs(theirs)));
}

static void compare(Scope *scope, int size)
{
    SUNContext context = sundials_context(scope);
    N_Vector ours[VECTORS], theirs[VECTORS];
    uint64_t seed = (uint64_t)size;
    for (int k = 0; k < VECTORS; k++) {
        ours[k] = N_VClone(vector_new(scope, context, size));
        theirs[k] = N_VNew_Serial(size, context);
        for (int i = 0; i < size; i++)
            NV_Ith_S(ours[k], i) = NV_Ith_S(theirs[k], i) = 0.5 + random_below(&seed, 997) / 997.0;
    }
    double our_totals[TOTALS], their_totals[TOTALS];
    operate(ours, our_totals);
    operate(theirs, their_totals);
    for (int k = 0; k < TOTALS; k++)
        assert_near(our_totals[k], their_totals[k]);
    for (int k = 0; k < VECTORS; k++) {
        for (int i = 0; i < size; i++)
            assert_near(NV_Ith_S(ours[k], i), NV_Ith_S(theirs[k], i));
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

int main(void)
{
    const struct CMUnitTest tests[] = {SCOPED_TEST(every_operation_agrees_with_the_serial_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
