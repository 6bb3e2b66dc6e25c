/* The fibre frame. */
#ifndef PHYSICS_FIBRES_FIBRES_H
#define PHYSICS_FIBRES_FIBRES_H

#include "case/setup.h"

/* Binds the names that the mesh's data and a fibre rule bring. Any section may use them. */
void fibres_bind_sources(const Setup *setup);

/* Binds the orthonormal f0, s0 and n0, which must exist in the given cells. */
void fibres_bind(const Setup *setup, CellSet cells);
/* Finds f0, and whether it differs from place to place. */
bool fibres_vary(const Setup *setup, Value *fibre);

#endif
