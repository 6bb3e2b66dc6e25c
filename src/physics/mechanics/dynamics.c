/* What resists the solid's motion: inertia and viscosity. */
#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "physics/mechanics/mechanics.h"

bool mechanics_acts_in_time(const Setup *setup, const YamlNode *node)
{
    bool steady = !yaml_child(setup->root, "time");
    if (node && steady)
        tell(setup->scope, MC_WARNING, "%s: '%s' has no effect; the case has no 'time'",
             place_text(setup->scope, node->key_place), node->key);
    return node && !steady;
}

/* J = 1 gives the pressure index 2 under viscosity and 3 under inertia. */
void dynamics_declare(const Setup *setup, Mechanics *mechanics)
{
    const YamlNode *density = yaml_child(mechanics->section, "density");
    bool constrained = mechanics->material.constrained;
    bool viscous = mechanics_acts_in_time(setup, yaml_child(mechanics->section, "viscosity"));
    bool inert = evaluate_scalar(setup, setup->given, density) != EXPR_ZERO &&
                 mechanics_acts_in_time(setup, density);
    int pressure_index = !constrained ? 0 : inert ? 3 : viscous ? 2 : 0;
    if (mechanics->pressure)
        mechanics->pressure->index = pressure_index;
    if (mechanics->stress)
        mechanics->stress->index = viscous && !pressure_index ? 2 : pressure_index;
    if (!inert)
        return;
    Value motion = formula(setup->physics, "rate(displacement)");
    Field velocity = {.name = yaml_child(setup->root, "stokes") ? "solid_velocity" : "velocity",
                      .unit = "mm/ms",
                      .kind = FIELD_POINTWISE,
                      .type = VECTOR,
                      .degree = mechanics->displacement->degree,
                      .cells = mechanics->cells,
                      .block = mechanics->displacement->block,
                      .index = constrained ? 2 : 0,
                      .exact = scope_copy(setup->scope, &motion, 1, sizeof motion)};
    mechanics->velocity = setup_field(setup, velocity, velocity.degree + 1, density->key_place);
}

static Value read_coefficient(const Setup *setup, const Mechanics *mechanics, const YamlNode *node)
{
    Expr value = evaluate_signed(setup, setup->coupled, node, AT_LEAST_ZERO, mechanics->cells);
    return node ? setup_forcing(setup, value_scalar(value), node->place) : value_scalar(value);
}

Value dynamics_viscous_stress(const Setup *setup, const Mechanics *mechanics)
{
    const YamlNode *node = yaml_child(mechanics->section, "viscosity");
    if (!node || node->kind != YAML_MAP)
        return formula(with(setup->physics, "eta", read_coefficient(setup, mechanics, node)),
                       "F * (eta * rate(E))");
    /* Propp et al. 2020, 2.6 and 2.7 */
    const YamlNode *delta = yaml_require(setup->scope, node, "delta");
    Names *names = with(setup->physics, "delta", read_coefficient(setup, mechanics, delta));
    names_bind(names, "beta", read_coefficient(setup, mechanics, yaml_child(node, "beta")));
    return formula(names, "delta * exp(beta * rate(I1)) * rate(F * transpose(F)) * cof(F)");
}

/* The velocity lives at the integration points, so it is eliminated exactly and the mass matrix is
 * the consistent one. */
void dynamics_add_inertia(const Setup *setup, const Mechanics *mechanics, double typical_stress)
{
    const Mesh *mesh = setup->problem->mesh;
    const YamlNode *node = yaml_child(mechanics->section, "density");
    Expr density = evaluate_signed(setup, setup->given, node, AT_LEAST_ZERO, mechanics->cells);
    Field *velocity = mechanics->velocity;
    if (!velocity)
        return;
    if (expr_depends(setup->graph, density, setup->problem->time))
        reject(setup->scope, node->place,
               "the density of the reference shape cannot change with time; use x, y and z");
    /* A typical displacement in the time that a wave takes to cross the body. */
    double speed =
        sqrt(typical_stress / value_in_cell(setup, density, cells_first(mesh, mechanics->cells)));
    velocity->typical =
        mechanics->displacement->typical / mesh_size(mesh) * (isfinite(speed) ? speed : 1);

    Names *names = with(setup->physics, "v", velocity->value);
    names_bind(names, "density", value_scalar(density));
    Domain body = over_cells(mechanics->cells);
    problem_term(setup->problem,
                 (Term){velocity, body, .source = formula(names, "v - rate(displacement)")});
    problem_term(setup->problem, (Term){mechanics->displacement, body,
                                        .source = formula(names, "density * rate(v)")});
}
