#include "solve/sundials/sundials.h"

void sundials_check(Scope *scope, int flag)
{
    if (flag)
        fail(scope, MC_FAILED, "SUNDIALS could not be set up (its code is %d)", flag);
}

static void release_context(void *object)
{
    SUNContext context = object;
    SUNContext_Free(&context);
}

SUNContext sundials_context(Scope *scope)
{
    SUNContext context = NULL;
    sundials_check(scope, SUNContext_Create(NULL, &context));
    return scope_own(scope, context, release_context);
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
    const SundialsLinear *sundials_linear;
    const double *b;
    double *x;
    bool solved;
} Call;

static void make_call(void *argument)
{
    Call *call = argument;
    call->solved = call->sundials_linear->solve(call->sundials_linear->owner, call->b, call->x);
}

static int solve_for_sundials(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                              double tolerance)
{
    (void)matrix;
    (void)tolerance;
    SundialsLinear *sundials_linear = solver->content;
    Call call = {sundials_linear, vector_entries(b), vector_entries(x), false};
    sundials_linear->status = attempt(sundials_linear->scope, make_call, &call);
    if (sundials_linear->status != MC_DONE)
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

SundialsLinear *sundials_linear_new(Scope *scope, SUNContext context, LinearSolve *solve,
                                    void *owner)
{
    SundialsLinear *sundials_linear = NEW(scope, SundialsLinear, 1);
    *sundials_linear = (SundialsLinear){.scope = scope, .solve = solve, .owner = owner};
    sundials_linear->solver = scope_own(scope, SUNLinSolNewEmpty(context), release_solver);
    sundials_linear->solver->content = sundials_linear;
    sundials_linear->solver->ops->gettype = direct_type;
    sundials_linear->solver->ops->solve = solve_for_sundials;
    sundials_linear->matrix = scope_own(scope, SUNMatNewEmpty(context), release_matrix);
    sundials_linear->matrix->ops->getid = custom_id;
    sundials_linear->matrix->ops->zero = zero_nothing;
    return sundials_linear;
}

void sundials_resume_failure(SundialsLinear *sundials_linear)
{
    if (sundials_linear->status != MC_DONE)
        fail(sundials_linear->scope, sundials_linear->status, "%s",
             failure_message(sundials_linear->scope));
}
