#include "physics/material.h"

#include <math.h>

#include "base/text.h"
#include "expr/derive.h"
#include "physics/case_keys.h"
#include "physics/kinematics.h"
#include "physics/model.h"
#include "physics/reading.h"

static void reject_parameters(const Setup *setup, const Node *node)
{
    TextList known = case_keys_under(setup->scope, mechanics_keys, "mechanics.material");
    EACH (child, node->children) {
        bool found = false;
        EACH (key, known)
            found |= text_equal(*key, (*child)->key);
        if (!found)
            reject(setup->scope, (*child)->key_place,
                   "unknown key '%s'; an energy takes its numbers from 'parameters'",
                   (*child)->key);
    }
}

/* The energy as a function of the tensor of symbols F. */
static Expr read_energy(const Setup *setup, const Node *node, Value F)
{
    const Node *source =
        read_one_of(setup, node, (const char *[]){"model", "file", "energy", NULL}, true);
    const Node *tension_only = node_child(node, "tension_only");
    Names *names = names_child(setup->physics);
    kinematics_bind(names, F);
    if (read_flag(node_child(node, "isochoric")))
        names = kinematics_isochoric(names);
    Expr flag = expr_symbol(setup->graph, true), energy;
    names_bind(names, "tension_only", value_scalar(flag));
    if (text_equal(source->key, "energy")) {
        reject_parameters(setup, node);
        energy = read_scalar(setup, with_parameters(setup, names), source);
    } else {
        const Model *model = model_load(setup, node, "material", "mechanics.material");
        energy = read_scalar(setup, model_bind(setup, model, names),
                             node_require(setup->scope, model->file, "energy"));
    }
    if (read_flag(tension_only) && !expr_depends(setup->graph, energy, flag))
        reject(setup->scope, tension_only->key_place,
               "this energy makes no use of 'tension_only'; remove it, or use holzapfel-ogden");
    ExprPair choice = {flag, read_flag(tension_only) ? EXPR_ONE : EXPR_ZERO};
    expr_substitute(setup->graph, &energy, 1, (ExprMap){&choice, 1, 1});
    return energy;
}

static void substitute_tensor(Graph *graph, Expr *exprs, int count, Value from, Value to)
{
    ExprPair pairs[9];
    for (int i = 0; i < 9; i++)
        pairs[i] = (ExprPair){from.at[i], to.at[i]};
    expr_substitute(graph, exprs, count, (ExprMap){pairs, 9, 9});
}

/* The mean of d2W/dg2 at g = 0 over the simple shears I + g a (x) b. */
static Expr shear_modulus(const Setup *setup, Value stress, Value F)
{
    static const char *const shears[] = {"outer(f0, s0)", "outer(f0, n0)", "outer(s0, n0)"};
    Expr sum = EXPR_ZERO;
    for (int k = 0; k < COUNT(shears); k++) {
        Value shear = formula(setup->physics, shears[k]), change = {.rank = TENSOR};
        ExprPair direction[9];
        for (int i = 0; i < 9; i++)
            direction[i] = (ExprPair){F.at[i], shear.at[i]};
        expr_derive(setup->graph, stress.at, 9, (ExprMap){direction, 9, 9}, change.at);
        Names *names = with(with(setup->places, "change", change), "shear", shear);
        sum = expr_add(setup->graph, sum, formula(names, "inner(change, shear) / 3").at[0]);
    }
    substitute_tensor(setup->graph, &sum, 1, F, formula(setup->places, "I"));
    problem_at_rest(setup->problem, &sum, 1);
    return sum;
}

static void warn_if_stressed_at_rest(const Setup *setup, const Material *material, const Node *node,
                                     int cell)
{
    double size = value_in_cell(
        setup, formula(with(setup->places, "P", material->stress), "sqrt(inner(P, P) / 3)").at[0],
        cell);
    if (material->bulk && size > 1e-9 * fabs(value_in_cell(setup, material->shear, cell)))
        tell(setup->scope, MC_WARNING,
             "%s: this material has a stress of %.3g kPa at rest, so it will move with no load; "
             "'isochoric: true' removes that",
             place_text(setup->scope, node->place), size);
}

Material material_read(const Setup *setup, const Node *node, CellSet cells)
{
    Graph *graph = setup->graph;
    Value F = {.rank = TENSOR};
    for (int i = 0; i < 9; i++)
        F.at[i] = expr_symbol(graph, false);
    Material material = {.stress = {.rank = TENSOR}};
    expr_gradient(graph, read_energy(setup, node, F), F.at, 9, material.stress.at);
    material.shear = shear_modulus(setup, material.stress, F);
    substitute_tensor(graph, material.stress.at, 9, F, formula(setup->physics, "F"));

    material.bulk = read_signed(setup, setup->given, node_child(node, "bulk"), ABOVE_ZERO, cells);
    material.swelling = formula(setup->physics, "J - 1").at[0];
    warn_if_stressed_at_rest(setup, &material, node, cells_first(setup->problem->mesh, cells));
    return material;
}
