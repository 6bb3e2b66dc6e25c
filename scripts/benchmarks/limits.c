/* How near the passes of the assembly come to the processor's limits: limits CASE [PATH=VALUE]...
 * The counts leave out interpolation, scatter and the shared vectors, so they are lower bounds. */
#include <cblas.h>
#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "commands/case_file.h"
#include "simulation/simulation.h"

enum { SIDE = 1500, STREAM = 1 << 27, MIN_REPEATS = 5 };
static const double MIN_SECONDS = 1;
static const Instant INSTANT = {.shift = 1, .load = 1};

typedef struct {
    Scope *scope;
    char **arguments;
    System *system;
    double *y, *rate, *result, *room;
} Trial;

typedef struct {
    double operations, bytes;
} Work;

static void multiply_matrices(Trial *trial)
{
    double *a = trial->room, *b = a + SIDE * SIDE, *c = b + SIDE * SIDE;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, SIDE, SIDE, SIDE, 1, a, SIDE, b, SIDE, 0,
                c, SIDE);
}

static void read_memory(Trial *trial)
{
    trial->result[0] = cblas_ddot(STREAM / 2, trial->room, 1, trial->room + STREAM / 2, 1);
}

static void residual(Trial *trial)
{
    system_residual(trial->system, INSTANT, trial->y, trial->rate, trial->result);
}

static void linearise(Trial *trial)
{
    system_linearise(trial->system, INSTANT, trial->y, trial->rate, trial->result);
}

static void product(Trial *trial)
{
    system_product(trial->system, trial->y, trial->result);
}

static double min_seconds(Trial *trial, void (*operation)(Trial *))
{
    double min = INFINITY, end = clock_seconds() + MIN_SECONDS;
    for (int repeat = 0; repeat < MIN_REPEATS || clock_seconds() < end; repeat++) {
        double start = clock_seconds();
        operation(trial);
        min = fmin(min, clock_seconds() - start);
    }
    return min;
}

static Work work_of_element(const Integral *integral, QFunctionKind name)
{
    const Integrand *integrand = integral->integrand;
    const ElementGroup *group = integral->group;
    double points = group->rules[0].count;
    double operations = points * kernel_operations(integrand->qfunctions[name]->kernel);
    double tangent = (integral->stored.single_precision ? sizeof(float) : sizeof(double)) *
                     (points * integrand->tangent_width + integrand->summed_width);
    double numbers = group->inverses_width, indices = sizeof(int) * (double)group->global_end;
    if (name == QFUNCTION_PRODUCT)
        return (Work){operations +
                          kernel_operations(integrand->qfunctions[QFUNCTION_SUMMED]->kernel),
                      tangent + indices};
    /* A state has a value, a rate and a residual. */
    numbers += points * group->geometry_width + 3 * (group->size - group->states_start);
    if (name == QFUNCTION_RESIDUAL)
        return (Work){operations, sizeof(double) * numbers + indices};
    numbers += points * integrand->factors_width;
    return (Work){operations, sizeof(double) * numbers + tangent + indices};
}

static void report(Trial *trial, const char *title, void (*operation)(Trial *), QFunctionKind name,
                   Work limit)
{
    double seconds = min_seconds(trial, operation);
    Work rate = {0};
    EACH (integral, trial->system->integrals) {
        Work each = work_of_element(*integral, name);
        rate.operations += each.operations * (*integral)->group->elements.count / seconds;
        rate.bytes += each.bytes * (*integral)->group->elements.count / seconds;
    }
    printf("  %-12s%7.0f ns a cell %6.1f Gflop/s (%2.0f%%) %6.1f GB/s (%2.0f%%)\n", title,
           1e9 * seconds / trial->system->problem->mesh->cells.count, rate.operations / 1e9,
           100 * rate.operations / limit.operations, rate.bytes / 1e9,
           100 * rate.bytes / limit.bytes);
}

static void measure(void *argument)
{
    Trial *trial = argument;
    Scope *scope = trial->scope;
    const YamlNode *root =
        case_load(scope, trial->arguments[0], (const char **)trial->arguments + 1);
    Simulation *simulation = simulation_new(scope, case_read(scope, root), (Variation){0});
    trial->system = simulation->system;
    trial->system->allow_single_precision = true; /* as under FGMRES */
    trial->y = simulation->start;
    trial->rate = NEW(scope, double, trial->system->dofmap->size);
    trial->result = NEW(scope, double, trial->system->dofmap->size);
    trial->room = NEW(scope, double, STREAM);
    for (int i = 0; i < STREAM; i++)
        trial->room[i] = 1;
    Work limit = {2 * pow(SIDE, 3) / min_seconds(trial, multiply_matrices),
                  sizeof(double) * (double)STREAM / min_seconds(trial, read_memory)};
    printf("  %-29s %6.1f Gflop/s       %6.1f GB/s\n", "BLAS's dgemm and ddot",
           limit.operations / 1e9, limit.bytes / 1e9);
    report(trial, "residual", residual, QFUNCTION_RESIDUAL, limit);
    report(trial, "linearise", linearise, QFUNCTION_LINEARISE, limit);
    report(trial, "product", product, QFUNCTION_PRODUCT, limit);
}

int main(int count, char **arguments)
{
    Trial trial = {.scope = scope_root(NULL), .arguments = arguments + 1};
    if (count < 2 || !trial.scope) {
        fputs("usage: limits CASE [PATH=VALUE]...\n", stderr);
        return MC_BAD_INPUT;
    }
    mc_status status = attempt(trial.scope, measure, &trial);
    if (status != MC_DONE)
        fprintf(stderr, "%s\n", failure_message(trial.scope));
    scope_free(trial.scope);
    return (int)status;
}
