/* The surfaces that a case names, as under `at`, and the natural condition on them. */
#ifndef CASE_BOUNDARY_SURFACE_H
#define CASE_BOUNDARY_SURFACE_H

#include "case/setup.h"

typedef struct {
    FaceList faces; /* each once, seen from one of the cells that it was selected for */
    IntList nodes;
    const Input *node; /* that named it */
} Surface;

/* The part of a boundary, of a list of them, or of `all`, that touches the cells. A formula
 * selects the faces around the cells by their centres. */
Surface select_surface(const Setup *setup, const Input *input, CellSet cells);
/* Rejects a surface that has only nodes. */
Domain over_surface(const Setup *setup, Surface surface, CellSet cells);

/* A Neumann or Robin condition: adds -int flux . w dA to a field's equation, for a flux along the
 * outward normal, such as a traction. */
void add_surface_flux(const Setup *setup, Field *field, Domain domain, Value flux, Place place);

#endif
