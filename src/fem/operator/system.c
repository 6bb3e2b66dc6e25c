#include "fem/operator/system.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "base/clock.h"
#include "base/comm.h"
#include "base/simd.h"
#include "fem/operator/build_integrals.h"
#include "fem/space/halo.h"

/* Fewer batches than this do not pay for waking the threads. */
enum { PARALLEL_BATCHES = 16 };

typedef struct {
    Scope *scope;
    KernelList kernels;
    const char *obstacle;
} Compilation;

static void compile(void *argument)
{
    Compilation *job = argument;
    job->obstacle = kernels_compile(job->scope, job->kernels);
}

/* The first rank fills the cache for the others. */
const char *system_compile(System *system, KernelList kernels)
{
    Compilation job = {system->scope, kernels, NULL};
    comm_on_root(compile, &job);
    if (!comm_is_root())
        comm_on_each(compile, &job);
    return comm_first_text(system->scope, job.obstacle);
}

static void compile_kernels(System *system, KernelChoice choice)
{
    KernelList kernels = {0};
    EACH (integrand, system->integrands)
        for (QFunctionKind name = 0; name < QFUNCTION_WHOLE; name++)
            if ((*integrand)->qfunctions[name]->output_width)
                PUSH(system->scope, kernels, (*integrand)->qfunctions[name]->kernel);
    double start = clock_seconds();
    const char *obstacle = system_compile(system, kernels);
    system->seconds[PHASE_COMPILE] = clock_seconds() - start;
    system->native = !obstacle;
    if (obstacle && choice == KERNELS_NATIVE)
        fail(system->scope, MC_FAILED, "no native kernels: %s; set solver.kernels to auto or tape",
             obstacle);
    if (obstacle)
        tell(system->scope, MC_NOTE, "using the tape, which is slower than native kernels: %s",
             obstacle);
}

static void make_room(System *system)
{
    Scope *scope = system->scope;
    int dofs = 0, batches = 0;
    size_t scratch = 0;
    EACH (integral, system->integrals) {
        batches += (*integral)->group->batches;
        if ((*integral)->group->size > dofs)
            dofs = (*integral)->group->size;
        for (QFunctionKind name = 0; name < QFUNCTION_COUNT; name++)
            if (element_op_scratch_size((*integral)->element_ops[name]) > scratch)
                scratch = element_op_scratch_size((*integral)->element_ops[name]);
    }
    system->threads =
        (int)fmin(omp_get_max_threads(), 1 + floor((double)batches / PARALLEL_BATCHES));
    system->workspaces = NEW(scope, Workspace, system->threads);
    system->sums = NEW(scope, double *, system->threads);
    for (int thread = 0; thread < system->threads; thread++) {
        system->workspaces[thread] = workspace_new(scope, dofs, scratch);
        system->sums[thread] = NEW(scope, double, thread ? system->dofmap->condensed : 0);
    }
}

System *system_new(Scope *scope, const DofMap *dofmap, KernelChoice kernels)
{
    double start = clock_seconds();
    System *system = NEW(scope, System, 1);
    *system = (System){.scope = scope, .problem = dofmap->problem, .dofmap = dofmap};
    system->differential = NEW(scope, bool, dofmap->spaces.count);
    system_integrate_terms(system);
    system->propagated =
        NEW(scope, double, system->propagating.count ? dofmap->size : dofmap->condensed);
    system->constraints = constraints_new(scope, dofmap);
    system->seconds[PHASE_SETUP] = clock_seconds() - start;
    if (kernels != KERNELS_TAPE)
        compile_kernels(system, kernels);
    make_room(system);
    return system;
}

void system_freeze(System *system, const double *y, const double *rate)
{
    system->frozen[0] = y;
    system->frozen[1] = rate;
}

/* An element stores the entries of its local unknowns. With `sums`, the reduced entries of the
 * result become the sum of every element's part. Each thread sums its own share, so the result
 * depends on the number of threads alone. */
static void sweep_over(System *system, IntegralList integrals, Phase phase, Operation *operation,
                       Operands operands, bool sums)
{
    memcpy(operands.frozen, system->frozen, sizeof operands.frozen);
    double start = clock_seconds(), *result = operands.local;
    int summed = sums ? system->dofmap->condensed : 0;
    if (sums)
        memset(result, 0, sizeof(double) * (size_t)summed);
#pragma omp parallel if (system->threads > 1) num_threads(system->threads) firstprivate(operands)
    {
        int thread = omp_get_thread_num(), threads = omp_get_num_threads();
        operands.global = thread ? system->sums[thread] : result;
        int tier = integrals.count ? point_set_tier(integrals.items[0]->group->point_set) : 0;
        EACH (integral, integrals) {
            if (point_set_tier((*integral)->group->point_set) > tier) {
                tier = point_set_tier((*integral)->group->point_set);
#pragma omp barrier
            }
#pragma omp for schedule(static) nowait
            for (int batch = 0; batch < (*integral)->group->batches; batch++)
                operation(*integral, batch, &system->workspaces[thread], operands);
        }
#pragma omp barrier
        for (int other = 1; other < threads; other++) {
#pragma omp for schedule(static) nowait
            for (int i = 0; i < summed; i++) {
                result[i] += system->sums[other][i];
                system->sums[other][i] = 0;
            }
        }
    }
    if (sums)
        halo_add(system->dofmap, result);
    system->seconds[phase] += clock_seconds() - start;
}

static void sweep(System *system, Phase phase, Operation *operation, Operands operands, bool sums)
{
    sweep_over(system, system->integrals, phase, operation, operands, sums);
}

static void set_instant(System *system, QFunctionKind first, QFunctionKind end, Instant instant)
{
    EACH (integrand, system->integrands)
        for (QFunctionKind name = first; name < end; name++)
            kernel_set_instant((*integrand)->qfunctions[name]->kernel, system->problem, instant);
}

void system_forces(System *system, Instant instant, const double *y, const double *rate,
                   double *forces)
{
    set_instant(system, QFUNCTION_RESIDUAL, QFUNCTION_SOLVE_LOCAL, instant);
    sweep(system, PHASE_RESIDUAL, integral_residual, (Operands){y, rate, .local = forces}, true);
}

/* Replaces the rows of the constraints, and says whether every entry is finite. */
static bool complete(System *system, Instant instant, const double *y, double *residual)
{
    constraints_residual(system->constraints, instant, y, residual);
    return !comm_any(!all_finite(residual, (size_t)system->dofmap->size));
}

bool system_residual(System *system, Instant instant, const double *y, const double *rate,
                     double *residual)
{
    system_forces(system, instant, y, rate, residual);
    return complete(system, instant, y, residual);
}

void system_solve_local(System *system, Instant instant, double *y, const double *rate)
{
    set_instant(system, QFUNCTION_SOLVE_LOCAL, QFUNCTION_LINEARISE, instant);
    sweep(system, PHASE_STATES, integral_solve_local,
          (Operands){y, rate, .local = y, .shift = instant.shift}, false);
}

bool system_linearise(System *system, Instant instant, const double *y, const double *rate,
                      double *residual)
{
    set_instant(system, QFUNCTION_LINEARISE, QFUNCTION_COUNT, instant);
    EACH (integral, system->integrals)
        (*integral)->stored.single_precision =
            system->allow_single_precision && (*integral)->may_use_floats;
    sweep(system, PHASE_LINEARISE, integral_linearise, (Operands){y, rate, .local = residual},
          residual != NULL);
    return !residual || complete(system, instant, y, residual);
}

void system_propagate(System *system, const double *x)
{
    if (system->propagating.count)
        sweep_over(system, system->propagating, PHASE_PRODUCT, integral_propagate,
                   (Operands){x, .local = system->propagated, .propagated = system->propagated},
                   false);
}

void system_product(System *system, const double *x, double *product)
{
    system_propagate(system, x);
    sweep(system, PHASE_PRODUCT, integral_product,
          (Operands){x, .local = product, .propagated = system->propagated}, true);
    constraints_product(system->constraints, x, product);
}

void system_condense(System *system, const double *b, double *condensed)
{
    int size = system->dofmap->condensed;
    if (system->propagating.count)
        sweep_over(system, system->propagating, PHASE_ELIMINATE, integral_recover,
                   (Operands){system->propagated, b, .local = system->propagated}, false);
    sweep(system, PHASE_ELIMINATE, integral_condense,
          (Operands){system->propagated, b, .local = condensed}, true);
    constraints_clear(system->constraints, condensed);
    for (int i = 0; i < size; i++)
        condensed[i] = b[i] - condensed[i];
}

void system_recover(System *system, const double *b, double *x)
{
    sweep(system, PHASE_ELIMINATE, integral_recover, (Operands){x, b, .local = x}, false);
}

void system_projected_sizes(System *system, double *sizes)
{
    sweep(system, PHASE_ELIMINATE, integral_projected_sizes, (Operands){.local = sizes}, false);
}

void system_apply(System *system, const double *x, double *product)
{
    sweep(system, PHASE_PRODUCT, integral_whole, (Operands){x, .local = product}, true);
    constraints_product(system->constraints, x, product);
}
