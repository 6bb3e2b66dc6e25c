/* An observer adds columns to probes.csv, or writes a file of its own when a run ends. Each kind
 * has a file in observers/, with a struct whose first member is the Observer. */
#ifndef OUTPUT_OBSERVER_H
#define OUTPUT_OBSERVER_H

#include "fem/operator/system.h"
#include "output/column.h"
#include "output/output_case.h"
#include "output/probes.h"
#include "solve/time/stepper.h"

/* Only `attach` is needed; any other function may be NULL. */
struct Observer {
    ColumnList columns;
    Place place;       /* for a message about the names of the columns */
    bool may_be_empty; /* so that NaN in a column is no failure */
    /* Called once, when the dofs have been numbered. */
    void (*attach)(Observer *observer, System *system);
    /* Fills in one value for each column. */
    void (*evaluate)(Observer *observer, State state, double *values);

    /* The rest belongs to an observer that depends on the past. */
    /* Forgets the past. It is also called after `attach`, and must not allocate. */
    void (*reset)(Observer *observer);
    /* Takes in the solution up to the time, which is that of a row or of the end of a step. */
    void (*follow)(Observer *observer, Stepper *stepper, double time);
    /* Saves the past to a checkpoint, or restores it. */
    void (*serialise)(Observer *observer, Archive *archive);
    /* Writes its files when the run ends. */
    void (*save)(Observer *observer, Scope *scope, const char *folder);
    bool (*ends_the_run)(const Observer *observer);
};

/* Those that a case asks for under `output`, which the table in read.c lists. */
ObserverConstructor integral_observer, maximum_observer, minimum_observer, mean_observer;
ObserverConstructor lead_observer, cavity_observer, reaction_observer, wall_strain_observer;
ObserverConstructor activation_observer;

/* Those that come with the physics. The front needs a tissue, and the rest after it a circulation.
 * The beats need that to have a period, and their plots a chamber too. */
Observer *scalars_observer(const Physics *physics);
Observer *front_observer(const Physics *physics);
Observer *definitions_observer(const Physics *physics);
Observer *beats_observer(const Physics *physics);
Observer *beat_plots_observer(const Physics *physics);

/* The unit of a variable in maps.e. */
const char *activation_map_unit(const char *name);

/* Rejects an entry that needs a solid if there is none. */
const Field *observer_displacement(const Physics *physics, const Input *entry);
/* Whether the case has a tissue, and so is surely in the base units. Others may be dimensionless.
 */
bool observer_is_dimensional(const Physics *physics);
/* A column NAME.QUANTITY of no particular kind. */
Column observer_column(Scope *scope, const char *name, const char *quantity, const char *unit);
/* A rule for each shape, whose points are the nodes of the mesh. */
void observer_nodal_rules(Scope *scope, const Mesh *mesh, QuadratureRule rules[SHAPE_COUNT]);

#endif
