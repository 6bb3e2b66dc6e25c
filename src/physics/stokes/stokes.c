/* Turns a StokesCase into fields, terms and boundary conditions. */
#include "physics/stokes/stokes.h"

#include "case/boundary/boundary.h"
#include "case/evaluate.h"
#include "physics/stokes/form.h"

/* Taylor-Hood elements: a quadratic velocity and a linear pressure. The error of each falls, in L2,
 * with an order one above its degree. */
Stokes *stokes_declare(const Setup *setup, const StokesCase *source)
{
    if (!source)
        return NULL;
    CellSet fluid = select_cells(setup, source->in);
    Field velocity = {.name = "velocity",
                      .type = VECTOR,
                      .degree = 2,
                      .cells = fluid,
                      .typical = 1,
                      .rigid_modes = true};
    Field pressure = {.name = "fluid_pressure",
                      .type = SCALAR,
                      .degree = 1,
                      .cells = fluid,
                      .typical = 1,
                      .diagonal = DIAGONAL_MULTIPLIER};

    Place place = source->section->key_place;
    Stokes *stokes = NEW(setup->scope, Stokes, 1);
    stokes->source = source;
    stokes->velocity = setup_field(setup, velocity, velocity.degree + 1, place);
    stokes->pressure = setup_field(setup, pressure, pressure.degree + 1, place);
    return stokes;
}

/* Among the names setup->coupled, a formula may use the case's parameters and any field. */
static void add_volume_terms(const Setup *setup, const Stokes *stokes)
{
    const StokesCase *source = stokes->source;
    StokesForm form = {.velocity = stokes->velocity, .pressure = stokes->pressure};
    Value force = evaluate_value(setup, setup->coupled, source->body_force, VECTOR);
    form.body_force = setup_load(setup, force);
    form.viscosity = evaluate_signed(setup, setup->coupled, source->viscosity, ABOVE_ZERO,
                                     stokes->velocity->cells);
    stokes_form(setup, &form);
}

/* Returns the directions in which the conditions hold the velocity. */
static Supports add_boundary_conditions(const Setup *setup, const Stokes *stokes)
{
    Field *velocity = stokes->velocity;
    Supports supports = {.field = velocity};
    Names *names = with_parameters(setup, on_surface(setup));
    EACH (boundary, stokes->source->boundaries) {
        Surface surface = select_surface(setup, boundary->at, velocity->cells);
        if (boundary->velocity.entry)
            supports_add_dirichlet(setup, &supports, surface, boundary->velocity);
        if (boundary->traction) {
            Place place = boundary->traction->place;
            Value given = evaluate_value(setup, names, boundary->traction, VECTOR);
            Value traction = setup_load(setup, given);
            add_surface_flux(setup, velocity, over_surface(setup, surface, velocity->cells),
                             traction, place);
        }
    }
    return supports;
}

void stokes_add_terms(const Setup *setup, const Stokes *stokes)
{
    add_volume_terms(setup, stokes);
    Supports supports = add_boundary_conditions(setup, stokes);

    /* The solution is unique only without rigid motions and a free constant in the pressure. */
    Place place = stokes->source->section->key_place;
    supports_require_no_drift(setup, &supports, place, "set a velocity under 'boundary'");
    supports_constrain_mean_pressure(setup, &supports, stokes->pressure, stokes->velocity->cells,
                                     false, place);
}
