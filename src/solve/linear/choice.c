#include "solve/linear/choice.h"

#include "base/comm.h"
#include "base/plugin.h"
#include "solve/tuning.h"

LinearChoice choose_method(LinearChoice choice, long global_dofs)
{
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

static bool wants_multigrid(LinearChoice choice, const DiagonalBlock *block)
{
    if (choice.method == LINEAR_PETSC)
        return true;
    if (choice_is_direct(choice) || !choice.may_take_multigrid)
        return false;
    if (block->distributed)
        return block->fill > MULTIGRID_MIN_FILL_DISTRIBUTED;
    return block->fill > MULTIGRID_MIN_FILL && !block_is_mass_dominated(block);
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

BlockSolver *block_solver_new(SolverKind kind, DiagonalBlock *block, PetscOptionsList options)
{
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
    return !has_multigrid ||
           diagonal_block_of(scope, dofmap, NULL).fill <= FALLBACK_MAX_FILL * comm_size();
}

LinearChoice choose_fallback(LinearChoice choice)
{
    choice.method = LINEAR_UMFPACK;
    return choice;
}
