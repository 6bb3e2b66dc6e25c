/* One diagonal block, solved as its options say. */
#include <petscksp.h>

#include "plugin/plugin.h"

_Static_assert(sizeof(PetscInt) == sizeof(int), "PETSc must have 32-bit indices");
_Static_assert(sizeof(PetscScalar) == sizeof(double), "PETSc must have real numbers");

enum { TEXT_SIZE = 512 };

struct PluginSolver {
    const PluginMatrix *given;
    char prefix[TEXT_SIZE];
    MPI_Comm ranks;
    PetscOptions options;
    Mat matrix;
    KSP ksp;
    Vec local, b, x;
    VecScatter scatter; /* from the owners of dofs to their ghosts */
    double *entries;    /* the vector of the current call */
    bool regular;
};

static char first_error[TEXT_SIZE];
static bool started_here;

static PetscErrorCode note_error(MPI_Comm comm, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *message,
                                 void *context)
{
    (void)comm, (void)line, (void)file, (void)context;
    if (type == PETSC_ERROR_INITIAL || !*first_error)
        snprintf(first_error, sizeof first_error, "%s (in %s)",
                 code == PETSC_ERR_MEM ? "out of memory" : message, function);
    return code;
}

/* PETSc reads options at any time, so the block's own are in force during each call. */
static const char *guarded(PluginSolver *solver, PetscErrorCode (*body)(PluginSolver *))
{
    *first_error = '\0';
    PetscPushErrorHandler(note_error, NULL);
    PetscOptionsPush(solver->options);
    PetscErrorCode code = body(solver);
    PetscOptionsPop();
    PetscPopErrorHandler();
    if (code && solver->given->distributed)
        mpi_meet_or_abort(first_error);
    return code ? first_error : NULL;
}

/* The environment overrides the case, and the case overrides the defaults. */
static PetscErrorCode read_options(PluginSolver *solver)
{
    PetscCall(PetscOptionsPrefixPush(solver->options, solver->prefix));
    PetscCall(PetscOptionsInsertString(solver->options, solver->given->defaults));
    PetscCall(PetscOptionsInsertString(solver->options, solver->given->options));
    PetscCall(PetscOptionsPrefixPop(solver->options));
    if (getenv("PETSC_OPTIONS"))
        PetscCall(PetscOptionsInsertString(solver->options, getenv("PETSC_OPTIONS")));
    return 0;
}

static PetscErrorCode make_matrix(PluginSolver *solver)
{
    const PluginMatrix *given = solver->given;
    int owned = 0, width = given->field_count == 1 ? given->fields[0].components : 1;
    for (int k = 0; k < given->field_count; k++)
        owned += given->fields[k].count;
    PetscCall(MatCreate(solver->ranks, &solver->matrix));
    Mat matrix = solver->matrix;
    PetscCall(MatSetSizes(matrix, owned, owned, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetBlockSize(matrix, width));
    PetscCall(MatSetType(matrix, MATAIJ));
    PetscCall(MatSetOptionsPrefix(matrix, solver->prefix));
    PetscCall(MatSeqAIJSetPreallocation(matrix, 0, given->inside));
    PetscCall(MatMPIAIJSetPreallocation(matrix, 0, given->inside, 0, given->outside));
    PetscCall(MatCreateVecs(matrix, &solver->x, &solver->b));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, given->size, NULL, &solver->local));
    IS numbers;
    PetscCall(
        ISCreateGeneral(PETSC_COMM_SELF, given->size, given->numbers, PETSC_COPY_VALUES, &numbers));
    PetscCall(VecScatterCreate(solver->x, numbers, solver->local, NULL, &solver->scatter));
    return ISDestroy(&numbers);
}

static PetscErrorCode find_rigid_modes(const PluginSolver *solver, const PluginField *field,
                                       MatNullSpace *modes)
{
    Vec positions;
    PetscCall(VecCreateMPIWithArray(solver->ranks, field->components, field->count, PETSC_DECIDE,
                                    field->positions, &positions));
    PetscCall(MatNullSpaceCreateRigidBody(positions, modes));
    return VecDestroy(&positions);
}

static PetscErrorCode describe_field(const PluginSolver *solver, const PluginField *field,
                                     int first)
{
    PC preconditioner;
    IS rows;
    MatNullSpace modes = NULL;
    PetscCall(KSPGetPC(solver->ksp, &preconditioner));
    PetscCall(ISCreateStride(solver->ranks, field->count, first, 1, &rows));
    PetscCall(ISSetBlockSize(rows, field->components));
    if (field->positions)
        PetscCall(find_rigid_modes(solver, field, &modes));
    if (solver->given->field_count == 1)
        PetscCall(MatSetNearNullSpace(solver->matrix, modes));
    PetscCall(PetscObjectCompose((PetscObject)rows, "nearnullspace", (PetscObject)modes));
    PetscCall(PCFieldSplitSetIS(preconditioner, field->name, rows));
    PetscCall(MatNullSpaceDestroy(&modes));
    return ISDestroy(&rows);
}

static PetscErrorCode make_solver(PluginSolver *solver)
{
    int first;
    PetscCall(read_options(solver));
    PetscCall(make_matrix(solver));
    PetscCall(KSPCreate(solver->ranks, &solver->ksp));
    PetscCall(KSPSetOptionsPrefix(solver->ksp, solver->prefix));
    PetscCall(KSPSetOperators(solver->ksp, solver->matrix, solver->matrix));
    PetscCall(KSPSetFromOptions(solver->ksp));
    PetscCall(MatGetOwnershipRange(solver->matrix, &first, NULL));
    for (int k = 0; k < solver->given->field_count; k++) {
        PetscCall(describe_field(solver, &solver->given->fields[k], first));
        first += solver->given->fields[k].count;
    }
    return 0;
}

bool petsc_start(bool together)
{
    if (PetscInitializeCalled)
        return true;
    mpi_start();
    PETSC_COMM_WORLD = together ? MPI_COMM_WORLD : MPI_COMM_SELF;
    started_here =
        !PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) && !PetscInitializeNoArguments();
    return started_here;
}

const char *petsc_new(const PluginMatrix *matrix, PluginSolver **solver)
{
    if (!petsc_start(false))
        return "it cannot start; check PETSC_OPTIONS";
    *solver = calloc(1, sizeof **solver);
    if (!*solver || PetscOptionsCreate(&(*solver)->options))
        return "out of memory";
    (*solver)->given = matrix;
    (*solver)->ranks = matrix->distributed ? MPI_COMM_WORLD : MPI_COMM_SELF;
    snprintf((*solver)->prefix, TEXT_SIZE, "%s_", matrix->name);
    return guarded(*solver, make_solver);
}

/* PETSc takes rows, and we have columns. The pattern is symmetric and sorted, so a cursor for each
 * column meets the transposed entries in order. */
static PetscErrorCode fill_matrix(PluginSolver *solver)
{
    const PluginMatrix *given = solver->given;
    int *next, *columns;
    double *values;
    PetscCall(PetscMalloc3(given->size, &next, given->size, &columns, given->size, &values));
    PetscCall(PetscArraycpy(next, given->starts, given->size));
    for (int row = 0; row < given->size; row++) {
        int count = 0;
        for (int k = given->starts[row]; k < given->starts[row + 1]; k++, count++) {
            columns[count] = given->numbers[given->rows[k]];
            values[count] = given->values[next[given->rows[k]]++];
        }
        PetscCall(MatSetValues(solver->matrix, 1, &given->numbers[row], count, columns, values,
                               ADD_VALUES));
    }
    PetscCall(PetscFree3(next, columns, values));
    PetscCall(MatAssemblyBegin(solver->matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(solver->matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode update(PluginSolver *solver)
{
    PC preconditioner;
    PCFailedReason failure;
    PetscCall(KSPGetPC(solver->ksp, &preconditioner));
    PetscCall(PCSetFailedReason(preconditioner, PC_NOERROR));
    PetscCall(MatZeroEntries(solver->matrix));
    PetscCall(fill_matrix(solver));
    PetscCall(KSPSetUp(solver->ksp));
    PetscCall(PCGetFailedReasonRank(preconditioner, &failure));
    solver->regular = failure == PC_NOERROR;
    return 0;
}

const char *petsc_update(PluginSolver *solver, bool *regular)
{
    const char *error = guarded(solver, update);
    *regular = solver->regular;
    return error;
}

static PetscErrorCode apply(PluginSolver *solver)
{
    VecScatter scatter = solver->scatter;
    PetscCall(VecPlaceArray(solver->local, solver->entries));
    PetscCall(VecSet(solver->b, 0));
    PetscCall(VecScatterBegin(scatter, solver->local, solver->b, ADD_VALUES, SCATTER_REVERSE));
    PetscCall(VecScatterEnd(scatter, solver->local, solver->b, ADD_VALUES, SCATTER_REVERSE));
    PetscCall(KSPSolve(solver->ksp, solver->b, solver->x));
    PetscCall(VecScatterBegin(scatter, solver->x, solver->local, INSERT_VALUES, SCATTER_FORWARD));
    PetscCall(VecScatterEnd(scatter, solver->x, solver->local, INSERT_VALUES, SCATTER_FORWARD));
    return VecResetArray(solver->local);
}

const char *petsc_apply(PluginSolver *solver, double *x)
{
    solver->entries = x;
    return guarded(solver, apply);
}

bool petsc_knows(PluginSolver *solver, const char *option)
{
    char name[2 * TEXT_SIZE];
    PetscBool used = PETSC_FALSE;
    snprintf(name, sizeof name, "%s%s", solver->prefix, option + 1);
    PetscOptionsUsed(solver->options, name, &used);
    return used;
}

void petsc_free(void *object)
{
    PluginSolver *solver = object;
    PetscPushErrorHandler(note_error, NULL); /* hypre repeats an earlier error */
    KSPDestroy(&solver->ksp);
    MatDestroy(&solver->matrix);
    VecScatterDestroy(&solver->scatter);
    VecDestroy(&solver->local);
    VecDestroy(&solver->b);
    VecDestroy(&solver->x);
    PetscOptionsDestroy(&solver->options);
    PetscPopErrorHandler();
    free(solver);
}

void petsc_finish(void)
{
    if (started_here)
        PetscFinalize();
}
