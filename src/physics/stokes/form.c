/* For the velocity v and the pressure p, with the viscosity mu and the body force b:
 *
 *     Div sigma + b = 0,    Div v = 0,    where sigma = 2 mu sym(Grad v) - p I.
 *
 * For all test functions w and q, with the traction h on the boundary:
 *
 *     int sigma : Grad w - b . w dV - int h . w dA = 0
 *     int -q Div v dV = 0
 *
 * A Term's `source` multiplies the test function of its field, and its `flux` multiplies the
 * gradient of that. The Jacobian is derived from them. add_surface_flux adds the integral of h. */
#include "physics/stokes/form.h"

void stokes_form(const Setup *setup, const StokesForm *form)
{
    Names *names = names_child(setup->coordinates);
    names_bind(names, "v", form->velocity->value);
    names_bind(names, "p", form->pressure->value);
    names_bind(names, "mu", value_scalar(form->viscosity));
    names_bind(names, "b", form->body_force);
    Domain fluid = over_cells(form->velocity->cells);

    Term momentum = {.field = form->velocity,
                     .domain = fluid,
                     .source = formula(names, "-b"),
                     .flux = formula(names, "2 * mu * sym(grad(v)) - p * I")};
    problem_term(setup->problem, momentum);

    Term mass = {.field = form->pressure, .domain = fluid, .source = formula(names, "-div(v)")};
    problem_term(setup->problem, mass);
}
