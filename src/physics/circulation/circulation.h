/* The circulation: scalar unknowns of the one system, with equations that the case or a model
 * gives. A chamber has a volume and a pressure, and one equation that relates them: a law of its
 * own, or the wall of a cavity. The equations are in form.c. */
#ifndef PHYSICS_CIRCULATION_CIRCULATION_H
#define PHYSICS_CIRCULATION_CIRCULATION_H

#include "fem/evaluate/steady_state.h"
#include "physics/circulation/cavity.h"
#include "physics/mechanics/mechanics.h"

typedef struct {
    const char *name;
    const CircuitChamberCase *source;
    Field *volume, *pressure;
    Cavity *cavity;    /* NULL if it has a law */
    FieldList centres; /* of the cavity's openings */
    CavitySize start;  /* of the cavity, in the shape in which the solid starts */
} Chamber;

typedef struct {
    Field *field;
    Place place;
    bool differential; /* some equation uses its rate */
} CircuitUnknown;

typedef struct {
    Expr residual;
    Expr initial_residual; /* at the initial values, with no rates */
    Place place;
    const Chamber *wall_of; /* if this stands for a cavity's wall, and has no residual */
    Field *unknown;         /* the one that it is matched with, and whose row it takes */
} CircuitEquation;

typedef struct Circulation {
    const CirculationCase *source;
    Mechanics *mechanics; /* NULL if the case has no solid */
    Names *names;         /* what the circuit's formulas see */
    const Block *block;
    Domain point; /* a single one of weight 1, over which a scalar equation is integrated */
    LIST(Chamber) chambers;
    LIST(CircuitUnknown) unknowns; /* first the volume and the pressure of each chamber */
    LIST(CircuitEquation) equations;
    LIST(Output) definitions;    /* those that vary with the unknowns */
    double period;               /* 0 if there are no beats */
    double periodic;             /* the change in a beat below which the run ends; 0 if none does */
    Place place, periodic_place; /* of the keys `circulation` and `periodic` */
} Circulation;

/* NULL if the source is. */
Circulation *circulation_declare(const Setup *setup, const CirculationCase *source,
                                 Mechanics *mechanics);
/* Puts each cavity's pressure on its wall. */
void circulation_add_loads(const Setup *setup, Circulation *circulation);
/* Once the initial values are known. */
void circulation_add_terms(const Setup *setup, Circulation *circulation);
/* Starts the cavities from the solid's preloaded shape, once that has been solved for. */
void circulation_take_preload(const Setup *setup, Circulation *circulation, SteadyState solid);

#endif
