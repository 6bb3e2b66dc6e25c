/* For a scalar or a vector u, with the capacity c, the flux q and the source s, each of which may
 * use any unknown and its gradient:
 *
 *     c du/dt = Div q + s.
 *
 * For all test functions w, with g = q . N given on the boundary:
 *
 *     int (c du/dt - s) . w + q : Grad w dV - int g . w dA = 0
 *
 * add_surface_flux adds the integral of g. */
#include "physics/equations/form.h"

void equation_form(const Setup *setup, const EquationForm *form)
{
    Names *names = names_child(setup->coordinates);
    names_bind(names, "u", form->unknown->value);
    names_bind(names, "c", value_scalar(form->capacity));
    names_bind(names, "s", form->source);

    Term balance = {.field = form->unknown,
                    .domain = over_cells(form->unknown->cells),
                    .source = formula(names, "c * rate(u) - s"),
                    .flux = form->flux};
    problem_term(setup->problem, balance);
}

/* The load scales only s0, the part of the source that is there at the start. The part that
 * responds to the unknowns, s - s0, is always on. */
Value ramped_source(const Setup *setup, Value source, Value at_start)
{
    Names *names = names_child(setup->coordinates);
    names_bind(names, "s", source);
    names_bind(names, "s0", at_start);
    names_bind(names, "load", value_scalar(setup->problem->load));
    return formula(names, "s - if(load < 1, (1 - load) * s0, 0 * s0)");
}
