/* Slow incompressible flow. This is the smallest physics, and the one to copy for a new one:
 *
 *     keys.c    the keys of its section of a case
 *     read.c    from those keys to a StokesCase
 *     stokes.c  its fields, its coefficients and its boundary conditions
 *     form.c    its weak form
 *
 * physics/read.c and physics/physics.c call what is declared here, in this order. */
#ifndef PHYSICS_STOKES_STOKES_H
#define PHYSICS_STOKES_STOKES_H

#include "case/setup.h"

/* It has a velocity, a traction or both. */
typedef struct {
    const Input *at;
    DirichletCase velocity;
    const Input *traction;
} StokesBoundaryCase;

typedef struct StokesCase {
    const Input *section;
    const Input *in, *viscosity, *body_force;
    LIST(StokesBoundaryCase) boundaries;
} StokesCase;

typedef struct Stokes {
    const StokesCase *source;
    Field *velocity, *pressure;
} Stokes;

extern const Key stokes_keys[];

/* Both return NULL if the case has no such section. */
const StokesCase *stokes_read(Scope *scope, const YamlNode *section);
Stokes *stokes_declare(const Setup *setup, const StokesCase *source);

/* Comes after every physics has declared its fields, since a coefficient may use any of them. */
void stokes_add_terms(const Setup *setup, const Stokes *stokes);

#endif
