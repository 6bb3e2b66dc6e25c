/* The circuit has scalar unknowns c, with equations r(t, c, dc/dt) = 0. Among them are the volume V
 * and the pressure p of each cavity, which meet the solid on the cavity's wall:
 *
 *   P N = -p cof(F) N
 *   V - the volume within the wall = 0
 *   the weighted sum over each rim of (a - x) = 0
 *
 * Here x is the deformed position, and a the centre of an opening; cavity.h gives the volume.
 *
 * The initial values need not satisfy the equations. To reach a consistent start, the solver raises
 * the load from 0 to 1. So each equation is the homotopy r - (1 - load) r0 = 0, where r0 is its
 * residual at the initial values. */
#include "physics/circulation/form.h"

#include "physics/mechanics/form.h"

/* The test keeps an r0 that is not finite out of the equation under the whole load. */
static Value homotopy(const Setup *setup, Expr residual, Expr initial_residual)
{
    Names *names = with(setup->coordinates, "r", value_scalar(residual));
    names_bind(names, "r0", value_scalar(initial_residual));
    names_bind(names, "load", value_scalar(setup->problem->load));
    return formula(names, "r - if(load < 1, (1 - load) * r0, 0)");
}

/* Valves make it piecewise. */
void circuit_add_equation(const Setup *setup, const Circulation *circulation,
                          const CircuitEquation *equation)
{
    problem_term(setup->problem,
                 (Term){equation->unknown, circulation->point,
                        .source = homotopy(setup, equation->residual, equation->initial_residual),
                        .place = equation->place, .piecewise = true});
}

void cavity_add_volume_equation(const Setup *setup, const Circulation *circulation,
                                const CircuitEquation *equation)
{
    const Chamber *chamber = equation->wall_of;
    const Cavity *cavity = chamber->cavity;
    Value *centres = NEW(setup->scope, Value, chamber->centres.count);
    for (int k = 0; k < chamber->centres.count; k++) {
        centres[k] = chamber->centres.items[k]->value;
        problem_term(
            setup->problem,
            (Term){chamber->centres.items[k], cavity->openings.items[k].rim,
                   .source = formula(with(cavity->names, "a", centres[k]), "a - position")});
    }
    Names *names =
        with(cavity->names, "dV_dA", value_scalar(cavity_volume_density(cavity, centres)));
    problem_term(setup->problem, (Term){equation->unknown, circulation->point,
                                        .source = homotopy(setup, chamber->volume->value.at[0],
                                                           equation->initial_residual),
                                        .place = equation->place});
    problem_term(setup->problem,
                 (Term){equation->unknown, cavity->wall, .source = formula(names, "-dV_dA")});
}

void cavity_add_pressure_load(const Setup *setup, const Circulation *circulation,
                              const Chamber *chamber)
{
    Names *names = with(chamber->cavity->names, "p", chamber->pressure->value);
    solid_add_traction(setup, circulation->mechanics,
                       (Traction){chamber->cavity->wall, formula(names, "-p * cof(F) * N"),
                                  chamber->source->entry->key_place});
}
