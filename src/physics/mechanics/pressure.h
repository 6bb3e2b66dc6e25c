/* The pressure of the mixed formulations: its value at rest, and the defaults of the two terms that
 * stabilise it. These enter the equations, so each is a formula at the point where it acts. */
#ifndef PHYSICS_MECHANICS_PRESSURE_H
#define PHYSICS_MECHANICS_PRESSURE_H

#include "physics/mechanics/form.h"

/* Sets the initial value of the field, and the offset of the laws. */
void pressure_start(const Setup *setup, SolidLaws *laws);

/* zeta in the cells of one law, for three-field. */
Expr pressure_stabilisation(const Setup *setup, const Mechanics *mechanics, const Law *law);
/* Zero, except for taylor-hood. */
Expr pressure_augmentation(const Setup *setup, const SolidLaws *laws);

#endif
