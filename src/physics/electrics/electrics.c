#include "physics/electrics/electrics.h"

#include <math.h>

#include "case/evaluate.h"
#include "case/regions.h"
#include "fem/form/refinement.h"
#include "fem/space/dofmap.h"
#include "physics/electrics/bath.h"
#include "physics/electrics/grounding.h"

static const double TYPICAL_POTENTIAL = 100; /* mV */
enum { MAX_LEVELS = 6 };

static int read_levels(const Setup *setup, const YamlNode *node)
{
    const Mesh *mesh = setup->problem->mesh;
    int levels = evaluate_integer(setup, node, 0, MAX_LEVELS, 0);
    double cells = ldexp(mesh->cells.count, levels * mesh->dimension);
    if (levels && !mesh->dimension)
        reject(setup->scope, node->key_place,
               "one cell alone has nothing to refine; add a 'mesh', or remove this");
    if (cells > MAX_CELLS)
        reject(setup->scope, node->place, "the fine mesh would have %.3g cells; keep it to %d",
               cells, MAX_CELLS);
    return levels;
}

/* Quadratic elements other than tensor products have nodes of no weight, or of a negative one. */
static bool read_lumping(const Setup *setup, const Electrics *electrics)
{
    const YamlNode *node = yaml_child(electrics->section, "mass");
    const Mesh *mesh = setup->problem->mesh;
    if (!read_choice(node, (const char *[]){"consistent", "lumped", NULL}, 0) || !mesh->dimension)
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
                reject(setup->scope, node->place,
                       "lumping leaves some nodes of a quadratic %s without mass; set "
                       "electrics.degree to 1, or keep the mass consistent",
                       shape_name(shape));
    }
    return true;
}

/* Each substep advances the cell states, then the potentials, and then what only measures them. */
static void declare_stages(Problem *problem, Electrics *electrics)
{
    electrics->cell_states = problem_stage(
        problem, (SplitStage){STAGE_EXPLICIT, .in_substeps = true, .gates_first = true});
    electrics->potentials = problem_stage(
        problem, (SplitStage){STAGE_THETA, .in_substeps = true,
                              .advice = "raise time.substeps, or use a monolithic method"});
    electrics->meters =
        problem_stage(problem, (SplitStage){STAGE_LINEARLY_IMPLICIT, .in_substeps = true});
}

/* A scalar that acts on nothing else, such as the energy that an electrode has delivered. */
static bool is_meter(const Problem *problem, const Field *field)
{
    if (field->kind != FIELD_SCALAR)
        return false;
    EACH (equal, problem->equal_dofs)
        if (equal->scalar == field)
            return false;
    EACH (term, problem->terms)
        for (int order = 0; order < 2 && term->field != field; order++)
            if (expr_depends(problem->graph, term->source.at[0], field->jets[0][0][order][0]))
                return false;
    return true;
}

/* Meters are not linear in the potentials, so they get a stage of their own. */
static void separate_meters(const Problem *problem, const Electrics *electrics)
{
    EACH (field, problem->fields)
        if ((*field)->stage == electrics->potentials && is_meter(problem, *field))
            (*field)->stage = electrics->meters;
}

Electrics *electrics_declare(const Setup *setup)
{
    const YamlNode *section = yaml_child(setup->root, "electrics");
    if (!section)
        return NULL;
    Electrics *electrics = NEW(setup->scope, Electrics, 1);
    electrics->section = section;
    electrics->grounding = NEW(setup->scope, Grounding, 1);
    electrics->cells = select_cells(setup, yaml_child(section, "in"));
    electrics->levels = read_levels(setup, yaml_child(section, "refine"));
    declare_stages(setup->problem, electrics);
    Field potential = {.name = "phi",
                       .unit = "mV",
                       .degree = evaluate_integer(setup, yaml_child(section, "degree"), 1, 2,
                                                  setup->problem->mesh->degree),
                       .cells = electrics->cells,
                       .fine = electrics->levels > 0,
                       .block = problem_block(setup->problem, "electrics"),
                       .stage = electrics->potentials,
                       .typical = TYPICAL_POTENTIAL,
                       .diagonal = DIAGONAL_DEFINITE};
    electrics->membrane = membrane_declare(setup, section, potential, electrics->cell_states);
    electrics->phi = problem_find_field(setup->problem, "phi");

    electrics->potentials->monitored = electrics->phi;
    static const char *const models[] = {"monodomain", "bidomain", NULL};
    if (read_choice(yaml_child(section, "model"), models, 0) == 1) {
        if (!setup->problem->mesh->dimension)
            reject(setup->scope, yaml_child(section, "model")->place,
                   "one cell alone has no extracellular potential; add a 'mesh', or remove this");
        potential.name = "phi_e";
        potential.cells = bath_and_tissue(setup, electrics->cells);
        potential.typical = electrics->phi->typical;
        electrics->phi_e = setup_field(setup, potential, potential.degree + 1, section->place);
    }
    const YamlNode *bath = yaml_child(section, "bath");
    const YamlNode *outside = bath ? bath : yaml_child(section, "electrodes");
    if (outside && !electrics->phi_e)
        reject(setup->scope, outside->key_place,
               "a monodomain has no extracellular space for '%s'; set 'model: bidomain'",
               outside->key);
    return electrics;
}

void electrics_add_terms(const Setup *setup, Electrics *electrics)
{
    Problem *problem = setup->problem;
    Domain tissue = over_cells(electrics->cells);
    Diffusivities diffusivities = conduction_read(setup, electrics);
    Names *names = names_child(setup->physics);
    names_bind(names, "Di", diffusivities.intracellular);
    names_bind(names, "volume", diffusivities.volume);
    names_bind(names, "De", diffusivities.extracellular);
    Expr stimuli = stimuli_read(setup, electrics);
    names_bind(names, "stimuli", value_scalar(stimuli));
    MembraneRate membrane = membrane_add_terms(setup, electrics->membrane, stimuli);
    names_bind(names, "at_nodes", value_scalar(membrane.at_nodes));
    Field carrier = {.name = "the ionic current",
                     .cells = electrics->cells,
                     .fine = electrics->phi->fine,
                     .block = electrics->phi->block,
                     .stage = electrics->cell_states};
    Coupling current = {carrier, membrane.at_points, .place = electrics->section->place};
    names_bind(names, "at_points", value_scalar(problem_coupling(problem, current)));
    names_bind(names, "phi_e",
               electrics->phi_e ? electrics->phi_e->value : value_scalar(EXPR_ZERO));

    problem_term(problem, (Term){electrics->phi, tissue,
                                 .source = formula(names, "-volume * (at_points + stimuli)"),
                                 .flux = formula(names, "Di * grad(phi + phi_e)")});
    problem_term(problem, (Term){electrics->phi, tissue,
                                 .source = formula(names, "rate(volume * phi) - volume * at_nodes"),
                                 .lumped = read_lumping(setup, electrics)});
    if (!electrics->phi_e)
        return;
    problem_term(problem,
                 (Term){electrics->phi_e, tissue,
                        .flux = formula(names, "Di * grad(phi + phi_e) + De * grad(phi_e)")});
    bath_add_terms(setup, electrics);
    electrodes_add_terms(setup, electrics);
    grounding_close(setup, electrics);
    separate_meters(problem, electrics);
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
