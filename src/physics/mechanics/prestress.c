/* The mesh is the loaded shape, so u = 0 must solve the solid's equations at time 0. There F = I,
 * and the first Piola, second Piola and Kirchhoff stresses are one tensor. So S0 must be symmetric,
 * and balance the loads on the mesh as it stands. Many tensors do. The one chosen is the Kirchhoff
 * stress tau = sym(P F^T) that the material would have at an auxiliary displacement w:
 *
 *   (tau(w), Grad z) = (b, z) + (T0(w), z) on the boundary,  for every test function z
 *   w = 0 on the Dirichlet boundary
 *   S0 = tau(w) - tau(0)
 *
 * The pressure and the stress keep their own equations. tau(0) is what the solid carries anyway at
 * the start, such as a resting tension. T0(w) is the traction at time 0 with F = I: a pressure does
 * not follow w, but a spring is stretched by it. The run therefore adds T0(w) - T0(0) to its own
 * traction, and u = 0 then solves the discrete equations exactly.
 *
 * Compare Froehlich 2022, 5.3.4, whose balance is on the displaced mesh, and so holds only nearly
 * at u = 0. */
#include "physics/mechanics/prestress.h"

#include "case/boundary/surface.h"
#include "case/regions.h"

/* T0(w): the time, and every derivative of the displacement in space and time, become zero. */
static Value undeformed_traction(const Setup *setup, const Field *displacement, Value traction,
                                 Value w)
{
    ExprMap map = {0};
    PUSH(setup->scope, map, (ExprPair){setup->problem->time, EXPR_ZERO});
    for (int component = 0; component < displacement->components; component++)
        for (int order = 0; order < 2; order++)
            for (int derivative = 0; derivative < JET_SIZE; derivative++) {
                Expr symbol = displacement->jets[0][component][order][derivative];
                bool is_value = order == 0 && derivative == 0;
                if (symbol != EXPR_ZERO)
                    PUSH(setup->scope, map,
                         (ExprPair){symbol, is_value ? w.at[component] : EXPR_ZERO});
            }
    expr_substitute(setup->graph, traction.at, COUNT(traction.at), map);
    return traction;
}

/* tau(w). Under plane strain a stress field lacks the entry across the plane, which then comes from
 * the laws. */
static Value loaded_stress(const Setup *setup, const Mechanics *mechanics)
{
    Value tau = formula(with(setup->physics, "P", mechanics->first_piola), "sym(P * transpose(F))");
    const Field *field = mechanics->stress;
    if (!field)
        return tau;
    for (int i = 0; i < COUNT(tau.at); i++)
        if (field->value.at[i] == EXPR_ZERO)
            tau.at[i] = field->exact->at[i];
    return tau;
}

/* tau(0), with the pressure at its initial value and the other fields at rest. */
static Value starting_stress(const Setup *setup, const Mechanics *mechanics)
{
    Value tau = mechanics->stress ? *mechanics->stress->exact : loaded_stress(setup, mechanics);
    const Field *pressure = mechanics->pressure;
    if (pressure) {
        ExprPair initial = {pressure->value.at[0], pressure->initial.at[0]};
        expr_substitute(setup->graph, tau.at, COUNT(tau.at), VIEW(ExprMap, &initial, 1));
    }
    problem_at_rest(setup->problem, tau.at, COUNT(tau.at));
    return tau;
}

static void remove_equation(Problem *problem, const Field *field)
{
    int kept = 0;
    EACH (term, problem->terms)
        if (term->field != field)
            problem->terms.items[kept++] = *term;
    problem->terms.count = kept;
}

/* The static problem's displacement serves as w. */
static void pose_balance(const Setup *setup, const Mechanics *mechanics, Problem *statics)
{
    Field *w = mechanics->displacement;
    remove_equation(statics, subproblem_field(statics, w));
    Names *names = with(setup->coordinates, "b", mechanics->body_force);
    subproblem_term(setup->problem, statics,
                    (Term){w, over_cells(mechanics->cells), .source = formula(names, "-b"),
                           .flux = loaded_stress(setup, mechanics)});
    EACH (traction, mechanics->tractions) {
        names_bind(names, "T0", undeformed_traction(setup, w, traction->value, w->value));
        subproblem_term(
            setup->problem, statics,
            (Term){w, traction->domain, .source = formula(names, "-T0"), .place = traction->place});
    }
    EACH (dirichlet, statics->dirichlet)
        dirichlet->value = EXPR_ZERO;
}

/* Each entry of S0 is a pointwise field, with the degree that gives it the quadrature points of the
 * run's solid. */
void prestress_pose(const Setup *setup, const Mechanics *mechanics, Problem *statics,
                    const Field **entries)
{
    pose_balance(setup, mechanics, statics);
    Value loaded = loaded_stress(setup, mechanics), starting = starting_stress(setup, mechanics);
    for (int i = 0; i < tensor_entry_count(statics->mesh->dimension); i++) {
        Field *entry = problem_field(statics, (Field){.name = "prestress",
                                                      .kind = FIELD_POINTWISE,
                                                      .degree = problem_degree(setup->problem),
                                                      .cells = mechanics->cells,
                                                      .typical = 1});
        Names *names = with(setup->coordinates, "S0", entry->value);
        names_bind(names, "tau_w", value_scalar(loaded.at[tensor_entry(i)]));
        names_bind(names, "tau_0", value_scalar(starting.at[tensor_entry(i)]));
        subproblem_term(setup->problem, statics,
                        (Term){entry, over_cells(mechanics->cells),
                               .source = formula(names, "S0 - (tau_w - tau_0)")});
        entries[i] = entry;
    }
}

void prestress_stretch_springs(const Setup *setup, const Mechanics *mechanics, Value w)
{
    Field *u = mechanics->displacement;
    Value zero = {.type = VECTOR};
    EACH (traction, mechanics->tractions) {
        Names *names = names_child(setup->coordinates);
        names_bind(names, "T0_w", undeformed_traction(setup, u, traction->value, w));
        names_bind(names, "T0_0", undeformed_traction(setup, u, traction->value, zero));
        add_surface_flux(setup, u, traction->domain, formula(names, "T0_w - T0_0"),
                         traction->place);
    }
}
