#include "physics/electrics/electrics.h"

#include <math.h>

#include "case/evaluate.h"
#include "case/regions.h"
#include "fem/form/refinement.h"
#include "fem/space/dofmap.h"
#include "physics/electrics/bath.h"
#include "physics/electrics/conduction.h"
#include "physics/electrics/electrodes.h"
#include "physics/electrics/form.h"
#include "physics/electrics/stages.h"
#include "physics/electrics/stimuli.h"

static const double TYPICAL_POTENTIAL = 100; /* mV */
enum { MAX_LEVELS = 6 };

static int evaluate_levels(const Setup *setup, const Input *refine)
{
    const Mesh *mesh = setup->problem->mesh;
    int levels = evaluate_integer(setup, refine, 0, MAX_LEVELS, 0);
    double cells = ldexp(mesh->cells.count, levels * mesh->dimension);
    if (levels && !mesh->dimension)
        reject(setup->scope, refine->key_place,
               "one cell alone has nothing to refine; add a 'mesh', or remove this");
    if (cells > MAX_CELLS)
        reject(setup->scope, refine->place, "the fine mesh would have %.3g cells; keep it to %d",
               cells, MAX_CELLS);
    return levels;
}

/* Quadratic elements other than tensor products have nodes of no weight, or of a negative one. */
static bool lumps_mass(const Setup *setup, const Electrics *electrics)
{
    const Input *lumped = electrics->source->lumped;
    const Mesh *mesh = setup->problem->mesh;
    if (!lumped || !mesh->dimension)
        return false;
    bool tried[SHAPE_COUNT] = {0};
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        Shape shape = mesh->cells.items[cell].shape;
        if (tried[shape] || !cells_have(electrics->cells, cell))
            continue;
        tried[shape] = true;
        QuadratureRule rule = lumping_rule(setup->scope, shape, electrics->phi->degree);
        for (int point = 0; point < rule.count; point++)
            if (rule.weights[point] < 1e-12)
                reject(setup->scope, lumped->place,
                       "lumping leaves some nodes of a quadratic %s without mass; set "
                       "electrics.degree to 1, or keep the mass consistent",
                       shape_name(shape));
    }
    return true;
}

static void declare_phi_e(const Setup *setup, Electrics *electrics, Field potential)
{
    const ElectricsCase *source = electrics->source;
    if (!setup->problem->mesh->dimension)
        reject(setup->scope, source->bidomain->place,
               "one cell alone has no extracellular potential; add a 'mesh', or remove this");
    potential.name = "phi_e";
    potential.cells = bath_select_cells(setup, electrics);
    potential.typical = electrics->phi->typical;
    electrics->phi_e = setup_field(setup, potential, potential.degree + 1, source->section->place);
}

Electrics *electrics_declare(const Setup *setup, const ElectricsCase *source)
{
    if (!source)
        return NULL;
    Problem *problem = setup->problem;
    Electrics *electrics = NEW(setup->scope, Electrics, 1);
    electrics->source = source;
    electrics->cells = select_cells(setup, source->in);
    electrics->levels = evaluate_levels(setup, source->refine);
    electrics_declare_stages(problem, electrics);
    Field potential = {.name = "phi",
                       .unit = "mV",
                       .degree =
                           evaluate_integer(setup, source->degree, 1, 2, problem->mesh->degree),
                       .cells = electrics->cells,
                       .fine = electrics->levels > 0,
                       .block = problem_block(problem, "electrics"),
                       .stage = electrics->potentials,
                       .typical = TYPICAL_POTENTIAL,
                       .diagonal = DIAGONAL_DEFINITE};
    electrics->membrane = membrane_declare(setup, source, potential, electrics->cell_states);
    electrics->phi = electrics->membrane->phi;
    electrics->phi->explains = true;
    electrics->phi->is_ode = true;
    electrics->potentials->monitored = electrics->phi;
    if (source->bidomain)
        declare_phi_e(setup, electrics, potential);
    return electrics;
}

void electrics_add_terms(const Setup *setup, Electrics *electrics)
{
    Conduction conduction = conduction_evaluate(setup, electrics->source, electrics->cells);
    electrics->capacity = conduction.capacity;
    electrics->conduction = electrics->Di = conduction.Di;
    electrics->De = conduction.De;
    for (int i = 0; i < COUNT(conduction.Di.at); i++)
        electrics->conduction.at[i] =
            expr_multiply(setup->graph, conduction.capacity, conduction.Di.at[i]);
    Grounding grounding = {0};
    Expr stimuli = stimuli_add_terms(setup, electrics, &grounding);
    IonicCurrent ionic = membrane_add_terms(setup, electrics->membrane, stimuli);
    ionic.at_points = electrics_couple_ionic_current(setup->problem, electrics, ionic.at_points);
    tissue_form(setup, &(TissueForm){.phi = electrics->phi,
                                     .phi_e = electrics->phi_e,
                                     .Di = conduction.Di,
                                     .De = conduction.De,
                                     .volume = conduction.volume,
                                     .ionic_current = ionic.at_points,
                                     .nodal_ionic_current = ionic.at_nodes,
                                     .stimuli = stimuli,
                                     .lumped = lumps_mass(setup, electrics)});
    if (!electrics->phi_e)
        return;
    bath_add_terms(setup, electrics);
    electrodes_add_terms(setup, electrics, &grounding);
    grounding_apply(setup, electrics->phi_e, &grounding);
    electrics_separate_meters(setup->problem, electrics);
}

void electrics_refine(const Setup *setup, const Electrics *electrics, const Mesh *mesh)
{
    if (!electrics->levels)
        return;
    for (int level = 0; level < electrics->levels; level++)
        mesh = mesh_refine(setup->scope, mesh);
    if (electrics->phi->degree > mesh->degree)
        mesh = mesh_quadratic(setup->scope, mesh);
    problem_refine(setup->problem, mesh, electrics->levels);
}
