/* A case made ready to solve, and its march to the end. */
#ifndef STUDY_SIMULATION_H
#define STUDY_SIMULATION_H

#include "study/columns.h"
#include "study/settings.h"

/* How a study departs from the case. */
typedef struct {
    int refinements, step_halvings;
    double tolerance_factor; /* of the solver's and the adaptive method's; 0 means 1 */
    bool tape;               /* for when little will be evaluated */
} Variation;

typedef struct {
    Scope *scope;
    Setup setup;
    Settings settings;
    Columns *columns;
    System *system;
    Solver *solver;   /* NULL until it is solved */
    Stepper *stepper; /* NULL until it has a consistent state */
    RealList rows;    /* of probes.csv so far */
    double started;
    bool interrupted;
    const Checkpoint *resumed; /* if it is set, the solve starts there */
    Checkpoint *kept;          /* if it is set, it follows the steps that end by the time below */
    double keep_until;
} Simulation;

/* Rejects whatever is wrong with the case, before anything is solved or written. */
Simulation *simulation_new(Scope *scope, const Node *root, Variation variation);

/* Writes results as it goes, unless the folder is NULL. They stay readable after a failure. */
void simulation_solve(Simulation *simulation, const char *folder);

State simulation_state(Simulation *simulation);
const double *simulation_last_row(const Simulation *simulation);

#endif
