/* From a case to the statement of its problem. This and physics.c list every physics. */
#ifndef PHYSICS_PHYSICS_H
#define PHYSICS_PHYSICS_H

#include "case/setup.h"
#include "case/steady_step.h"

/* The sections of a case that decide its equations. One that the case leaves out is NULL. */
typedef struct {
    CommonCase common;

    const struct MeshCase *mesh;
    const struct FibresCase *fibres; /* never NULL */
    bool has_probes;                 /* they need a mesh; the reader of the whole case sets this */

    const struct ElectricsCase *electrics;
    const struct MechanicsCase *mechanics;
    const struct CirculationCase *circulation;
    const struct EquationsCase *equations;
    const struct StokesCase *stokes;
} PhysicsCase;

/* Adds the rows of all those sections to a table of keys. */
void physics_add_keys(Scope *scope, KeyList *keys);

PhysicsCase physics_read(Scope *scope, const YamlNode *root);
/* Only what makes the mesh, which the case must have. */
const struct MeshCase *physics_read_mesh(Scope *scope, const YamlNode *root);

typedef struct Physics {
    const PhysicsCase *source;
    Setup setup;
    const Mesh *mesh;        /* the case's own, before any field raises its degree or refines it */
    SteadySteps fibre_steps; /* each frees its problem once it is solved */

    struct Electrics *electrics; /* each is NULL if the case has no such section */
    struct Mechanics *mechanics;
    struct Circulation *circulation;
    struct Equations *equations;
    struct Stokes *stokes;
    SteadySteps preload_steps;
} Physics;

/* Neither of these solves anything. The first makes the mesh and poses the fibre steps. Once those
 * are solved, since a region may depend on them, the second states the problem and poses the
 * preload steps. */
Physics *physics_new(Scope *scope, const PhysicsCase *source, ParameterValues values,
                     int refinements);
void physics_build(Physics *physics);
/* Then this moves the fine fields to their own mesh, if the case has two. */
void physics_refine(Physics *physics);

/* Rejects values of the parameters that the built problem cannot take, where no Requirement can say
 * so. Call it after the build, and after each change of a free parameter. */
void physics_check_values(const Physics *physics);

#endif
