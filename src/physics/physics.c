#include "physics/physics.h"

#include "case/given_fields.h"
#include "case/mesh/case_mesh.h"
#include "case/reading.h"
#include "physics/circulation/circulation.h"
#include "physics/electrics/electrics.h"
#include "physics/equations/equations.h"
#include "physics/fibres/fibres.h"
#include "physics/mechanics/equilibrium.h"
#include "physics/mechanics/mechanics.h"
#include "physics/stokes/stokes.h"

/* A mistake in a parameter is reported even if nothing uses it. */
static void read_parameters(const Setup *setup)
{
    const YamlNode *parameters = yaml_child(setup->root, "parameters");
    Names *names = parameter_names(setup);
    for (int i = 0; i < yaml_count(parameters); i++)
        formula(names, parameters->children.items[i]->key);
}

static CellSet cells_with_fibres(const Setup *setup, const Electrics *electrics,
                                 const Mechanics *mechanics)
{
    if (!electrics || !mechanics)
        return electrics ? electrics->cells : mechanics ? mechanics->cells : NULL;
    return cells_in_either(setup->scope, setup->problem->mesh, electrics->cells, mechanics->cells);
}

/* With no mesh there is one point, which serves whatever varies in time alone. */
static const Mesh *mesh_or_point(Scope *scope, const YamlNode *root, int refinements)
{
    static const char *const spatial[] = {"mesh",    "mechanics",     "stokes",
                                          "regions", "output.probes", "fibres"};
    for (int i = 0; i < COUNT(spatial); i++)
        if (yaml_find(root, spatial[i]))
            return case_mesh(scope, root, refinements).mesh;
    return mesh_point(scope);
}

/* Every field is declared before any term is written, because any term may use any field. */
Setup physics_build(Scope *scope, const YamlNode *root, int refinements)
{
    const Mesh *mesh = mesh_or_point(scope, root, refinements);
    Problem *problem = problem_new(scope, mesh);
    Setup setup = setup_new(scope, root, problem->graph, problem->geometry.position, problem->time);
    setup.problem = problem;
    fibres_bind_sources(&setup);

    Electrics *electrics = electrics_declare(&setup);
    Mechanics *mechanics = mechanics_declare(&setup);
    stokes_declare(&setup);
    fibres_bind(&setup, cells_with_fibres(&setup, electrics, mechanics));
    equations_declare(&setup);
    Circulation *circulation = setup.circulation = circulation_declare(&setup);
    if (!problem->fields.count)
        reject(scope, root->place,
               "the case has nothing to solve; add 'electrics', 'mechanics', 'circulation', "
               "'equations' or 'stokes'");
    if (problem->mesh->dimension && problem_degree(problem) > problem->mesh->degree)
        problem->mesh = mesh_quadratic(scope, problem->mesh);

    if (electrics)
        membrane_start(&setup, electrics->membrane);
    if (mechanics)
        mechanics_add_terms(&setup, mechanics);
    if (electrics)
        electrics_add_terms(&setup, electrics);
    stokes_add_terms(&setup);
    if (circulation)
        circulation_add_loads(&setup, circulation);
    given_fields_read(&setup);
    equations_add_terms(&setup);
    read_parameters(&setup);
    if (mechanics)
        equilibrium_solve(&setup, mechanics);
    if (circulation)
        circulation_add_terms(&setup, circulation, mechanics);
    if (electrics)
        electrics_refine(&setup, electrics, mesh);
    return setup;
}
