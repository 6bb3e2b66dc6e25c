#include "solve/linear/petsc_defaults.h"

#include <string.h>

#include "base/text.h"

enum { MAX_FOR_MUMPS = 2000, LONGEST_NAME = 40 };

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
static const char *const in_turn[] = {"pc_type fieldsplit", "pc_fieldsplit_type multiplicative",
                                      NULL};

const char *petsc_field_name(Scope *scope, SpaceList spaces, int number)
{
    const char *name = spaces.items[number]->field->name;
    bool plain = strlen(name) <= LONGEST_NAME && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz_")];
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

static bool is_saddle(SpaceList spaces)
{
    return spaces.count == 2 && has_rigid_modes(spaces.items[0]->field) &&
           spaces.items[1]->field->diagonal == DIAGONAL_MULTIPLIER;
}

static const char *const *multigrid_for(const Field *field)
{
    return has_rigid_modes(field) ? for_elasticity : for_diffusion;
}

const char *petsc_defaults(Scope *scope, SpaceList spaces, bool multigrid)
{
    long dofs = 0;
    bool definite = true, saddle = is_saddle(spaces);
    EACH (space, spaces) {
        dofs += (*space)->total;
        definite &= (*space)->field->diagonal == DIAGONAL_DEFINITE;
    }
    multigrid &= dofs > MAX_FOR_MUMPS && (definite || saddle || spaces.count == 1);
    TextList all = {0};
    add(scope, &all, "",
        !multigrid          ? direct
        : spaces.count == 1 ? multigrid_for(spaces.items[0]->field)
        : saddle            ? for_saddle
                            : in_turn);
    for (int k = 0; k < spaces.count && spaces.count > 1 && multigrid; k++)
        add(scope, &all, text_format(scope, "fieldsplit_%s_", petsc_field_name(scope, spaces, k)),
            saddle && k ? for_pressure : multigrid_for(spaces.items[k]->field));
    return text_join(scope, all, " ");
}
