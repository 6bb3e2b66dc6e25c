/* The solid in its reference shape, with the displacement u, F = I + Grad u and J = det F:
 *
 *   density dv/dt = Div P + b,  v = du/dt,  and P N = T on the boundary
 *   P = G - p cof F,  where G = dW/dF + F (S_active + S0) + P_viscous
 *   J = 1,  or with a bulk modulus  p = -bulk dU/dJ
 *
 * With the test functions w and q, and r = dU/dJ + p / bulk, or J - 1 if it is incompressible:
 *
 *   (density dv/dt - b, w) + (P, Grad w) - (T, w) on the boundary = 0
 *   -(r, q) - zeta h ([p], [q]) on the interior faces = 0
 *
 * The displacement formulation eliminates p. Only the three-field one has zeta, and it also makes
 * the Kirchhoff stress tau = P F^T a field. boundary.c has the tractions T. */
#include "physics/mechanics/form.h"

#include "case/boundary/surface.h"
#include "case/regions.h"

static Names *symbols_of(const Setup *setup, const SolidLaws *laws)
{
    static const char *const definitions[] = {
        "G = dW_dF + F * (S_active + S0) + P_viscous",
        "volume_residual = dU_dJ + if(incompressible, 0, p / bulk)",
        "tau_of_laws = sym(G * transpose(F)) - p * J * I", NULL};
    const Mechanics *mechanics = laws->mechanics;
    Names *names = with(setup->physics, "dW_dF", laws->passive.stress);
    names_bind(names, "S_active", laws->active_stress);
    names_bind(names, "S0", laws->prestress);
    names_bind(names, "P_viscous", laws->viscous_stress);
    names_bind(names, "incompressible", value_scalar(laws->passive.incompressible));
    names_bind(names, "bulk", value_scalar(laws->passive.bulk));
    names_bind(names, "dU_dJ", value_scalar(laws->passive.dU_dJ));
    names_bind(names, "p", formula(names, "-bulk * dU_dJ"));
    if (mechanics->pressure)
        names_bind(names, "p",
                   value_scalar(expr_add(setup->graph, mechanics->pressure->value.at[0],
                                         laws->pressure_offset)));
    if (mechanics->stress)
        names_bind(names, "tau", mechanics->stress->value);
    define_all(names, definitions);
    return names;
}

Value solid_viscous_stress(const Setup *setup, Expr eta)
{
    return formula(with(setup->physics, "eta", value_scalar(eta)), "F * (eta * rate(E))");
}

/* Propp et al. 2020, equations 2.6 and 2.7. */
Value solid_propp_viscous_stress(const Setup *setup, Expr delta, Expr beta)
{
    Names *names = with(setup->physics, "delta", value_scalar(delta));
    names_bind(names, "beta", value_scalar(beta));
    return formula(names, "delta * exp(beta * rate(I1)) * rate(F * transpose(F)) * cof(F)");
}

Value solid_pressure(const Setup *setup, const SolidLaws *laws)
{
    return formula(symbols_of(setup, laws), "p");
}

Value solid_kirchhoff_stress(const Setup *setup, const SolidLaws *laws)
{
    return formula(symbols_of(setup, laws), "tau_of_laws");
}

/* The augmented Lagrangian term vanishes at the exact solution. It stiffens the changes of volume
 * that a linear pressure cannot see. */
Value solid_first_piola(const Setup *setup, const SolidLaws *laws, Expr augmentation)
{
    static const char *const stresses[] = {
        [DISPLACEMENT_ONLY] = "G - p * cof(F)",
        [TAYLOR_HOOD] = "G + (if(incompressible, k, min(k, bulk)) * volume_residual - p) * cof(F)",
        [THREE_FIELD] = "tau * cof(F) / J"};
    return formula(with(symbols_of(setup, laws), "k", value_scalar(augmentation)),
                   stresses[laws->mechanics->source->formulation]);
}

void solid_add_momentum(const Setup *setup, Mechanics *mechanics, Value first_piola,
                        Value body_force)
{
    mechanics->first_piola = first_piola;
    mechanics->body_force = body_force;
    Names *names = with(setup->coordinates, "b", body_force);
    problem_term(setup->problem, (Term){mechanics->displacement, over_cells(mechanics->cells),
                                        .source = formula(names, "-b"), .flux = first_piola});
}

void solid_add_traction(const Setup *setup, Mechanics *mechanics, Traction traction)
{
    PUSH(setup->scope, mechanics->tractions, traction);
    add_surface_flux(setup, mechanics->displacement, traction.domain, traction.value,
                     traction.place);
}

/* The velocity lives at the quadrature points, so static condensation eliminates it exactly and
 * leaves the consistent mass matrix. */
void solid_add_inertia(const Setup *setup, const Mechanics *mechanics, Expr density)
{
    Names *names = with(setup->coordinates, "u", mechanics->displacement->value);
    names_bind(names, "v", mechanics->velocity->value);
    names_bind(names, "density", value_scalar(density));
    Domain body = over_cells(mechanics->cells);
    problem_term(setup->problem,
                 (Term){mechanics->velocity, body, .source = formula(names, "v - rate(u)")});
    problem_term(setup->problem, (Term){mechanics->displacement, body,
                                        .source = formula(names, "density * rate(v)")});
}

/* The minus sign makes the Jacobian symmetric. */
void solid_add_volume_constraint(const Setup *setup, const SolidLaws *laws)
{
    const Mechanics *mechanics = laws->mechanics;
    problem_term(setup->problem,
                 (Term){mechanics->pressure, over_cells(mechanics->cells),
                        .source = formula(symbols_of(setup, laws), "-volume_residual")});
}

/* If zeta varies, each of the two cells of a face adds half the term with its own. */
void solid_add_stabilisation(const Setup *setup, const Mechanics *mechanics, CellSet cells,
                             Expr zeta)
{
    Domain faces = {OVER_INTERIOR_FACES, .cells = cells,
                    .from_both_sides = !expr_node(setup->graph, zeta).uniform};
    Names *names = with(setup->coordinates, "p", mechanics->pressure->value);
    names_bind(names, "p_across", mechanics->pressure->across);
    names_bind(names, "zeta",
               value_scalar(expr_scale(setup->graph, faces.from_both_sides ? 0.5 : 1, zeta)));
    names_bind(names, "h", value_scalar(setup->problem->geometry.diameter));
    problem_term(setup->problem, (Term){mechanics->pressure, faces,
                                        .source = formula(names, "-zeta * h * (p - p_across)")});
}

void solid_add_stress_equation(const Setup *setup, const SolidLaws *laws)
{
    const Mechanics *mechanics = laws->mechanics;
    problem_term(setup->problem,
                 (Term){mechanics->stress, over_cells(mechanics->cells),
                        .source = formula(symbols_of(setup, laws), "tau - tau_of_laws")});
}
