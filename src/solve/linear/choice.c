#include "solve/linear/choice.h"

#include <math.h>

#include "base/comm.h"
#include "base/memory.h"
#include "base/plugin.h"
#include "base/text.h"
#include "solve/tuning.h"

LinearChoice choose_method(LinearChoice choice, long global_dofs)
{
    choice.affordable_bytes = -comm_max(-FACTORS_SHARE_OF_MEMORY * memory_limit().bytes);
    if (choice.method == LINEAR_AUTO) {
        choice.method = global_dofs <= KLU_MAX_DOFS ? LINEAR_KLU : LINEAR_FGMRES;
        choice.may_take_multigrid = plugin_is_built();
    }
    return choice;
}

bool choice_is_direct(LinearChoice choice)
{
    return choice.method == LINEAR_KLU || choice.method == LINEAR_UMFPACK;
}

/* PETSc splits the fields itself. */
bool choice_splits(LinearChoice choice, const DiagonalBlock *block)
{
    return choice.method == LINEAR_FGMRES && !block->distributed && block->definite &&
           block->fill > MIN_FILL_TO_SPLIT * (double)block->total_dofs;
}

static bool wants_multigrid(LinearChoice choice, const DiagonalBlock *block)
{
    if (choice.method == LINEAR_PETSC)
        return true;
    if (choice_is_direct(choice) || !choice.may_take_multigrid)
        return false;
    if (block->distributed)
        return block->fill > MULTIGRID_MIN_FILL_DISTRIBUTED;
    return block->fill > fmin(MULTIGRID_MIN_FILL, choice.affordable_bytes / BYTES_OF_FILL) &&
           !block_is_mass_dominated(block);
}

/* Whether solvers/petsc_defaults.c has a multigrid that is known to work, and would gain time. */
static bool suits_multigrid(const DiagonalBlock *block)
{
    return block->total_dofs > MULTIGRID_MIN_DOFS &&
           (block->definite || block->saddle || block->spaces.count == 1);
}

static Candidates only(SolverKind kind)
{
    return (Candidates){.kinds = {kind}, .count = 1};
}

Candidates choose_solvers(LinearChoice choice, DiagonalBlock *block)
{
    if (wants_multigrid(choice, block)) {
        Candidates chosen = only(suits_multigrid(block) ? SOLVER_MULTIGRID : SOLVER_MUMPS);
        chosen.wants_multigrid = true;
        return chosen;
    }
    if (block->distributed)
        return only(SOLVER_MUMPS);
    if (choice.method == LINEAR_KLU)
        return only(SOLVER_KLU);
    if (choice.method == LINEAR_UMFPACK)
        return only(SOLVER_UMFPACK);

    /* IC(0) and LDL^T take the symmetric part and do not pivot, so LU must stand behind them. */
    if (!block->definite && !block_is_nearly_symmetric(block))
        return only(SOLVER_UMFPACK);
    if (block_is_mass_dominated(block))
        return (Candidates){.kinds = {SOLVER_IC0, SOLVER_LDLT, SOLVER_UMFPACK}, .count = 3};
    return (Candidates){.kinds = {SOLVER_LDLT, SOLVER_UMFPACK}, .count = 2};
}

/* The estimate of the fill is rough, so only half of it is required. */
static void require_room_for_factors(SolverKind kind, const DiagonalBlock *block)
{
    if (kind != SOLVER_KLU && kind != SOLVER_UMFPACK && kind != SOLVER_LDLT)
        return;
    int factors = kind == SOLVER_LDLT ? 1 : 2;
    memory_require(block->scope, factors * sizeof(double) * block->fill / 2, (Place){0},
                   text_format(block->scope, "the factors of %ld unknowns", block->total_dofs),
                   plugin_is_built() ? "set solver.linear to petsc, or use a coarser mesh"
                                     : "use a coarser mesh");
}

BlockSolver *block_solver_new(SolverKind kind, DiagonalBlock *block, PetscOptionsList options)
{
    require_room_for_factors(kind, block);
    switch (kind) {
    case SOLVER_KLU:
        return klu_solver(block);
    case SOLVER_UMFPACK:
        return umfpack_solver(block);
    case SOLVER_IC0:
        return ic0_solver(block);
    case SOLVER_LDLT:
        return ldlt_solver(block);
    default:
        return petsc_solver(block, kind == SOLVER_MULTIGRID, options);
    }
}

bool choice_has_fallback(Scope *scope, LinearChoice choice, const DofMap *dofmap,
                         bool has_multigrid)
{
    if (choice_is_direct(choice))
        return false;
    double fill = diagonal_block_of(scope, dofmap, NULL).fill / comm_size();
    return 2 * BYTES_OF_FILL * fill <= choice.affordable_bytes &&
           (!has_multigrid || fill <= FALLBACK_MAX_FILL);
}

LinearChoice choose_fallback(LinearChoice choice)
{
    choice.method = LINEAR_UMFPACK;
    return choice;
}
