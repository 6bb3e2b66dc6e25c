/* What holds a vector field on its boundary, and what that leaves free. */
#ifndef CASE_SUPPORTS_H
#define CASE_SUPPORTS_H

#include "case/regions.h"

/* A node that is held along a direction: rigidly, or by a spring. */
typedef struct {
    int node;
    Point direction;
    bool rigid;
} Support;

typedef struct {
    Field *field;
    LIST(Support) supports;
    bool oblique; /* some follow the normals of the mesh */
} Supports;

/* Sets a field on a surface to a value, to some components as {z: 0}, or to `exact`. */
void supports_add_dirichlet(const Setup *setup, Supports *supports, Surface surface,
                            DirichletCase dirichlet);
/* Keeps each node of a surface in its tangent plane. */
void supports_add_sliding(const Setup *setup, Supports *supports, Surface surface);
/* Notes springs along an axis, wherever their stiffness is not zero. */
void supports_add_spring(const Setup *setup, Supports *supports, Surface surface, Expr stiffness,
                         int axis);
/* Likewise along the normal, or else across it. */
void supports_add_oblique(const Setup *setup, Supports *supports, Surface surface, Expr stiffness,
                          bool normal);

/* Rejects a body of which some piece can move rigidly. */
void supports_require_no_drift(const Setup *setup, const Supports *supports, Place place,
                               const char *advice);

/* An incompressible piece that is held normal to all of its surface has no level of pressure. This
 * gives it a mean, and refuses boundary values that would change its volume. */
void supports_constrain_mean_pressure(const Setup *setup, const Supports *supports, Field *pressure,
                                      CellSet incompressible, Place place);

#endif
