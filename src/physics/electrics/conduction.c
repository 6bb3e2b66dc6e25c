#include "physics/electrics/conduction.h"

#include "case/evaluate.h"

/* Without deformation the tensor is `normal * I + excess`. These pull it back to the reference
 * shape, after Dal et al. 2013, Propp et al. 2020, Chaste's equation 47 and Froehlich 2022. */
static const char *const pulled_back[] = {
    [DEFORMATION_DAL] = "normal * inv(C) + J^(-2/3) * excess",
    [DEFORMATION_PROPP] = "J * (normal * inv(C) + excess)",
    [DEFORMATION_CHASTE] = "inv(F) * (normal * I + excess) * transpose(inv(F))",
    [DEFORMATION_FROEHLICH] = "J * inv(F) * (normal * I + excess) * transpose(inv(F))",
    [DEFORMATION_NONE] = "normal * I + excess",
};

typedef struct {
    const Setup *setup;
    CellSet cells;
    Expr capacity;
    DeformationLaw law;
} Tissue;

static Value principal_value(const Tissue *tissue, const Input *input)
{
    const Setup *setup = tissue->setup;
    Expr given = evaluate_signed(setup, setup->coupled, input, AT_LEAST_ZERO, tissue->cells);
    Expr diffusivity = expr_divide(setup->graph, given, tissue->capacity);
    return value_scalar(diffusivity);
}

/* Sylvester's criterion, on the axes that the mesh has. A tensor with no stress in it and no
 * direction weaker than the normal one is a sum of semidefinite parts, and needs no monitor. One
 * whose free parameters leave that open gets the monitor. */
static void monitor_definiteness(const Tissue *tissue, Names *names, Place place)
{
    static const char *const minors[] = {
        "1", "D[0, 0] >= 0", "D[0, 0] >= 0 and D[1, 1] >= 0 and cof(D)[2, 2] >= -1e-12 * tr(D)^2",
        "D[0, 0] >= 0 and cof(D)[2, 2] >= -1e-12 * tr(D)^2 and det(D) >= -1e-12 * tr(D)^3"};
    const char *safe = "assisted == 0 and normal >= 0 and fibre >= normal and sheet >= normal";
    if (formula(names, safe).at[0] == EXPR_ONE)
        return;
    const Setup *setup = tissue->setup;
    setup_requirement(
        setup,
        (Requirement){.kind = REQUIREMENT_MONITORED,
                      .cells = tissue->cells,
                      .holds = formula(names, minors[setup->problem->mesh->dimension]).at[0],
                      .complaint = "the diffusivity is no longer positive definite",
                      .advice = "the equations are then ill-posed, so do not trust what follows",
                      .place = place});
}

static Value evaluate_tensor(const Tissue *tissue, PrincipalValues values,
                             const Input *stress_assisted)
{
    const Setup *setup = tissue->setup;
    Names *names = names_child(setup->physics);
    names_bind(names, "fibre", principal_value(tissue, values.fibre));
    names_bind(names, "sheet", principal_value(tissue, values.sheet));
    names_bind(names, "normal", principal_value(tissue, values.normal));
    names_bind(names, "assisted", evaluate_value(setup, setup->coupled, stress_assisted, SCALAR));
    names_bind(
        names, "excess",
        formula(names, "(fibre - normal) * outer(f0, f0) + (sheet - normal) * outer(s0, s0)"));
    names_bind(names, "D", formula(names, pulled_back[tissue->law]));
    if (stress_assisted)
        names_bind(names, "D",
                   formula(names, "D + assisted * J * inv(F) * stress * transpose(inv(F))"));
    monitor_definiteness(tissue, names, values.entry->place);
    return formula(names, "D");
}

typedef struct {
    Value tensor; /* Di + De at rest */
    Place place;
} BulkTensor;

/* The equation of phi_e is elliptic only if Di + De is regular on the axes that the mesh has. */
static void check_regular(const Setup *setup, const void *context)
{
    static const char *const regular[] = {"1", "D[0, 0] > 1e-14 * tr(D)",
                                          "cof(D)[2, 2] > 1e-14 * tr(D)^2",
                                          "det(D) > 1e-14 * tr(D)^3"};
    const BulkTensor *bulk = context;
    Value tensor = bulk->tensor;
    problem_insert_parameters(setup->problem, tensor.at, COUNT(tensor.at));
    Names *names = with(setup->coordinates, "D", tensor);
    if (formula(names, regular[setup->problem->mesh->dimension]).at[0] == EXPR_ZERO)
        reject(setup->scope, bulk->place,
               "in some direction neither space conducts, so phi_e is undetermined; give it a "
               "small value, or use a monodomain");
}

static void require_regular(const Setup *setup, const Conduction *conduction, Place place)
{
    Names *names = with(with(setup->coordinates, "Di", conduction->Di), "De", conduction->De);
    BulkTensor *bulk = NEW(setup->scope, BulkTensor, 1);
    *bulk = (BulkTensor){formula(names, "Di + De"), place};
    problem_at_rest(setup->problem, bulk->tensor.at, COUNT(bulk->tensor.at));
    setup_check_now_and_later(setup, (ValueCheck){check_regular, bulk});
}

Conduction conduction_evaluate(const Setup *setup, const ElectricsCase *source, CellSet cells)
{
    const ConductionCase *given = &source->conduction;
    Conduction conduction = {.capacity = EXPR_ONE,
                             .Di = {.type = TENSOR},
                             .De = {.type = TENSOR},
                             .volume = value_scalar(EXPR_ONE)};
    if (given->kind == CONDUCTION_NONE) {
        if (setup->problem->mesh->dimension > 0)
            reject(setup->scope, source->section->key_place,
                   "'electrics' is incomplete; give one of: diffusivity, conductivity");
        return conduction;
    }
    double surface_to_volume = evaluate_positive(setup, given->surface_to_volume, 1);
    double capacitance = evaluate_positive(setup, given->capacitance, 1);
    conduction.capacity = expr_constant(setup->graph, surface_to_volume * capacitance);
    if (given->deformation == DEFORMATION_FROEHLICH)
        conduction.volume = formula(setup->physics, "J");

    Tissue tissue = {setup, cells, conduction.capacity, given->deformation};
    conduction.Di = evaluate_tensor(&tissue, given->intracellular, given->stress_assisted);
    if (source->bidomain) {
        conduction.De = evaluate_tensor(&tissue, given->extracellular, NULL);
        require_regular(setup, &conduction, given->entry->key_place);
    }
    return conduction;
}
