/* Starts tissue from the state that one of its cells reaches when it is paced alone. This poses the
 * lone cell's case and uses its result; simulation/pacing.c runs it. */
#ifndef PHYSICS_ELECTRICS_PACING_H
#define PHYSICS_ELECTRICS_PACING_H

#include "physics/electrics/membrane.h"
#include "physics/physics.h"

typedef struct {
    /* The cell model, the currents that act in all its region, and a periodic stimulus. */
    PhysicsCase lone_cell;
    double period, end;
    CellSet cells;    /* the cell model's region */
    FieldList states; /* of the tissue; the lone cell has fields of the same names */
    Place place;
} Pacing;

/* For a cell model that has `pace`. It fixes the parameters that the lone cell depends on. */
Pacing pacing_new(Scope *scope, const Setup *setup, const Membrane *membrane,
                  const MembraneModel *cell_model);

/* Takes the value of each of the states before and after the last beat. Sets the initial values
 * that the case does not give, and notes how far the cell is from a periodic state. */
void pacing_apply(const Setup *setup, const Pacing *pacing, const double *before,
                  const double *after);

#endif
