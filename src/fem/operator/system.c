#include "fem/operator/system.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "base/clock.h"
#include "base/comm.h"
#include "base/simd.h"
#include "fem/operator/build_integrals.h"
#include "fem/operator/condensation.h"
#include "fem/space/halo.h"

/* Each further thread needs this many batches to pay for waking it. One takes about as long as so
 * many entries of a matrix. */
enum { PARALLEL_BATCHES = 16, ENTRIES_OF_A_BATCH = 4000 };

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
    Compilation job = {.scope = system->scope, .kernels = kernels};
    comm_on_root(compile, &job);
    if (!comm_is_root())
        comm_on_each(compile, &job);
    return comm_first_text(system->scope, job.obstacle);
}

/* The product with all of J serves only checks and the library's users, so it stays on the tape. */
static void compile_kernels(System *system, KernelChoice choice)
{
    KernelList kernels = {0};
    EACH (integrand, system->integrands)
        for (QFunctionKind kind = 0; kind < QFUNCTION_COUNT; kind++)
            if (kind != QFUNCTION_WHOLE && (*integrand)->qfunctions[kind]->output_width)
                PUSH(system->scope, kernels, (*integrand)->qfunctions[kind]->kernel);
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

static void allocate_workspaces(System *system)
{
    Scope *scope = system->scope;
    int dofs = 0, batches = 0;
    size_t scratch = 0;
    EACH (integral, system->integrals) {
        batches += (*integral)->group->batches;
        if ((*integral)->group->size > dofs)
            dofs = (*integral)->group->size;
        for (QFunctionKind kind = 0; kind < QFUNCTION_COUNT; kind++)
            if (element_op_scratch_size((*integral)->element_ops[kind]) > scratch)
                scratch = element_op_scratch_size((*integral)->element_ops[kind]);
    }
    EACH (integral, system->assembled)
        batches += (int)(assembled_entries(*integral) / ENTRIES_OF_A_BATCH);
    system->threads =
        (int)fmin(omp_get_max_threads(), 1 + floor((double)batches / PARALLEL_BATCHES));
    system->workspaces = NEW(scope, Workspace, system->threads);
    system->sums = NEW(scope, double *, system->threads);
    for (int thread = 0; thread < system->threads; thread++) {
        system->workspaces[thread] = workspace_new(scope, dofs, scratch);
        system->sums[thread] = NEW(scope, double, thread ? system->dofmap->condensed : 0);
    }
}

static System *build(Scope *scope, System *whole, const DofMap *dofmap, KernelChoice kernels)
{
    double start = clock_seconds();
    System *system = NEW(scope, System, 1);
    *system = (System){.scope = scope, .problem = dofmap->problem, .dofmap = dofmap};
    system->whole = whole ? whole : system;
    system->differential = NEW(scope, bool, dofmap->spaces.count);
    system_integrate_terms(system);
    system->propagated =
        NEW(scope, double, system->propagating.count ? dofmap->size : dofmap->condensed);
    system->constraints = constraints_new(scope, dofmap);
    system->seconds[PHASE_SETUP] = clock_seconds() - start;
    if (kernels != KERNELS_TAPE)
        compile_kernels(system, kernels);
    allocate_workspaces(system);
    return system;
}

System *system_new(Scope *scope, const DofMap *dofmap, KernelChoice kernels)
{
    return build(scope, NULL, dofmap, kernels);
}

System *system_of_subproblem(Scope *scope, System *whole, const Problem *subproblem)
{
    return build(scope, whole, dofmap_of_subproblem(scope, whole->dofmap, subproblem),
                 whole->native ? KERNELS_AUTO : KERNELS_TAPE);
}

void system_freeze(System *system, const double *y, const double *rate)
{
    system->frozen[0] = y;
    system->frozen[1] = rate;
}

/* Applies an operation to every batch, with the result in operands.local. Elements store their
 * local entries there. With `sums`, its global entries become the sum of this rank's elements'
 * parts. Each thread sums a fixed range of batches into a vector of its own, so that the rounding
 * depends on the number of threads alone. The threads wait for each other between depths. */
static void sweep_over(System *system, IntegralList integrals, Phase phase, Operation *operation,
                       Operands operands, bool sums)
{
    memcpy(operands.frozen, system->frozen, sizeof operands.frozen);
    double start = clock_seconds();
    double *result = operands.local;
    int summed = sums ? system->dofmap->condensed : 0;
    if (sums)
        memset(result, 0, sizeof(double) * (size_t)summed);
#pragma omp parallel if (system->threads > 1 && integrals.count) num_threads(system->threads)      \
    firstprivate(operands)
    {
        int thread = omp_get_thread_num(), threads = omp_get_num_threads();
        operands.global = thread ? system->sums[thread] : result;
        int depth = integrals.count ? point_set_depth(integrals.items[0]->group->point_set) : 0;
        EACH (integral, integrals) {
            if (point_set_depth((*integral)->group->point_set) > depth) {
                depth = point_set_depth((*integral)->group->point_set);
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
    system->seconds[phase] += clock_seconds() - start;
}

static void sweep(System *system, Phase phase, Operation *operation, Operands operands, bool sums)
{
    sweep_over(system, system->integrals, phase, operation, operands, sums);
}

/* These add the assembled integrals to the sums of a sweep, and then the other ranks' parts. */
static void complete_residual(System *system, Instant instant, const double *y, const double *rate,
                              double *residual)
{
    double start = clock_seconds();
    EACH (integral, system->assembled)
        assembled_residual(*integral, instant, (const double *[]){y, rate}, system->frozen,
                           residual, system->threads);
    halo_add(system->dofmap, residual);
    system->seconds[PHASE_RESIDUAL] += clock_seconds() - start;
}

static void complete_product(System *system, const double *global, const double *local,
                             double *product)
{
    double start = clock_seconds();
    EACH (integral, system->assembled)
        assembled_product(*integral, global, local, product, system->allow_single_precision,
                          system->threads);
    halo_add(system->dofmap, product);
    system->seconds[PHASE_PRODUCT] += clock_seconds() - start;
}

static void set_instant(System *system, QFunctionKind kind, Instant instant)
{
    EACH (integrand, system->integrands)
        kernel_set_instant((*integrand)->qfunctions[kind]->kernel, system->problem, instant);
}

void system_forces(System *system, Instant instant, const double *y, const double *rate,
                   double *forces)
{
    set_instant(system, QFUNCTION_RESIDUAL, instant);
    sweep(system, PHASE_RESIDUAL, integral_residual,
          (Operands){.first = y, .second = rate, .local = forces}, true);
    complete_residual(system, instant, y, rate, forces);
}

/* Replaces the rows of the constraints, and says whether every entry is finite. */
static bool constrain_residual(System *system, Instant instant, const double *y, double *residual)
{
    constraints_residual(system->constraints, instant, y, residual);
    return !comm_any(!all_finite(residual, (size_t)system->dofmap->size));
}

bool system_residual(System *system, Instant instant, const double *y, const double *rate,
                     double *residual)
{
    system_forces(system, instant, y, rate, residual);
    return constrain_residual(system, instant, y, residual);
}

void system_solve_local(System *system, Instant instant, double *y, const double *rate)
{
    set_instant(system, QFUNCTION_SOLVE_LOCAL, instant);
    sweep(system, PHASE_STATES, integral_solve_local,
          (Operands){.first = y, .second = rate, .local = y, .shift = instant.shift}, false);
}

static void refresh(const Integral *integral, int batch, const Workspace *work, Operands operands)
{
    (integral->integrand->is_scaled ? integral_linearise : integral_residual)(integral, batch, work,
                                                                              operands);
}

bool system_scaled_residual(System *system, Instant instant, const double *y, const double *rate,
                            double *residual)
{
    set_instant(system, QFUNCTION_RESIDUAL, instant);
    set_instant(system, QFUNCTION_LINEARISE, instant);
    sweep(system, PHASE_RESIDUAL, refresh,
          (Operands){.first = y, .second = rate, .local = residual}, true);
    complete_residual(system, instant, y, rate, residual);
    return constrain_residual(system, instant, y, residual);
}

bool system_linearise(System *system, Instant instant, const double *y, const double *rate,
                      double *residual)
{
    /* The linear QFunctions get the instant too, as the uniform entries of J are not stored. */
    for (QFunctionKind kind = 0; kind < QFUNCTION_COUNT; kind++)
        if (kind != QFUNCTION_RESIDUAL && kind != QFUNCTION_SOLVE_LOCAL)
            set_instant(system, kind, instant);
    EACH (integral, system->assembled)
        assembled_linearise(*integral, instant);
    if (!system->linearisation) {
        Scope *storage = scope_child(system->scope);
        EACH (integral, system->integrals)
            integral_allocate_storage(storage, *integral);
        system->linearisation = storage;
    }
    EACH (integral, system->integrals)
        (*integral)->stored.single_precision =
            system->allow_single_precision && (*integral)->may_use_floats;
    sweep(system, PHASE_LINEARISE, integral_linearise,
          (Operands){.first = y, .second = rate, .local = residual}, residual != NULL);
    if (!residual)
        return true;
    complete_residual(system, instant, y, rate, residual);
    return constrain_residual(system, instant, y, residual);
}

void system_forget_linearisation(System *system)
{
    scope_free(system->linearisation);
    system->linearisation = NULL;
}

void system_propagate(System *system, const double *x)
{
    if (system->propagating.count)
        sweep_over(
            system, system->propagating, PHASE_PRODUCT, integral_propagate,
            (Operands){.first = x, .local = system->propagated, .propagated = system->propagated},
            false);
}

void system_product(System *system, const double *x, double *product)
{
    system_propagate(system, x);
    sweep(system, PHASE_PRODUCT, integral_product,
          (Operands){.first = x, .local = product, .propagated = system->propagated}, true);
    complete_product(system, x, system->propagated, product);
    constraints_product(system->constraints, x, product);
}

void system_condense(System *system, const double *b, double *condensed)
{
    int size = system->dofmap->condensed;
    if (system->propagating.count) /* e0 of condensation.h */
        sweep_over(
            system, system->propagating, PHASE_ELIMINATE, integral_respond,
            (Operands){.first = system->propagated, .second = b, .local = system->propagated},
            false);
    sweep(system, PHASE_ELIMINATE, integral_condense,
          (Operands){.first = system->propagated, .second = b, .local = condensed}, true);
    complete_product(system, NULL, system->propagating.count ? system->propagated : NULL,
                     condensed);
    constraints_clear(system->constraints, condensed);
    for (int i = 0; i < size; i++)
        condensed[i] = b[i] - condensed[i];
}

void system_recover(System *system, const double *b, double *x)
{
    sweep(system, PHASE_ELIMINATE, integral_recover,
          (Operands){.first = x, .second = b, .local = x}, false);
}

void system_projected_sizes(System *system, double *sizes)
{
    sweep(system, PHASE_ELIMINATE, integral_projected_sizes, (Operands){.local = sizes}, false);
}

void system_apply(System *system, const double *x, double *product)
{
    sweep(system, PHASE_PRODUCT, integral_whole, (Operands){.first = x, .local = product}, true);
    complete_product(system, x, x, product);
    constraints_product(system->constraints, x, product);
}
