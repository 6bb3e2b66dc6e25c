/* A case made ready to solve, and its march to the end. */
#ifndef SIMULATION_SIMULATION_H
#define SIMULATION_SIMULATION_H

#include "output/probe_table.h"
#include "physics/physics.h"
#include "simulation/settings.h"

/* How a study departs from the case. */
typedef struct {
    int refinements, step_halvings;
    double tolerance_factor; /* of the solver's and the adaptive method's; 0 means 1 */
    bool tape;               /* for when little will be evaluated */
    bool undivided;          /* so that every rank has all of y */
    bool resumes;            /* so that `start_from` is not read */
} Variation;

/* Says when something is next to be written: at multiples of an interval, and at the end. */
typedef struct {
    double interval;
    bool waits_for_step; /* it takes the first end of a step from each multiple on */
    long count;
    double last; /* -1 at first */
} Clock;

/* What writes the files of a run. */
typedef struct Recorder Recorder;
struct Recorder {
    const char *folder;
    void (*row)(Recorder *recorder, const double *row);
    void (*step)(Recorder *recorder, const StepRecord *record);
    void (*fields)(Recorder *recorder, double time, State state); /* may be NULL */
    /* Whenever the run could be saved; `last` if it goes no further. */
    void (*checkpoint)(Recorder *recorder, bool last);
};

typedef struct {
    Scope *scope;
    Physics *physics;
    Setup setup; /* TRANSITIONAL: use physics->setup */
    Settings settings;
    ProbeTable *probes;
    System *system;
    Solver *solver;   /* NULL until it is solved */
    Stepper *stepper; /* NULL until it has a consistent state */
    RealList rows;    /* of probes.csv so far */
    Clock row_clock, snapshot_clock;
    double *start; /* the initial values, until the stepper takes them over */
    double started;
    bool interrupted;
    const Checkpoint *resumed; /* if it is set, the solve starts there */
    Checkpoint *kept;          /* if it is set, it follows the steps that end by the time below */
    double keep_until;
} Simulation;

/* Rejects whatever is wrong with the case, before anything is solved or written. */
Simulation *simulation_new(Scope *scope, const YamlNode *root, Variation variation);

/* The recorder may be NULL. After a failure it is given the last state that was accepted. */
void simulation_solve(Simulation *simulation, Recorder *recorder);
/* All that `resumed` needs. */
void simulation_save(Simulation *simulation, Archive *archive);

State simulation_state(Simulation *simulation);
const double *simulation_last_row(const Simulation *simulation);

#endif
