#include "physics/mechanics/material.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "case/regions.h"
#include "expr/tensor.h"
#include "physics/mechanics/kinematics.h"

/* In kPa. It stands for the shear modulus of a material that has none at rest. */
static const double FALLBACK_SHEAR = 1;
/* The ratio of the bulk modulus to the shear modulus above which the displacement formulation of
 * each degree is taken to lock. Both are judgements: docs/guides/mechanics.md has some errors. */
static const double LOCKING_RATIO[] = {[1] = 50, [2] = 1e4};

/* The volumetric energy over the bulk modulus. */
static const struct {
    const char *U, *dU_dJ;
} volumetric[] = {[VOLUMETRIC_QUADRATIC] = {"(J - 1)^2 / 2", "J - 1"},
                  [VOLUMETRIC_LOGARITHMIC] = {"log(J)^2 / 2", "log(J) / J"},
                  [VOLUMETRIC_CIARLET] = {"(J^2 - 1 - 2 * log(J)) / 4", "(J - 1 / J) / 2"}};

Material material_declare(const Setup *setup, const MechanicsCase *source, CellSet solid)
{
    const Mesh *mesh = setup->problem->mesh;
    Material material = {.incompressible = NEW(setup->scope, bool, mesh->cells.count)};
    RegionEntries regions = {0};
    EACH (own, source->materials) {
        Law law = {.source = own, .cells = select_cells_within(setup, own->in, solid)};
        if (own->model)
            law.model = model_new(setup, own->model, law.cells);
        if (!own->compressible)
            material.incompressible =
                cells_in_either(setup->scope, mesh, material.incompressible, law.cells);
        PUSH(setup->scope, material.laws, law);
        PUSH(setup->scope, regions, (RegionEntry){law.cells, own->entry});
    }
    require_partition(setup, regions, solid, source->material, "material");
    material.constrained = cells_first(mesh, material.incompressible) >= 0;
    return material;
}

/* The energy, and the test of its model's limit, as functions of the tensor of symbols F. The flag
 * `tension_only` is a symbol at first, which shows whether the energy uses it. */
static Expr evaluate_energy(const Setup *setup, Law *law, Names *outer, Value F, Expr *limit)
{
    const Input *tension_only = law->source->tension_only;
    Names *names = names_child(outer);
    kinematics_bind(names, F);
    if (law->source->isochoric)
        names = kinematics_isochoric(names);
    Expr flag = expr_symbol(setup->graph, true);
    names_bind(names, "tension_only", value_scalar(flag));
    names = law->model ? model_bind(setup, law->model, names) : with_parameters(setup, names);
    *limit = law->model ? model_limit(setup, law->model, names) : EXPR_ONE;
    if (*limit == EXPR_ZERO) /* rejected now, as the energy may have no value */
        model_keep_within(setup, law->model, *limit);
    Expr energy = evaluate_scalar(setup, names, law->source->energy);
    if (tension_only && !expr_depends(setup->graph, energy, flag))
        reject(setup->scope, tension_only->key_place,
               "this energy makes no use of 'tension_only'; remove it, or use holzapfel-ogden");
    law->bears_compression = !tension_only && expr_depends(setup->graph, energy, flag);
    ExprPair choice = {flag, tension_only ? EXPR_ONE : EXPR_ZERO};
    expr_substitute(setup->graph, &energy, 1, VIEW(ExprMap, &choice, 1));
    expr_substitute(setup->graph, limit, 1, VIEW(ExprMap, &choice, 1));
    return energy;
}

static void find_rest(const Setup *setup, Law *law, Value F)
{
    Expr limit;
    Names *names = with_fibres_along_axes(setup->physics);
    law->rest = rest_of(setup, evaluate_energy(setup, law, names, F, &limit), F);
    double shear = largest_in_cells(setup, law->rest.shear, law->cells);
    law->max_shear = shear > 0 && isfinite(shear) ? shear : FALLBACK_SHEAR;
    if (!law->source->compressible)
        return;
    double stress = largest_in_cells(setup, law->rest.stress_size, law->cells);
    if (stress > 1e-9 * fabs(shear))
        tell(setup->scope, MC_WARNING,
             "%s: this material has a stress of %.3g kPa at rest, so it will move with no load; "
             "'isochoric: true' removes that",
             place_text(setup->scope, law->source->entry->place), stress);
}

/* With F = Fe Fa and det Fa = 1, the energy is W(Fe) and the stress is dW/dFe Fa^-T. */
static Response elastic_response(const Setup *setup, Law *law, Value inverse_active)
{
    Graph *graph = setup->graph;
    Value F = {.type = TENSOR};
    for (int i = 0; i < 9; i++)
        F.at[i] = expr_symbol(graph, false);
    Expr limit;
    Response response = {.stress = {.type = TENSOR},
                         .energy = evaluate_energy(setup, law, setup->physics, F, &limit)};
    expr_gradient(graph, response.energy, F.at, 9, response.stress.at);
    find_rest(setup, law, F);
    response.shear = law->rest.shear;
    response.resting_pressure = law->source->compressible ? EXPR_ZERO : law->rest.mean_stress;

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
    const MaterialCase *source = law->source;
    if (!source->compressible) {
        response->incompressible = EXPR_ONE;
        response->dU_dJ = formula(setup->physics, "J - 1").at[0];
    } else if (source->bulk) {
        response->dU_dJ = formula(setup->physics, volumetric[source->volumetric].dU_dJ).at[0];
        response->bulk = evaluate_signed(setup, setup->given, source->bulk, ABOVE_ZERO, law->cells);
        response->U = formula(setup->physics, volumetric[source->volumetric].U).at[0];
    } else {
        response->bulk = EXPR_ONE; /* U is zero, so any modulus gives p = 0 */
    }
}

static void choose(Graph *graph, Expr here, Expr value, Expr *elsewhere)
{
    *elsewhere = expr_select(graph, here, value, *elsewhere);
}

/* The first law holds wherever no later one does. */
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
        choose(graph, here, own.resting_pressure, &all.resting_pressure);
        choose(graph, here, own.incompressible, &all.incompressible);
        choose(graph, here, own.bulk, &all.bulk);
        choose(graph, here, own.U, &all.U);
        choose(graph, here, own.dU_dJ, &all.dU_dJ);
    }
    return all;
}

void material_warn_of_locking(const Setup *setup, const Material *material, int degree)
{
    const Mesh *mesh = setup->problem->mesh;
    if (mesh->dimension < 2 || mesh->cells.count == 1)
        return;
    EACH (law, material->laws) {
        const Input *bulk = law->source->bulk;
        Names *names = with(setup->coordinates, "shear", value_scalar(law->rest.shear));
        names_bind(names, "own", value_scalar(law->rest.bulk));
        names_bind(names, "bulk", evaluate_value(setup, setup->given, bulk, SCALAR));
        Expr ratio = formula(names, "(own + bulk) / shear").at[0];
        double largest = largest_in_cells(setup, at_present_values(setup, ratio), law->cells);
        if (isfinite(largest) && largest > LOCKING_RATIO[degree] * (1 + 1e-9))
            tell(
                setup->scope, MC_WARNING,
                "%s: the bulk modulus is %.3g times the shear modulus, so these elements lock, and "
                "may be far too stiff; %s",
                place_text(setup->scope, (bulk ? bulk : law->source->entry)->place), largest,
                bulk ? "set 'formulation' to three-field or taylor-hood"
                     : "give it under 'bulk', and set 'formulation' to three-field or taylor-hood");
    }
}
