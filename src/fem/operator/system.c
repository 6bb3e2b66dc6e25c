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
    ranks_first(compile, &job);
    if (!ranks_is_first())
        ranks_alone(compile, &job);
    return ranks_text(system->scope, job.obstacle);
}

static void compile_kernels(System *system, KernelChoice choice)
{
    KernelList kernels = {0};
    EACH (integrand, system->integrands)
        for (StageName name = 0; name < STAGE_WHOLE; name++)
            if ((*integrand)->stages[name]->output_width)
                PUSH(system->scope, kernels, (*integrand)->stages[name]->kernel);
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
    int unknowns = 0, batches = 0;
    size_t scratch = 0;
    EACH (integral, system->integrals) {
        batches += (*integral)->patch->batches;
        if ((*integral)->patch->size > unknowns)
            unknowns = (*integral)->patch->size;
        for (StageName name = 0; name < STAGE_COUNT; name++)
            if (pass_scratch_size((*integral)->passes[name]) > scratch)
                scratch = pass_scratch_size((*integral)->passes[name]);
    }
    system->threads =
        (int)fmin(omp_get_max_threads(), 1 + floor((double)batches / PARALLEL_BATCHES));
    system->workspaces = NEW(scope, Workspace, system->threads);
    system->sums = NEW(scope, double *, system->threads);
    for (int thread = 0; thread < system->threads; thread++) {
        system->workspaces[thread] = workspace_new(scope, unknowns, scratch);
        system->sums[thread] = NEW(scope, double, thread ? system->layout->reduced : 0);
    }
}

System *system_new(Scope *scope, const Layout *layout, KernelChoice kernels)
{
    double start = clock_seconds();
    System *system = NEW(scope, System, 1);
    *system = (System){.scope = scope, .problem = layout->problem, .layout = layout};
    system->differential = NEW(scope, bool, layout->spaces.count);
    system_integrate_terms(system);
    system->lent = NEW(scope, double, system->lenders.count ? layout->size : layout->reduced);
    system->constraints = constraints_new(scope, layout);
    system->seconds[PHASE_SETUP] = clock_seconds() - start;
    if (kernels != KERNELS_TAPE)
        compile_kernels(system, kernels);
    make_room(system);
    return system;
}

void system_hold(System *system, const double *y, const double *rate)
{
    system->held[0] = y;
    system->held[1] = rate;
}

/* An element stores the entries of its local unknowns. With `sums`, the reduced entries of the
 * result become the sum of every element's part. Each thread sums its own share, so the result
 * depends on the number of threads alone. */
static void sweep_over(System *system, IntegralList integrals, Phase phase, Operation *operation,
                       Operands operands, bool sums)
{
    memcpy(operands.held, system->held, sizeof operands.held);
    double start = clock_seconds(), *result = operands.local;
    int summed = sums ? system->layout->reduced : 0;
    if (sums)
        memset(result, 0, sizeof(double) * (size_t)summed);
#pragma omp parallel if (system->threads > 1) num_threads(system->threads) firstprivate(operands)
    {
        int thread = omp_get_thread_num(), threads = omp_get_num_threads();
        operands.shared = thread ? system->sums[thread] : result;
        int rank = integrals.count ? ground_rank(integrals.items[0]->patch->ground) : 0;
        EACH (integral, integrals) {
            if (ground_rank((*integral)->patch->ground) > rank) {
                rank = ground_rank((*integral)->patch->ground);
#pragma omp barrier
            }
#pragma omp for schedule(static) nowait
            for (int batch = 0; batch < (*integral)->patch->batches; batch++)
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
        halo_add(system->layout, result);
    system->seconds[phase] += clock_seconds() - start;
}

static void sweep(System *system, Phase phase, Operation *operation, Operands operands, bool sums)
{
    sweep_over(system, system->integrals, phase, operation, operands, sums);
}

static void set_instant(System *system, StageName first, StageName end, Instant instant)
{
    EACH (integrand, system->integrands)
        for (StageName name = first; name < end; name++)
            kernel_set_instant((*integrand)->stages[name]->kernel, instant);
}

void system_forces(System *system, Instant instant, const double *y, const double *rate,
                   double *forces)
{
    set_instant(system, STAGE_RESIDUAL, STAGE_RELAX, instant);
    sweep(system, PHASE_RESIDUAL, integral_residual, (Operands){y, rate, .local = forces}, true);
}

/* Replaces the rows of the constraints, and says whether every entry is finite. */
static bool complete(System *system, Instant instant, const double *y, double *residual)
{
    constraints_residual(system->constraints, instant, y, residual);
    return !ranks_any(!all_finite(residual, (size_t)system->layout->size));
}

bool system_residual(System *system, Instant instant, const double *y, const double *rate,
                     double *residual)
{
    system_forces(system, instant, y, rate, residual);
    return complete(system, instant, y, residual);
}

void system_relax(System *system, Instant instant, double *y, const double *rate)
{
    set_instant(system, STAGE_RELAX, STAGE_LINEARISE, instant);
    sweep(system, PHASE_STATES, integral_relax,
          (Operands){y, rate, .local = y, .shift = instant.shift}, false);
}

bool system_linearise(System *system, Instant instant, const double *y, const double *rate,
                      double *residual)
{
    set_instant(system, STAGE_LINEARISE, STAGE_COUNT, instant);
    EACH (integral, system->integrals)
        (*integral)->stored.narrow = system->rough && (*integral)->may_narrow;
    sweep(system, PHASE_LINEARISE, integral_linearise, (Operands){y, rate, .local = residual},
          residual != NULL);
    return !residual || complete(system, instant, y, residual);
}

void system_lend(System *system, const double *x)
{
    if (system->lenders.count)
        sweep_over(system, system->lenders, PHASE_PRODUCT, integral_lend,
                   (Operands){x, .local = system->lent, .lent = system->lent}, false);
}

void system_product(System *system, const double *x, double *product)
{
    system_lend(system, x);
    sweep(system, PHASE_PRODUCT, integral_product,
          (Operands){x, .local = product, .lent = system->lent}, true);
    constraints_product(system->constraints, x, product);
}

void system_condense(System *system, const double *b, double *reduced)
{
    int size = system->layout->reduced;
    if (system->lenders.count)
        sweep_over(system, system->lenders, PHASE_ELIMINATE, integral_recover,
                   (Operands){system->lent, b, .local = system->lent}, false);
    sweep(system, PHASE_ELIMINATE, integral_condense, (Operands){system->lent, b, .local = reduced},
          true);
    constraints_clear(system->constraints, reduced);
    for (int i = 0; i < size; i++)
        reduced[i] = b[i] - reduced[i];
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
