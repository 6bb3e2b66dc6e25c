/* An electrode of measure A has the potential U, and passes the current I into the body with the
 * density j. What drives it decides two equations:
 *
 *   current density   j = drive   I = int j   U = the mean of phi_e
 *   current           j = I / A   I = drive
 *   potential         j = I / A   U = drive
 *   capacitor         j = I / A   U + R I = s V while the switch s is 1 or -1, and I = 0 otherwise
 *
 * In the last three the electrode is a perfect conductor. There phi_e = U is imposed by sharing one
 * dof, whose equation is the balance of current of all those nodes. So only the sum of j matters.
 *
 * A capacitor C has its other plate at ground, and the voltage V = V0 - q / C, with dq/dt = s I.
 * Its state is the charge q drawn, so that no state before the shock depends on V0.
 *
 * The charge Q and the energy W delivered obey dQ/dt = I and dW/dt = int j phi_e.
 *
 * Each equation is integrated over the electrode, so a scalar that equals an integral is over A. */
#include "physics/electrics/electrode_form.h"

typedef struct {
    const Setup *setup;
    const ElectrodeForm *form;
    Names *names;
} Equations;

/* Adds `residual = 0` as the equation of a scalar. */
static void equation(const Equations *equations, Field *scalar, const char *residual)
{
    const ElectrodeForm *form = equations->form;
    problem_term(equations->setup->problem,
                 (Term){scalar, form->domain, .source = formula(equations->names, residual),
                        .place = form->place});
}

static void capacitor_equations(const Equations *equations)
{
    const CapacitorForm *capacitor = &equations->form->capacitor;
    Names *names = equations->names;
    names_bind(names, "s", value_scalar(equations->form->drive));
    names_bind(names, "V", capacitor->voltage->value);
    names_bind(names, "q", capacitor->drawn->value);
    names_bind(names, "C", value_scalar(capacitor->capacitance));
    names_bind(names, "V0", value_scalar(capacitor->initial_voltage));
    names_bind(names, "R", value_scalar(capacitor->resistance));
    names_bind(names, "scale", value_scalar(capacitor->open_scale));

    equation(equations, capacitor->voltage, "V - V0 + q / C");
    equation(equations, capacitor->drawn, "rate(q) - s * I");
    equation(equations, equations->form->current, "if(s, U + R * I - s * V, scale * I)");
}

static void meter_equations(const Equations *equations)
{
    const ElectrodeForm *form = equations->form;
    names_bind(equations->names, "Q", form->charge->value);
    names_bind(equations->names, "W", form->energy->value);

    equation(equations, form->charge, "rate(Q) - I");
    equation(equations, form->energy, "rate(W) / A - j * phi_e");
}

Expr electrode_form(const Setup *setup, const ElectrodeForm *form)
{
    Names *names = names_child(setup->coordinates);
    names_bind(names, "phi_e", form->phi_e->value);
    names_bind(names, "drive", value_scalar(form->drive));
    names_bind(names, "A", value_scalar(form->measure));
    names_bind(names, "U", form->potential->value);
    names_bind(names, "I", form->current->value);
    Equations equations = {setup, form, names};

    switch (form->kind) {
    case DRIVE_CURRENT_DENSITY:
        names_bind(names, "j", formula(names, "drive"));
        equation(&equations, form->potential, "U - phi_e");
        equation(&equations, form->current, "I / A - j");
        break;
    case DRIVE_CURRENT: /* with I = drive put into j, which then uses no unknown */
        names_bind(names, "j", formula(names, "drive / A"));
        equation(&equations, form->current, "I / A - j");
        break;
    case DRIVE_POTENTIAL:
        names_bind(names, "j", formula(names, "I / A"));
        equation(&equations, form->current, "U - drive");
        break;
    case DRIVE_CAPACITOR:
        names_bind(names, "j", formula(names, "I / A"));
        capacitor_equations(&equations);
        break;
    }
    if (form->charge)
        meter_equations(&equations);
    return formula(names, "j").at[0];
}
