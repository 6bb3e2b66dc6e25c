/* The parts of circulation_add_terms. */
#ifndef PHYSICS_CIRCULATION_CIRCUIT_H
#define PHYSICS_CIRCULATION_CIRCUIT_H

#include "physics/circulation/circulation.h"

/* The symbol of a scalar unknown, for order 0, or of its rate. */
static inline Expr scalar_symbol(const Field *field, int order)
{
    return field->jets[0][0][order][0];
}

/* Checks a formula of the circuit: it must be a number that does not vary in space. */
Expr circuit_formula(const Setup *setup, const Circulation *circulation, Value value, Place place);

/* Rejects a circuit whose equations cannot decide its unknowns. Matches each equation with an
 * unknown, and marks the differential unknowns and those of high index. */
void circuit_analyse(const Setup *setup, const Circulation *circulation);

/* Gives each cavity its initial values, and adds the equation of its wall. */
void circuit_add_walls(const Setup *setup, const Circulation *circulation);

void circuit_add_events(const Setup *setup, const Circulation *circulation);

#endif
