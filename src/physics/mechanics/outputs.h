/* What the solid reports beside its fields. */
#ifndef PHYSICS_MECHANICS_OUTPUTS_H
#define PHYSICS_MECHANICS_OUTPUTS_H

#include "physics/mechanics/form.h"

/* Also binds each of them, and the strain `energy`, for the formulas of the case. */
void solid_add_outputs(const Setup *setup, const SolidLaws *laws);

#endif
