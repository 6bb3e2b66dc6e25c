#include "solve/linear/solvers/petsc_defaults.h"

#include <string.h>

#include "base/text.h"

enum { MAX_NAME_LENGTH = 40 };

/* Each applies a fixed operator once, so FGMRES's count of iterations is the whole work. */
static const char *const direct[] = {"pc_type lu", "pc_factor_mat_solver_type mumps",
                                     "mat_mumps_icntl_14 100", NULL};
static const char *const for_diffusion[] = {
    "pc_type hypre",
    "pc_hypre_boomeramg_coarsen_type HMIS",
    "pc_hypre_boomeramg_interp_type ext+i",
    "pc_hypre_boomeramg_P_max 4",
    "pc_hypre_boomeramg_strong_threshold 0.25",
    "pc_hypre_boomeramg_no_CF",
    "pc_hypre_boomeramg_relax_type_down l1-Gauss-Seidel",
    "pc_hypre_boomeramg_relax_type_up backward-l1-Gauss-Seidel",
    NULL};
static const char *const for_elasticity[] = {"pc_type gamg", "pc_gamg_reuse_interpolation false",
                                             "pc_mg_cycle_type w", NULL};
/* The diagonal of B diag(A)^-1 B' is a mass matrix over the local stiffness, and so is near the
 * Schur complement on any mesh. */
static const char *const for_saddle[] = {"pc_type fieldsplit", "pc_fieldsplit_type schur",
                                         "pc_fieldsplit_schur_fact_type upper",
                                         "pc_fieldsplit_schur_precondition selfp", NULL};
static const char *const for_pressure[] = {"pc_type jacobi", NULL};
static const char *const for_several_fields[] = {"pc_type fieldsplit",
                                                 "pc_fieldsplit_type multiplicative", NULL};

const char *petsc_field_name(Scope *scope, SpaceList spaces, int number)
{
    const char *name = spaces.items[number]->field->name;
    bool plain =
        strlen(name) <= MAX_NAME_LENGTH && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz_")];
    for (int other = 0; other < number; other++)
        plain &= !text_equal(spaces.items[other]->field->name, name);
    return plain ? name : text_format(scope, "%d", number);
}

static void add(Scope *scope, TextList *all, const char *prefix, const char *const *options)
{
    PUSH(scope, *all, text_format(scope, "-%sksp_type preonly", prefix));
    for (; *options; options++)
        PUSH(scope, *all, text_format(scope, "-%s%s", prefix, *options));
}

static const char *const *multigrid_for(const Field *field)
{
    return has_rigid_modes(field) ? for_elasticity : for_diffusion;
}

static void add_field_split(Scope *scope, TextList *all, const DiagonalBlock *block)
{
    add(scope, all, "", block->saddle ? for_saddle : for_several_fields);
    for (int k = 0; k < block->spaces.count; k++) {
        const char *name = petsc_field_name(scope, block->spaces, k);
        bool is_pressure = block->saddle && k == 1;
        add(scope, all, text_format(scope, "fieldsplit_%s_", name),
            is_pressure ? for_pressure : multigrid_for(block->spaces.items[k]->field));
    }
}

const char *petsc_defaults(const DiagonalBlock *block, bool multigrid)
{
    Scope *scope = block->scope;
    TextList all = {0};
    if (!multigrid)
        add(scope, &all, "", direct);
    else if (block->spaces.count == 1)
        add(scope, &all, "", multigrid_for(block->spaces.items[0]->field));
    else
        add_field_split(scope, &all, block);
    return text_join(scope, all, " ");
}
