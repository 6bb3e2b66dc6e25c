#include "physics/mechanics/outputs.h"

static void report(const Setup *setup, const Mechanics *mechanics, const char *name, Value value)
{
    names_bind(setup->physics, name, value);
    setup_output(setup, name, value, mechanics->cells, mechanics->displacement->degree);
}

/* Plane strain leaves a stress across the plane. The field has no such component, so that one is
 * reported from the laws. */
static Value complete_stress_field(const Setup *setup, const Field *field, Value of_laws)
{
    Value stress = field->value;
    for (int i = 0; i < COUNT(stress.at); i++)
        if (stress.at[i] == EXPR_ZERO)
            stress.at[i] = of_laws.at[i];
    EACH (output, setup->problem->outputs)
        if (output->field == field)
            output->value = stress;
    return stress;
}

/* A mixed method constrains J only on average, so the leading term of U is taken from the pressure.
 */
static Value strain_energy(const Setup *setup, const SolidLaws *laws)
{
    Names *names = with(setup->coordinates, "W", value_scalar(laws->passive.energy));
    names_bind(names, "U", value_scalar(laws->passive.U));
    names_bind(names, "bulk", value_scalar(laws->passive.bulk));
    if (!laws->mechanics->pressure)
        return formula(names, "W + bulk * U");
    names_bind(names, "p", solid_pressure(setup, laws));
    names_bind(names, "dU_dJ", value_scalar(laws->passive.dU_dJ));
    names_bind(names, "incompressible", value_scalar(laws->passive.incompressible));
    return formula(names, "W + if(incompressible, 0, bulk * (U - dU_dJ^2 / 2) + p^2 / (2 * bulk))");
}

void solid_add_outputs(const Setup *setup, const SolidLaws *laws)
{
    const Mechanics *mechanics = laws->mechanics;
    if (!mechanics->pressure)
        report(setup, mechanics, "pressure", solid_pressure(setup, laws));
    Value stress = solid_kirchhoff_stress(setup, laws);
    if (mechanics->stress)
        stress = complete_stress_field(setup, mechanics->stress, stress);
    else
        report(setup, mechanics, "stress", stress);
    Names *names = with(setup->physics, "tau", stress);
    report(setup, mechanics, "J", formula(names, "J"));
    report(setup, mechanics, "fibre_stretch", formula(names, "stretch"));
    report(setup, mechanics, "fibre_stress",
           formula(names, "dot(F * f0, tau * (F * f0)) / (J * I4f)"));
    names_bind(setup->physics, "energy", strain_energy(setup, laws));
}
