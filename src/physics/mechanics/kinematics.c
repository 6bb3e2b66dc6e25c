#include "physics/mechanics/kinematics.h"

static const char *const kinematics[] = {"C = transpose(F) * F",
                                         "E = (C - I) / 2",
                                         "J = det(F)",
                                         "I1 = tr(C)",
                                         "I2 = (I1^2 - inner(C, C)) / 2",
                                         "I4f = dot(F * f0, F * f0)",
                                         "I4s = dot(F * s0, F * s0)",
                                         "I4n = dot(F * n0, F * n0)",
                                         "I8fs = dot(F * f0, F * s0)",
                                         "stretch = sqrt(I4f)",
                                         NULL};

void kinematics_bind(Names *names, Value deformation_gradient)
{
    names_bind(names, "F", deformation_gradient);
    define_all(names, kinematics);
}

/* Scaling the invariants takes far fewer operations than computing them from the scaled F. */
Names *kinematics_isochoric(Names *names)
{
    static const char *const quadratic[] = {"C", "I1", "I4f", "I4s", "I4n", "I8fs"};
    Names *isochoric = names_child(names);
    Names *scaled = with(names, "scale", formula(names, "J^(-2/3)"));
    kinematics_bind(isochoric, formula(scaled, "sqrt(scale) * F"));
    names_bind(isochoric, "J", value_scalar(EXPR_ONE));
    for (int i = 0; i < COUNT(quadratic); i++)
        names_bind(
            isochoric, quadratic[i],
            formula(with(scaled, "measure", formula(names, quadratic[i])), "scale * measure"));
    return isochoric;
}
