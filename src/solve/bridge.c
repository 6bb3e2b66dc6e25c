#include "solve/bridge.h"

#include <math.h>

void bridge_check(Scope *scope, int flag)
{
    if (flag)
        fail(scope, MC_FAILED, "SUNDIALS could not be set up (its code is %d)", flag);
}

static void release_context(void *object)
{
    SUNContext context = object;
    SUNContext_Free(&context);
}

SUNContext bridge_context(Scope *scope)
{
    SUNContext context = NULL;
    bridge_check(scope, SUNContext_Create(NULL, &context));
    return scope_own(scope, context, release_context);
}

/* The operations of FGMRES's and IDA's inner loops. SUNDIALS' own are not vectorised. */
static double dot(N_Vector x, N_Vector y)
{
    const double *a = NV_DATA_S(x), *b = NV_DATA_S(y);
    sunindextype size = NV_LENGTH_S(x), half = size / 2;
    double first = 0, second = size % 2 ? a[size - 1] * b[size - 1] : 0;
#pragma omp simd reduction(+ : first, second)
    for (sunindextype i = 0; i < half; i++) {
        first += a[i] * b[i];
        second += a[half + i] * b[half + i];
    }
    return first + second;
}

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z)
{
    const double *first = NV_DATA_S(x), *second = NV_DATA_S(y);
    double *sum = NV_DATA_S(z);
    sunindextype size = NV_LENGTH_S(z);
#pragma omp simd
    for (sunindextype i = 0; i < size; i++)
        sum[i] = a * first[i] + b * second[i];
}

static void multiply(N_Vector x, N_Vector y, N_Vector z)
{
    const double *first = NV_DATA_S(x), *second = NV_DATA_S(y);
    double *product = NV_DATA_S(z);
    sunindextype size = NV_LENGTH_S(z);
#pragma omp simd
    for (sunindextype i = 0; i < size; i++)
        product[i] = first[i] * second[i];
}

static void divide(N_Vector x, N_Vector y, N_Vector z)
{
    const double *first = NV_DATA_S(x), *second = NV_DATA_S(y);
    double *quotient = NV_DATA_S(z);
    sunindextype size = NV_LENGTH_S(z);
#pragma omp simd
    for (sunindextype i = 0; i < size; i++)
        quotient[i] = first[i] / second[i];
}

static void scale(double factor, N_Vector x, N_Vector z)
{
    const double *first = NV_DATA_S(x);
    double *scaled = NV_DATA_S(z);
    sunindextype size = NV_LENGTH_S(z);
#pragma omp simd
    for (sunindextype i = 0; i < size; i++)
        scaled[i] = factor * first[i];
}

static void fill(double value, N_Vector z)
{
    double *entries = NV_DATA_S(z);
    sunindextype size = NV_LENGTH_S(z);
#pragma omp simd
    for (sunindextype i = 0; i < size; i++)
        entries[i] = value;
}

/* The mask holds ones and zeros, and may be NULL. */
static double masked_norm(N_Vector x, N_Vector weights, N_Vector mask)
{
    const double *values = NV_DATA_S(x), *weight = NV_DATA_S(weights);
    const double *counted = mask ? NV_DATA_S(mask) : NULL;
    sunindextype size = NV_LENGTH_S(x), unmasked = mask ? 0 : size;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (sunindextype i = 0; i < unmasked; i++)
        sum += values[i] * weight[i] * (values[i] * weight[i]);
#pragma omp simd reduction(+ : sum)
    for (sunindextype i = unmasked; i < size; i++)
        sum += counted[i] * values[i] * weight[i] * (values[i] * weight[i]);
    return sqrt(sum / (double)size);
}

static double norm(N_Vector x, N_Vector weights)
{
    return masked_norm(x, weights, NULL);
}

static void release_vector(void *object)
{
    N_VDestroy(object);
}

N_Vector bridge_vector(Scope *scope, SUNContext context, int size)
{
    N_Vector vector = N_VMake_Serial(size, NEW(scope, double, size), context);
    scope_own(scope, vector, release_vector);
    vector->ops->nvdotprod = dot;
    vector->ops->nvlinearsum = linear_sum;
    vector->ops->nvprod = multiply;
    vector->ops->nvdiv = divide;
    vector->ops->nvscale = scale;
    vector->ops->nvconst = fill;
    vector->ops->nvwrmsnorm = norm;
    vector->ops->nvwrmsnormmask = masked_norm;
    return vector;
}

static SUNLinearSolver_Type direct_type(SUNLinearSolver solver)
{
    (void)solver;
    return SUNLINEARSOLVER_DIRECT;
}

static SUNMatrix_ID custom_id(SUNMatrix matrix)
{
    (void)matrix;
    return SUNMATRIX_CUSTOM;
}

static int zero_nothing(SUNMatrix matrix)
{
    (void)matrix;
    return SUNMAT_SUCCESS;
}

typedef struct {
    const Bridge *bridge;
    const double *b;
    double *x;
    bool solved;
} Call;

static void make_call(void *argument)
{
    Call *call = argument;
    call->solved = call->bridge->solve(call->bridge->owner, call->b, call->x);
}

static int solve_for_sundials(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                              double tolerance)
{
    (void)matrix;
    (void)tolerance;
    Bridge *bridge = solver->content;
    Call call = {bridge, NV_DATA_S(b), NV_DATA_S(x), false};
    bridge->status = attempt(bridge->scope, make_call, &call);
    if (bridge->status != MC_DONE)
        return SUNLS_PACKAGE_FAIL_UNREC;
    return call.solved ? SUNLS_SUCCESS : SUNLS_PACKAGE_FAIL_REC;
}

static void release_solver(void *object)
{
    SUNLinSolFreeEmpty(object);
}

static void release_matrix(void *object)
{
    SUNMatFreeEmpty(object);
}

Bridge *bridge_new(Scope *scope, SUNContext context, LinearSolve *solve, void *owner)
{
    Bridge *bridge = NEW(scope, Bridge, 1);
    *bridge = (Bridge){.scope = scope, .solve = solve, .owner = owner};
    bridge->solver = scope_own(scope, SUNLinSolNewEmpty(context), release_solver);
    bridge->solver->content = bridge;
    bridge->solver->ops->gettype = direct_type;
    bridge->solver->ops->solve = solve_for_sundials;
    bridge->matrix = scope_own(scope, SUNMatNewEmpty(context), release_matrix);
    bridge->matrix->ops->getid = custom_id;
    bridge->matrix->ops->zero = zero_nothing;
    return bridge;
}

void bridge_resume_failure(Bridge *bridge)
{
    if (bridge->status != MC_DONE)
        fail(bridge->scope, bridge->status, "%s", failure_message(bridge->scope));
}
