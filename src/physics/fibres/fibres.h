/* The material frame: the fibre f0, the sheet s0 and the sheet's normal n0. */
#ifndef PHYSICS_FIBRES_FIBRES_H
#define PHYSICS_FIBRES_FIBRES_H

#include "case/setup.h"
#include "case/steady_step.h"
#include "physics/fibres/fibres_case.h"

/* Binds the names that the mesh's data and a fibre rule bring, which any section may use. The
 * rule's names have values once the returned steps are solved. */
SteadySteps fibres_bind_sources(const Setup *setup, const FibresCase *source);

/* Binds the orthonormal f0, s0 and n0, which must exist in the given cells. The mesh's case is NULL
 * if there is none. */
void fibres_bind(const Setup *setup, const FibresCase *source, const MeshCase *mesh, CellSet cells,
                 bool are_used);
/* Finds f0, and whether it varies in space. */
bool fibres_vary(const Setup *setup, Value *fibre);

#endif
