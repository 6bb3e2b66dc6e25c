/* The boundary conditions that several physics have in common, and the null spaces that they leave.
 * Each condition that holds a field also records its supports, from which those are found. */
#ifndef CASE_BOUNDARY_BOUNDARY_H
#define CASE_BOUNDARY_BOUNDARY_H

#include "case/boundary/surface.h"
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

/* dirichlet.c */

/* Prescribes a field on a surface: its whole value, some components as in {z: 0}, or `exact`. */
void supports_add_dirichlet(const Setup *setup, Supports *supports, Surface surface,
                            DirichletCase dirichlet);
/* Keeps each node of a surface in its tangent plane. */
void supports_add_sliding(const Setup *setup, Supports *supports, Surface surface);

/* springs.c. These only record supports; the physics adds the springs' tractions. */

/* Springs along an axis, wherever their stiffness is not zero. */
void supports_add_spring(const Setup *setup, Supports *supports, Surface surface, Expr stiffness,
                         int axis);
/* Likewise along the normal, or else in the tangent plane. */
void supports_add_oblique(const Setup *setup, Supports *supports, Surface surface, Expr stiffness,
                          bool normal);

/* rigid_motion.c */

/* Rejects a body of which some piece can move rigidly, and warns of one that almost can. */
void supports_require_no_drift(const Setup *setup, const Supports *supports, Place place,
                               const char *advice);

/* mean_pressure.c */

/* In an incompressible piece whose whole surface is held along its normal, the pressure is free up
 * to a constant. This constrains its mean, and refuses boundary values that change the volume. */
void supports_constrain_mean_pressure(const Setup *setup, const Supports *supports, Field *pressure,
                                      CellSet incompressible, bool is_solid, Place place);

#endif
