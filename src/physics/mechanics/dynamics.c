#include "physics/mechanics/dynamics.h"

#include <math.h>

#include "base/text.h"
#include "case/evaluate.h"
#include "physics/mechanics/form.h"

bool dynamics_acts(const Setup *setup, const Input *input)
{
    bool steady = !setup->common->end;
    if (input && steady)
        tell(setup->scope, MC_WARNING, "%s: '%s' has no effect; the case has no 'time'",
             place_text(setup->scope, input->key_place), input->key);
    return input && !steady;
}

static bool has_inertia(const Setup *setup, const Input *density)
{
    if (!density)
        return false;
    Expr value = evaluate_scalar(setup, setup->given, density);
    return setup_fix_parameters(setup, value, density->place) != EXPR_ZERO &&
           dynamics_acts(setup, density);
}

static Field *declare_velocity(const Setup *setup, const Mechanics *mechanics, const char *name)
{
    const Field *displacement = mechanics->displacement;
    Value exact = formula(setup->physics, "rate(displacement)");
    Field velocity = {.name = name,
                      .unit = "mm/ms",
                      .kind = FIELD_POINTWISE,
                      .type = VECTOR,
                      .degree = displacement->degree,
                      .cells = mechanics->cells,
                      .block = displacement->block,
                      .exact = scope_copy(setup->scope, &exact, 1, sizeof exact)};
    return setup_field(setup, velocity, velocity.degree + 1, mechanics->source->density->key_place);
}

/* The constraint J(u) = 1 does not contain its multiplier p. With neither inertia nor viscosity it
 * is solved together with the balance of momentum for u and p, which is index 1.
 *
 * With viscosity, that balance gives du/dt in terms of p. So the constraint decides p once it has
 * been differentiated, and p has index 2. With inertia the balance gives dv/dt: one derivative
 * constrains v, which has index 2, and a second decides p, which has index 3. Dashpots act as a
 * viscosity does, once they and closed valves hold the whole surface.
 *
 * The stress contains p, and shares its index. A viscous stress that has no constraint has index 1
 * in theory. But it contains du/dt, which a step h knows only as a difference quotient. That
 * multiplies its errors by 1/h, just as at index 2, so it is declared as such. */
static void declare_indices(const Mechanics *mechanics, bool viscous)
{
    if (mechanics->stress && viscous)
        mechanics->stress->index = 2;
    if (!mechanics->material.constrained)
        return;
    if (mechanics->velocity) {
        mechanics->velocity->index = 2;
        mechanics->pressure->index = 3;
    } else if (mechanics->lags) {
        mechanics->pressure->index = 2;
    }
    if (mechanics->stress)
        mechanics->stress->index = mechanics->pressure->index;
}

static bool has_dashpot(const Setup *setup, const MechanicsCase *source)
{
    EACH (entry, source->boundaries)
        if (entry->dashpot.entry && setup->common->end)
            return true;
    return false;
}

void dynamics_declare(const Setup *setup, Mechanics *mechanics, const char *velocity_name)
{
    bool viscous = dynamics_acts(setup, mechanics->source->viscosity.entry);
    if (has_inertia(setup, mechanics->source->density))
        mechanics->velocity = declare_velocity(setup, mechanics, velocity_name);
    mechanics->lags = viscous || mechanics->velocity ||
                      (mechanics->material.constrained && has_dashpot(setup, mechanics->source));
    declare_indices(mechanics, viscous);
}

static Expr viscous_coefficient(const Setup *setup, const Mechanics *mechanics, const Input *input)
{
    if (!input)
        return EXPR_ZERO;
    Expr value = evaluate_signed(setup, setup->coupled, input, AT_LEAST_ZERO, mechanics->cells);
    return value;
}

Value dynamics_viscous_stress(const Setup *setup, const Mechanics *mechanics)
{
    ViscosityCase source = mechanics->source->viscosity;
    if (!source.delta)
        return solid_viscous_stress(setup, viscous_coefficient(setup, mechanics, source.entry));
    Expr delta = viscous_coefficient(setup, mechanics, source.delta);
    Expr beta = viscous_coefficient(setup, mechanics, source.beta);
    return solid_propp_viscous_stress(setup, delta, beta);
}

/* A typical displacement in the time that a wave takes to cross the body. */
static double typical_velocity(const Setup *setup, const Mechanics *mechanics, Expr density,
                               double typical_stress)
{
    const Mesh *mesh = setup->problem->mesh;
    double speed = sqrt(typical_stress / largest_in_cells(setup, density, mechanics->cells));
    return mechanics->displacement->typical / mesh_size(mesh) * (isfinite(speed) ? speed : 1);
}

void dynamics_add_inertia(const Setup *setup, const Mechanics *mechanics, double typical_stress)
{
    const Input *input = mechanics->source->density;
    Expr density = evaluate_signed(setup, setup->given, input, AT_LEAST_ZERO, mechanics->cells);
    if (!mechanics->velocity)
        return;
    density = setup_fix_parameters(setup, density, input->place);
    if (expr_depends(setup->graph, density, setup->problem->time))
        reject(setup->scope, input->place,
               "the density of the reference shape cannot change with time; use x, y and z");
    mechanics->velocity->typical = typical_velocity(setup, mechanics, density, typical_stress);
    solid_add_inertia(setup, mechanics, density);
}

/* A prescribed displacement is a constraint on u, which decides v there by its derivative. Through
 * the mass matrix, the error of that derivative reaches the velocity of the whole body. */
void dynamics_note_moving_supports(const Setup *setup, const Mechanics *mechanics)
{
    EACH (dirichlet, setup->problem->dirichlet)
        if (mechanics->velocity && dirichlet->field == mechanics->displacement &&
            expr_depends(setup->graph, dirichlet->value, setup->problem->time))
            mechanics->velocity->index = 2;
}
