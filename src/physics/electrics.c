#include "physics/electrics.h"

#include "physics/bath.h"
#include "physics/circuit.h"
#include "physics/places.h"
#include "physics/reading.h"

static const double TYPICAL_POTENTIAL = 100; /* mV */

Electrics *electrics_declare(const Setup *setup)
{
    const Node *section = node_child(setup->root, "electrics");
    if (!section)
        return NULL;
    Electrics *electrics = NEW(setup->scope, Electrics, 1);
    electrics->section = section;
    electrics->circuit = NEW(setup->scope, Circuit, 1);
    electrics->cells = read_cells(setup, node_child(section, "in"));
    Field potential = {.name = "phi",
                       .unit = "mV",
                       .degree = read_integer(setup, node_child(section, "degree"), 1, 2,
                                              setup->problem->mesh->degree),
                       .cells = electrics->cells,
                       .block = BLOCK_ELECTRICS,
                       .typical = TYPICAL_POTENTIAL,
                       .definite = true};
    electrics->membrane = membrane_declare(setup, section, potential);
    electrics->phi = problem_find_field(setup->problem, "phi");

    static const char *const models[] = {"monodomain", "bidomain", NULL};
    if (read_choice(node_child(section, "model"), models, 0) == 1) {
        if (!setup->problem->mesh->dimension)
            reject(setup->scope, node_child(section, "model")->place,
                   "one cell alone has no extracellular potential; add a 'mesh', or remove this");
        potential.name = "phi_e";
        potential.cells = bath_and_tissue(setup, electrics->cells);
        potential.typical = electrics->phi->typical;
        electrics->phi_e = setup_field(setup, potential, potential.degree + 1, section->place);
    }
    const Node *bath = node_child(section, "bath");
    const Node *outside = bath ? bath : node_child(section, "electrodes");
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
    names_bind(names, "membrane",
               value_scalar(membrane_add_terms(setup, electrics->membrane, stimuli)));
    names_bind(names, "phi_e",
               electrics->phi_e ? electrics->phi_e->value : value_scalar(EXPR_ZERO));

    problem_term(problem, (Term){electrics->phi, tissue,
                                 .source = formula(
                                     names, "rate(volume * phi) - volume * (membrane + stimuli)"),
                                 .flux = formula(names, "Di * grad(phi + phi_e)")});
    if (!electrics->phi_e)
        return;
    problem_term(problem,
                 (Term){electrics->phi_e, tissue,
                        .flux = formula(names, "Di * grad(phi + phi_e) + De * grad(phi_e)")});
    bath_add_terms(setup, electrics);
    electrodes_add_terms(setup, electrics);
    circuit_close(setup, electrics);
}
