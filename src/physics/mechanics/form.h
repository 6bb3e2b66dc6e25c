/* The terms of the solid's weak form, which form.c states. */
#ifndef PHYSICS_MECHANICS_FORM_H
#define PHYSICS_MECHANICS_FORM_H

#include "physics/mechanics/mechanics.h"

/* The laws of the solid, as formulas in its fields. */
typedef struct {
    const Mechanics *mechanics;
    Response passive;
    Value active_stress, prestress; /* second Piola */
    Value viscous_stress;           /* first Piola */
    Expr pressure_offset;           /* p is its field plus this: see pressure.c */
} SolidLaws;

Value solid_viscous_stress(const Setup *setup, Expr eta);
Value solid_propp_viscous_stress(const Setup *setup, Expr delta, Expr beta);

/* p, whether or not it has a field. */
Value solid_pressure(const Setup *setup, const SolidLaws *laws);
/* What the laws give for tau, whether or not that is a field. */
Value solid_kirchhoff_stress(const Setup *setup, const SolidLaws *laws);
/* P. Only Taylor-Hood elements use the augmentation. */
Value solid_first_piola(const Setup *setup, const SolidLaws *laws, Expr augmentation);

void solid_add_momentum(const Setup *setup, Mechanics *mechanics, Value first_piola,
                        Value body_force);
void solid_add_traction(const Setup *setup, Mechanics *mechanics, Traction traction);
void solid_add_inertia(const Setup *setup, const Mechanics *mechanics, Expr density);
void solid_add_volume_constraint(const Setup *setup, const SolidLaws *laws);
void solid_add_stabilisation(const Setup *setup, const Mechanics *mechanics, CellSet cells,
                             Expr zeta);
void solid_add_stress_equation(const Setup *setup, const SolidLaws *laws);

#endif
