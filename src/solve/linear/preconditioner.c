#include "solve/linear/preconditioner.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/comm.h"
#include "base/simd.h"
#include "fem/space/halo.h"
#include "solve/linear/border.h"
#include "solve/tuning.h"

struct Preconditioner {
    System *system;
    Assembly *assembly;
    Blocks *blocks;
    Border *border;
};

Preconditioner *preconditioner_new(Scope *scope, System *system, LinearChoice choice)
{
    Preconditioner *preconditioner = NEW(scope, Preconditioner, 1);
    preconditioner->system = system;
    preconditioner->blocks = blocks_new(scope, system, choice);
    preconditioner->assembly = assembly_new(scope, system, blocks_of_dofs(preconditioner->blocks));
    preconditioner->border = border_new(scope, system, preconditioner->blocks);
    return preconditioner;
}

static void measure_rows(const SparseMatrix *matrix, const double *scales, double *row_sizes)
{
    memset(row_sizes, 0, sizeof(double) * (size_t)matrix->size);
    for (int column = 0; column < matrix->size; column++)
        for (int k = matrix->starts[column]; k < matrix->starts[column + 1]; k++)
            row_sizes[matrix->rows[k]] += fabs(matrix->values[k]) * scales[column];
}

bool preconditioner_update(Preconditioner *preconditioner, bool every_block, const double *scales,
                           double *row_sizes)
{
    const SparseMatrix *matrix = assembly_update(preconditioner->assembly);
    double start = clock_seconds();
    measure_rows(matrix, scales, row_sizes);
    halo_add(preconditioner->system->dofmap, row_sizes);
    assembly_stiffen(preconditioner->assembly, scales, row_sizes);
    BlocksUpdate update = {.matrix = matrix,
                           .every_block = every_block,
                           .pins = border_pins(preconditioner->border),
                           .scales = scales,
                           .row_sizes = row_sizes};
    bool finite = !comm_any(!all_finite(row_sizes, (size_t)matrix->size));
    bool regular = finite && blocks_update(preconditioner->blocks, &update) &&
                   border_update(preconditioner->border, matrix);
    preconditioner->system->seconds[PHASE_FACTORISE] += clock_seconds() - start;
    return regular;
}

bool preconditioner_has_multigrid(const Preconditioner *preconditioner)
{
    return blocks_have_multigrid(preconditioner->blocks);
}

bool preconditioner_is_mass_dominated(const Preconditioner *preconditioner)
{
    return blocks_are_mass_dominated(preconditioner->blocks);
}

bool preconditioner_is_definite(const Preconditioner *preconditioner, const Field *field)
{
    return blocks_are_definite(preconditioner->blocks, field);
}

void preconditioner_apply(Preconditioner *preconditioner, const double *b, double *x)
{
    double start = clock_seconds();
    border_solve(preconditioner->border, b, x);
    constraints_clear(preconditioner->system->constraints, x);
    preconditioner->system->seconds[PHASE_PRECONDITION] += clock_seconds() - start;
}

/* An iteration is a product with the Jacobian and a solve with the blocks. An update is an
 * assembly, which takes a product for each dof of an element, and a setup of the blocks. */
double preconditioner_setup_cost(const Preconditioner *preconditioner)
{
    SolverCost blocks = blocks_cost(preconditioner->blocks);
    double iteration = 1 + blocks.solve, setup = blocks.setup;
    EACH (integral, preconditioner->system->integrals) {
        const ElementGroup *group = (*integral)->group;
        const Kernel *kernel = (*integral)->integrand->qfunctions[QFUNCTION_PRODUCT]->kernel;
        double points = (double)group->elements.count * group->rules[0].count;
        double product = points * (COST_KERNEL_OPERATION * kernel_operations(kernel) +
                                   COST_INTERPOLATION * group->global_end);
        iteration += product;
        setup += COST_ASSEMBLY * group->global_end * product;
    }
    EACH (integral, preconditioner->system->assembled) {
        iteration += COST_MATRIX_ENTRY * assembled_entries(*integral);
        setup += COST_MATRIX_ENTRY_ASSEMBLY * assembled_entries(*integral);
    }
    return comm_sum(setup) / comm_sum(iteration);
}
