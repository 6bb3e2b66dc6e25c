/* The terms of the circulation's equations, which form.c states. */
#ifndef PHYSICS_CIRCULATION_FORM_H
#define PHYSICS_CIRCULATION_FORM_H

#include "physics/circulation/circulation.h"

void circuit_add_equation(const Setup *setup, const Circulation *circulation,
                          const CircuitEquation *equation);
void cavity_add_volume_equation(const Setup *setup, const Circulation *circulation,
                                const CircuitEquation *equation);

void cavity_add_pressure_load(const Setup *setup, const Circulation *circulation,
                              const Chamber *chamber);

#endif
