/* The fibre frame. */
#ifndef PHYSICS_FIBRES_H
#define PHYSICS_FIBRES_H

#include "physics/setup.h"

/* Binds the orthonormal f0, s0 and n0, which must exist in the given cells. */
void fibres_bind(const Setup *setup, CellSet cells);

#endif
