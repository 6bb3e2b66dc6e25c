#include "physics/physics.h"

#include "base/text.h"
#include "case/evaluate.h"
#include "case/given_fields.h"
#include "case/mesh/case_mesh.h"
#include "case/mesh/mesh_data.h"
#include "physics/circulation/circulation.h"
#include "physics/electrics/electrics.h"
#include "physics/equations/equations.h"
#include "physics/fibres/fibres.h"
#include "physics/mechanics/equilibrium.h"
#include "physics/mechanics/mechanics.h"
#include "physics/stokes/stokes.h"

/* A mistake in a parameter is reported even if nothing uses it. */
static void check_parameters(const Setup *setup)
{
    Names *names = parameter_names(setup);
    EACH (parameter, setup->common->parameters)
        formula(names, parameter->entry->key);
}

static CellSet cells_with_fibres(const Setup *setup, const Electrics *electrics,
                                 const Mechanics *mechanics)
{
    if (!electrics || !mechanics)
        return electrics ? electrics->cells : mechanics ? mechanics->cells : NULL;
    return cells_in_either(setup->scope, setup->problem->mesh, electrics->cells, mechanics->cells);
}

/* With no mesh there is one point, which serves whatever varies in time alone. */
static const Mesh *mesh_or_point(Scope *scope, const PhysicsCase *source, const BuildInputs *inputs)
{
    if (source->mesh)
        return case_mesh(scope, source->mesh, inputs).mesh;
    if (source->has_probes)
        reject(scope, source->common.place, "the key 'mesh' is missing; add it");
    return mesh_point(scope);
}

Physics *physics_new(Scope *scope, const PhysicsCase *source, ParameterValues values,
                     int refinements)
{
    BuildInputs inputs = {&source->common, values, refinements};
    Physics *physics = NEW(scope, Physics, 1);
    physics->source = source;
    physics->mesh = mesh_or_point(scope, source, &inputs);
    physics->setup = setup_new(scope, &inputs, problem_new(scope, physics->mesh));
    physics->fibre_steps = fibres_bind_sources(&physics->setup, source->fibres);
    return physics;
}

static void declare_fields(Physics *physics)
{
    Setup *setup = &physics->setup;
    physics->electrics = electrics_declare(setup, physics->source->electrics);
    CellSet all_but_the_bath = physics->electrics ? physics->electrics->all_but_the_bath : NULL;

    SolidSurroundings surroundings = {.default_cells = all_but_the_bath,
                                      .beside_fluid = physics->source->stokes != NULL,
                                      .cavity_preload =
                                          circulation_preload(physics->source->circulation)};
    physics->mechanics = mechanics_declare(setup, physics->source->mechanics, surroundings);

    physics->stokes = stokes_declare(setup, physics->source->stokes);

    fibres_bind(setup, physics->source->fibres, physics->source->mesh,
                cells_with_fibres(setup, physics->electrics, physics->mechanics),
                physics->electrics || physics->mechanics);

    physics->equations = equations_declare(setup, physics->source->equations);

    physics->circulation =
        circulation_declare(setup, physics->source->circulation, physics->mechanics);

    Problem *problem = setup->problem;
    if (!problem->fields.count)
        reject(setup->scope, setup->common->place,
               "the case has nothing to solve; add 'electrics', 'mechanics', 'circulation', "
               "'equations' or 'stokes'");
    if (problem->mesh->dimension && problem_degree(problem) > problem->mesh->degree)
        problem->mesh = mesh_quadratic(setup->scope, problem->mesh);
}

static void take_preload(void *context, SteadyState solution)
{
    Physics *physics = context;
    Equilibrium *equilibrium = physics->mechanics->equilibrium;
    equilibrium_take(equilibrium, solution);
    if (physics->circulation && equilibrium_is_preload(equilibrium))
        circulation_take_preload(&physics->setup, physics->circulation, solution);
}

static void pose_preload(Physics *physics)
{
    SteadyStep step = equilibrium_pose(&physics->setup, physics->mechanics);
    step.use = take_preload;
    step.context = physics;
    PUSH(physics->setup.scope, physics->preload_steps, step);
}

/* A physics may use the names that those before it have bound. */
static void add_terms(Physics *physics)
{
    const Setup *setup = &physics->setup;
    if (physics->electrics)
        membrane_start(setup, physics->electrics->membrane); /* binds `calcium` */
    if (physics->mechanics)
        mechanics_add_terms(setup, physics->mechanics); /* binds `stress` and `tension` */
    if (physics->electrics)
        electrics_add_terms(setup, physics->electrics);

    if (physics->stokes)
        stokes_add_terms(setup, physics->stokes);

    if (physics->circulation)
        circulation_add_loads(setup, physics->circulation);

    /* What follows needs the initial values. */
    given_fields_apply(setup);
    if (physics->equations)
        equations_add_terms(setup, physics->equations);
    check_parameters(setup);

    if (physics->mechanics && physics->mechanics->equilibrium)
        pose_preload(physics);

    if (physics->circulation)
        circulation_add_terms(setup, physics->circulation);
}

static void tell_what_is_unused(const Physics *physics)
{
    const Setup *setup = &physics->setup;
    const Mesh *mesh = setup->problem->mesh;
    if (!physics->source->mesh)
        return;
    TextList parts = {0};
    int idle = 0;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        bool has_field = false;
        EACH (field, setup->problem->fields)
            has_field |= (*field)->kind != FIELD_SCALAR && cells_have((*field)->cells, cell);
        idle += !has_field;
    }
    if (idle)
        PUSH(setup->scope, parts,
             text_format(setup->scope, "%d of the %d cells", idle, mesh->cells.count));
    MeshDataList unused = mesh_data_unused(setup->scope, physics->source->mesh, mesh);
    EACH (data, unused)
        PUSH(setup->scope, parts, name_in_formulas(setup->scope, *data));
    if (parts.count)
        setup_assume(setup, "unused", text_join(setup->scope, parts, ", "));
}

/* Every field is declared before any term is written, because any term may use any field. */
void physics_build(Physics *physics)
{
    declare_fields(physics);
    add_terms(physics);
    tell_what_is_unused(physics);
}

void physics_refine(Physics *physics)
{
    if (physics->electrics)
        electrics_refine(&physics->setup, physics->electrics, physics->mesh);
}

void physics_check_values(const Physics *physics)
{
    setup_run_checks(&physics->setup);
}
