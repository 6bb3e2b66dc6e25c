#include "physics/mechanics/material.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "expr/tensor.h"
#include "fem/space/dofmap.h"
#include "physics/mechanics/kinematics.h"

static const double SLACK = 1; /* kPa: stands for the shear modulus of a material that has none */

/* The volumetric energy U over the bulk modulus, and its derivative. */
static const char *const volumetric_names[] = {"quadratic", "logarithmic", "ciarlet", NULL};
static const struct {
    const char *energy, *swelling;
} volumetric[] = {{"(J - 1)^2 / 2", "J - 1"},
                  {"log(J)^2 / 2", "log(J) / J"},
                  {"(J^2 - 1 - 2 * log(J)) / 4", "(J - 1 / J) / 2"}};

static Law declare_law(const Setup *setup, const YamlNode *node, CellSet solid)
{
    Law law = {.node = node, .cells = select_cells_within(setup, yaml_child(node, "in"), solid)};
    const YamlNode *source =
        read_one_of(setup->scope, node, (const char *[]){"model", "file", "energy", NULL}, true);
    const YamlNode *stated = yaml_child(node, "compressible"), *bulk = yaml_child(node, "bulk");
    const YamlNode *extra = first_unlisted(setup->scope, node);
    if (!text_equal(source->key, "energy")) {
        law.model = model_load(setup, node, "material", "mechanics.material");
        law.model->cells = law.cells;
        stated = stated ? stated : yaml_child(law.model->file, "compressible");
    } else if (extra) {
        reject(setup->scope, extra->key_place,
               "unknown key '%s'; an energy takes its numbers from 'parameters'", extra->key);
    }
    law.compressible = bulk || read_flag(stated);
    read_one_of(setup->scope, node, (const char *[]){"bulk", "compressible", NULL}, false);
    if (!bulk && yaml_child(node, "volumetric"))
        reject(setup->scope, yaml_child(node, "volumetric")->key_place,
               "a volumetric energy needs a modulus; give 'bulk' too");
    if (!bulk && law.compressible && read_flag(yaml_child(node, "isochoric")))
        reject(setup->scope, yaml_child(node, "isochoric")->key_place,
               "an isochoric energy does not resist a change of volume; give 'bulk' too");
    return law;
}

Material material_declare(const Setup *setup, const YamlNode *node, CellSet solid)
{
    const Mesh *mesh = setup->problem->mesh;
    Material material = {.incompressible = NEW(setup->scope, bool, mesh->cells.count)};
    if (node->kind == YAML_MAP)
        PUSH(setup->scope, material.laws, declare_law(setup, node, solid));
    for (int i = 0; node->kind == YAML_LIST && i < node->children.count; i++)
        PUSH(setup->scope, material.laws, declare_law(setup, node->children.items[i], solid));
    RegionEntries shares = {0};
    EACH (law, material.laws)
        PUSH(setup->scope, shares, (RegionEntry){law->cells, law->node});
    require_partition(setup, shares, solid, node, "material");
    EACH (law, material.laws)
        if (!law->compressible)
            material.incompressible =
                cells_in_either(setup->scope, mesh, material.incompressible, law->cells);
    material.constrained = cells_first(mesh, material.incompressible) >= 0;
    return material;
}

/* The energy, and the test of its model's limit, as functions of the tensor of symbols F. */
static Expr read_energy(const Setup *setup, const Law *law, Value F, Expr *limit)
{
    const YamlNode *tension_only = yaml_child(law->node, "tension_only");
    const YamlNode *node = yaml_child(law->node, "energy");
    Names *names = names_child(setup->physics);
    kinematics_bind(names, F);
    if (read_flag(yaml_child(law->node, "isochoric")))
        names = kinematics_isochoric(names);
    Expr flag = expr_symbol(setup->graph, true);
    names_bind(names, "tension_only", value_scalar(flag));
    names = law->model ? model_bind(setup, law->model, names) : with_parameters(setup, names);
    *limit = law->model ? model_limit(setup, law->model, names) : EXPR_ONE;
    if (*limit == EXPR_ZERO)
        model_keep_within(setup, law->model, *limit);
    Expr energy = evaluate_scalar(
        setup, names, law->model ? yaml_require(setup->scope, law->model->file, "energy") : node);
    if (read_flag(tension_only) && !expr_depends(setup->graph, energy, flag))
        reject(setup->scope, tension_only->key_place,
               "this energy makes no use of 'tension_only'; remove it, or use holzapfel-ogden");
    ExprPair choice = {flag, read_flag(tension_only) ? EXPR_ONE : EXPR_ZERO};
    expr_substitute(setup->graph, &energy, 1, (ExprMap){&choice, 1, 1});
    expr_substitute(setup->graph, limit, 1, (ExprMap){&choice, 1, 1});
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
        Value shear = formula(setup->physics, shears[k]), change = {.type = TENSOR};
        ExprPair direction[9];
        for (int i = 0; i < 9; i++)
            direction[i] = (ExprPair){F.at[i], shear.at[i]};
        expr_derive(setup->graph, stress.at, 9, (ExprMap){direction, 9, 9}, change.at);
        Names *names = with(with(setup->coordinates, "change", change), "shear", shear);
        sum = expr_add(setup->graph, sum, formula(names, "inner(change, shear) / 3").at[0]);
    }
    substitute_tensor(setup->graph, &sum, 1, F, formula(setup->coordinates, "I"));
    problem_at_rest(setup->problem, &sum, 1);
    return sum;
}

static void warn_if_stressed_at_rest(const Setup *setup, const Law *law, Value stress, Value F,
                                     double shear)
{
    substitute_tensor(setup->graph, stress.at, 9, F, value_identity());
    Expr norm = formula(with(setup->coordinates, "P", stress), "sqrt(inner(P, P) / 3)").at[0];
    double size = value_in_cell(setup, norm, cells_first(setup->problem->mesh, law->cells));
    if (law->compressible && size > 1e-9 * fabs(shear))
        tell(setup->scope, MC_WARNING,
             "%s: this material has a stress of %.3g kPa at rest, so it will move with no load; "
             "'isochoric: true' removes that",
             place_text(setup->scope, law->node->place), size);
}

/* With F = Fe Fa and det Fa = 1, the energy is W(Fe) and the stress is dW/dFe Fa^-T. */
static Response elastic_response(const Setup *setup, Law *law, Value inverse_active)
{
    Graph *graph = setup->graph;
    Value F = {.type = TENSOR};
    for (int i = 0; i < 9; i++)
        F.at[i] = expr_symbol(graph, false);
    Expr limit;
    Response response = {.stress = {.type = TENSOR}, .energy = read_energy(setup, law, F, &limit)};
    expr_gradient(graph, response.energy, F.at, 9, response.stress.at);
    response.shear = shear_modulus(setup, response.stress, F);
    double shear =
        value_in_cell(setup, response.shear, cells_first(setup->problem->mesh, law->cells));
    warn_if_stressed_at_rest(setup, law, response.stress, F, shear);
    law->shear = shear > 0 && isfinite(shear) ? shear : SLACK;

    Value elastic = value_product(graph, formula(setup->physics, "F"), inverse_active);
    substitute_tensor(graph, response.stress.at, 9, F, elastic);
    substitute_tensor(graph, &response.energy, 1, F, elastic);
    substitute_tensor(graph, &limit, 1, F, elastic);
    response.stress = value_product(graph, response.stress, value_transpose(graph, inverse_active));
    if (law->model)
        model_keep_within(setup, law->model, limit);
    return response;
}

static void add_volumetric_part(const Setup *setup, const Law *law, Response *response)
{
    const YamlNode *node = yaml_child(law->node, "bulk");
    int kind = read_choice(yaml_child(law->node, "volumetric"), volumetric_names, 0);
    response->incompressible = law->compressible ? EXPR_ZERO : EXPR_ONE;
    response->bulk = law->compressible ? EXPR_ONE : EXPR_ZERO; /* any modulus gives p = 0 */
    if (law->compressible && !node)
        return;
    response->swelling = formula(setup->physics, volumetric[kind].swelling).at[0];
    if (!node)
        return;
    response->bulk = evaluate_signed(setup, setup->given, node, ABOVE_ZERO, law->cells);
    response->volumetric = formula(setup->physics, volumetric[kind].energy).at[0];
}

static void choose(Graph *graph, Expr here, Expr value, Expr *elsewhere)
{
    *elsewhere = expr_select(graph, here, value, *elsewhere);
}

Response material_response(const Setup *setup, Material *material, Value inverse_active)
{
    Graph *graph = setup->graph;
    Response all = {.stress = {.type = TENSOR}};
    EACH (law, material->laws) {
        Response own = elastic_response(setup, law, inverse_active);
        add_volumetric_part(setup, law, &own);
        Expr here =
            law == material->laws.items ? EXPR_ONE : problem_indicator(setup->problem, law->cells);
        all.stress = value_select(graph, here, own.stress, all.stress);
        choose(graph, here, own.energy, &all.energy);
        choose(graph, here, own.shear, &all.shear);
        choose(graph, here, own.incompressible, &all.incompressible);
        choose(graph, here, own.bulk, &all.bulk);
        choose(graph, here, own.volumetric, &all.volumetric);
        choose(graph, here, own.swelling, &all.swelling);
    }
    return all;
}
