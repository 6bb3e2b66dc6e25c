/* The equations of the prestress S0, which prestress.c states. */
#ifndef PHYSICS_MECHANICS_PRESTRESS_H
#define PHYSICS_MECHANICS_PRESTRESS_H

#include "physics/mechanics/mechanics.h"

/* Turns the solid's static problem into that of w and S0. Gives the field of each entry of S0, in
 * the order of tensor_entry. */
void prestress_pose(const Setup *setup, const Mechanics *mechanics, Problem *statics,
                    const Field **entries);

/* Adds to the run's problem the force that the springs had at the displacement w. */
void prestress_stretch_springs(const Setup *setup, const Mechanics *mechanics, Value w);

#endif
