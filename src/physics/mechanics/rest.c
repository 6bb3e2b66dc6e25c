#include "physics/mechanics/rest.h"

#include "expr/tensor.h"

Names *with_fibres_along_axes(Names *names)
{
    static const char *const frame[] = {"f0 = [1, 0, 0]", "s0 = [0, 1, 0]", "n0 = [0, 0, 1]", NULL};
    Names *aligned = names_child(names);
    define_all(aligned, frame);
    return aligned;
}

void substitute_tensor(Graph *graph, Expr *exprs, int count, Value from, Value to)
{
    ExprPair pairs[9];
    for (int i = 0; i < 9; i++)
        pairs[i] = (ExprPair){from.at[i], to.at[i]};
    expr_substitute(graph, exprs, count, VIEW(ExprMap, pairs, 9));
}

/* d2W/dg2 for the deformation F + g H. */
static Value stiffness_along(const Setup *setup, Value stress, Value F, const char *direction)
{
    Value H = formula(with_fibres_along_axes(setup->coordinates), direction);
    Value change = {.type = TENSOR};
    ExprPair pairs[9];
    for (int i = 0; i < 9; i++)
        pairs[i] = (ExprPair){F.at[i], H.at[i]};
    expr_derive(setup->graph, stress.at, 9, VIEW(ExprMap, pairs, 9), change.at);
    return value_inner(setup->graph, change, H);
}

Rest rest_of(const Setup *setup, Expr energy, Value F)
{
    Value stress = {.type = TENSOR};
    expr_gradient(setup->graph, energy, F.at, 9, stress.at);
    Names *names = with(setup->coordinates, "P", stress);
    names_bind(names, "fs", stiffness_along(setup, stress, F, "outer(f0, s0)"));
    names_bind(names, "fn", stiffness_along(setup, stress, F, "outer(f0, n0)"));
    names_bind(names, "sn", stiffness_along(setup, stress, F, "outer(s0, n0)"));
    names_bind(names, "dilation", stiffness_along(setup, stress, F, "I"));
    Expr all[] = {formula(names, "(fs + fn + sn) / 3").at[0], formula(names, "dilation / 9").at[0],
                  formula(names, "tr(P) / 3").at[0], formula(names, "sqrt(inner(P, P) / 3)").at[0]};
    substitute_tensor(setup->graph, all, COUNT(all), F, value_identity());
    problem_at_rest(setup->problem, all, COUNT(all));
    return (Rest){.shear = all[0], .bulk = all[1], .mean_stress = all[2], .stress_size = all[3]};
}
