#include "solve/sundials/sundials.h"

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
