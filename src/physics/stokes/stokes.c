#include "physics/stokes/stokes.h"

#include "case/evaluate.h"
#include "case/supports.h"

void stokes_declare(const Setup *setup)
{
    const YamlNode *section = yaml_child(setup->root, "stokes");
    if (!section)
        return;
    Field field = {.name = "velocity",
                   .type = VECTOR,
                   .degree = 2,
                   .cells = select_cells(setup, yaml_child(section, "in")),
                   .rigid_modes = true,
                   .typical = 1};
    setup_field(setup, field, 3, section->key_place);
    field.name = "fluid_pressure";
    field.type = SCALAR;
    field.degree = 1;
    field.rigid_modes = false;
    field.diagonal = DIAGONAL_MULTIPLIER;
    setup_field(setup, field, 2, section->key_place);
}

static Supports add_boundary(const Setup *setup, Field *velocity, const YamlNode *boundary)
{
    Supports supports = {.field = velocity};
    Names *names = with_parameters(setup, on_surface(setup));
    for (int i = 0; i < yaml_count(boundary); i++) {
        const YamlNode *entry = boundary->children.items[i];
        Surface surface =
            select_surface(setup, yaml_require(setup->scope, entry, "at"), velocity->cells);
        const YamlNode *value = yaml_child(entry, "velocity"),
                       *node = yaml_child(entry, "traction");
        if (!value && !node)
            reject(setup->scope, entry->place,
                   "this boundary has no condition; give a velocity or a traction");
        if (value)
            supports_add_dirichlet(setup, &supports, surface, dirichlet_read(setup->scope, value));
        if (!node)
            continue;
        Value traction = setup_load(setup, evaluate_value(setup, names, node, VECTOR), node->place);
        add_surface_flux(setup, velocity, over_surface(setup, surface, velocity->cells), traction,
                         node->place);
    }
    return supports;
}

void stokes_add_terms(const Setup *setup)
{
    const YamlNode *section = yaml_child(setup->root, "stokes");
    if (!section)
        return;
    Problem *problem = setup->problem;
    Field *velocity = problem_find_field(problem, "velocity");
    Field *pressure = problem_find_field(problem, "fluid_pressure");
    Domain fluid = over_cells(velocity->cells);
    const YamlNode *viscosity = yaml_require(setup->scope, section, "viscosity");
    Value force = evaluate_value(setup, setup->coupled, yaml_child(section, "body_force"), VECTOR);
    Names *names = with(setup->physics, "force", setup_load(setup, force, section->place));
    names_bind(
        names, "viscosity",
        value_scalar(evaluate_signed(setup, setup->coupled, viscosity, ABOVE_ZERO, fluid.cells)));
    problem_term(
        problem,
        (Term){velocity, fluid, .source = formula(names, "-force"),
               .flux = formula(names, "2 * viscosity * sym(grad(velocity)) - fluid_pressure * I")});
    problem_term(problem, (Term){pressure, fluid, .source = formula(names, "-div(velocity)")});

    Supports supports = add_boundary(setup, velocity, yaml_child(section, "boundary"));
    supports_require_no_drift(setup, &supports, section->key_place,
                              "set a velocity under 'boundary'");
    supports_constrain_mean_pressure(setup, &supports, pressure, velocity->cells,
                                     section->key_place);
}
