/* The bidomain equations in the reference shape, for the transmembrane potential phi and the
 * extracellular potential phi_e:
 *
 *   d(v phi)/dt = Div(Di Grad(phi + phi_e)) - v (I_ion - I_stim) + j_i     in the tissue
 *             0 = Div(Di Grad(phi + phi_e) + De Grad phi_e) + j_i + j_e    in the tissue
 *             0 = Div(Db Grad phi_e) + j_e                                 in the bath
 *
 * The first balances the intracellular current, and the others the total current. I_stim crosses
 * the membrane, while j_i and j_e come from outside into the cells and into the space around them.
 * The factor v is 1, or J in the conservative form. No current crosses the boundary, except where
 * j_i or j_e is given on it. For all test functions psi:
 *
 *   int_tissue (d(v phi)/dt + v (I_ion - I_stim)) psi + Di Grad(phi + phi_e) . Grad psi
 *       = int j_i psi
 *   int_tissue (Di Grad(phi + phi_e) + De Grad phi_e) . Grad psi
 *       + int_bath Db Grad phi_e . Grad psi = int (j_i + j_e) psi
 *
 * The monodomain equation is the first with phi_e = 0. */
#include "physics/electrics/form.h"

void tissue_form(const Setup *setup, const TissueForm *form)
{
    Names *names = names_child(setup->coordinates);
    names_bind(names, "phi", form->phi->value);
    names_bind(names, "phi_e", form->phi_e ? form->phi_e->value : value_scalar(EXPR_ZERO));
    names_bind(names, "Di", form->Di);
    names_bind(names, "De", form->De);
    names_bind(names, "volume", form->volume);
    names_bind(names, "ionic_current", value_scalar(form->ionic_current));
    names_bind(names, "nodal_ionic_current", value_scalar(form->nodal_ionic_current));
    names_bind(names, "stimuli", value_scalar(form->stimuli));
    Domain tissue = over_cells(form->phi->cells);

    problem_term(setup->problem,
                 (Term){form->phi, tissue,
                        .source = formula(names, "volume * (ionic_current - stimuli)"),
                        .flux = formula(names, "Di * grad(phi + phi_e)")});
    /* What is interpolated from the nodes has the same mass matrix as the rate of phi. */
    problem_term(
        setup->problem,
        (Term){form->phi, tissue,
               .source = formula(names, "rate(volume * phi) + volume * nodal_ionic_current"),
               .lumped = form->lumped});
    if (form->phi_e)
        problem_term(setup->problem,
                     (Term){form->phi_e, tissue,
                            .flux = formula(names, "Di * grad(phi + phi_e) + De * grad(phi_e)")});
}

/* J and C are those of the identity wherever the bath is no part of the solid. */
void bath_form(const Setup *setup, Field *phi_e, CellSet cells, Expr Db, bool deforms)
{
    Names *names = with(setup->physics, "Db", value_scalar(Db));
    const char *flux = deforms ? "Db * J * inv(C) * grad(phi_e)" : "Db * grad(phi_e)";
    problem_term(setup->problem, (Term){phi_e, over_cells(cells), .flux = formula(names, flux)});
}

void inflow_form(const Setup *setup, Field *field, Domain domain, Expr inflow, Place place)
{
    Names *names = with(setup->coordinates, "j", value_scalar(inflow));
    problem_term(setup->problem,
                 (Term){field, domain, .source = formula(names, "-j"), .place = place});
}
