/* The circulation: scalar unknowns of the one system, with equations that the case or a model
 * gives. A chamber has a volume and a pressure, and one equation that ties them: a law of its own,
 * or the wall of a cavity. */
#ifndef PHYSICS_CIRCULATION_CIRCULATION_H
#define PHYSICS_CIRCULATION_CIRCULATION_H

#include "physics/circulation/cavity.h"
#include "physics/mechanics/mechanics.h"

typedef struct {
    const char *name;
    const YamlNode *node;
    Field *volume, *pressure;
    Cavity *cavity; /* NULL if it has a law */
    Field *apex;    /* NULL unless the cavity's moves */
} Chamber;

typedef struct {
    Field *field;
    Place place;
    bool differential;
} CircuitUnknown;

typedef struct {
    Expr residual;
    Place place;
    const Chamber *walled; /* if this stands for its wall, and has no residual */
    Field *decides;        /* whose row it takes */
} CircuitEquation;

typedef struct Circulation Circulation;
struct Circulation {
    const YamlNode *section;
    const YamlNode *circuit; /* the section, or the file of its model */
    Names *names;
    Domain once;
    LIST(Chamber) chambers;
    LIST(CircuitUnknown) unknowns; /* first the volume and the pressure of each chamber */
    LIST(CircuitEquation) equations;
    LIST(Output) definitions; /* those that vary with the unknowns */
    ExprMap switches;         /* from a test to what stands for it */
    double period;            /* 0 if there are no beats */
    double periodic;          /* the change in a beat below which the run ends; 0 if it does not */
    Place place, periodic_place; /* of the keys `circulation` and `periodic` */
};

/* NULL if the case has no such section. */
Circulation *circulation_declare(const Setup *setup);
/* Puts each cavity's pressure on its wall. */
void circulation_add_loads(const Setup *setup, Circulation *circulation);
/* Once the initial values are known, and the shape in which the solid starts. */
void circulation_add_terms(const Setup *setup, Circulation *circulation,
                           const Mechanics *mechanics);

/* The parts of that. The first rejects a circuit whose equations cannot decide its unknowns. It
 * pairs them, and marks the differential unknowns and those of high index. */
void circuit_analyse(const Setup *setup, const Circulation *circulation, bool walls_resist_motion);
void circuit_add_walls(const Setup *setup, const Circulation *circulation,
                       const Mechanics *mechanics);
void circuit_add_events(const Setup *setup, const Circulation *circulation);
/* The formula with each test of the unknowns held by a switch, which a trigger throws. */
Expr circuit_with_switches(const Setup *setup, Circulation *circulation, Expr expr, Place place);

/* Rejects what varies in space, and notes what varies in time. */
Expr circuit_formula(const Setup *setup, const Circulation *circulation, Value value, Place place);
/* Adds the residual to a scalar's equation. As the load rises, its value at the start falls away.
 */
void circuit_add_term(const Setup *setup, const Circulation *circulation, Field *field,
                      Expr residual, Expr at_start);

#endif
