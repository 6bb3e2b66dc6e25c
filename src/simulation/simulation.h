/* A case made ready to solve, which can be advanced in time and run again. Every command that
 * solves stands on it. */
#ifndef SIMULATION_SIMULATION_H
#define SIMULATION_SIMULATION_H

#include "fem/evaluate/balances.h"
#include "fem/evaluate/requirements.h"
#include "output/probe_table.h"
#include "simulation/case.h"
#include "simulation/schedule.h"

/* How a study departs from the case. */
typedef struct {
    ParameterValues values;   /* in place of the case's; they are copied */
    const Settings *settings; /* in place of the case's, unless it is NULL */
    int refinements, step_halvings;
    double tolerance_factor; /* of the solver's and the adaptive method's; 0 means 1 */
    bool tape;               /* for when little will be evaluated */
    bool
        exposed; /* the caller uses F and J itself, so every rank has all of y, and J is unscaled */
    bool resumes; /* so that `start_from` is not read */
} Variation;

/* What follows a run, as to write its files. Any of the functions may be NULL. */
typedef struct Recorder Recorder;
struct Recorder {
    void (*step)(Recorder *recorder, const StepRecord *record);
    void (*row)(Recorder *recorder, const double *row);
    void (*fields)(Recorder *recorder, double time, State state);
    /* Whenever the run could be saved; `last` if it goes no further. */
    void (*checkpoint)(Recorder *recorder, bool last);
    /* After the last row, even if the run has failed. */
    void (*finish)(Recorder *recorder);
};

typedef struct {
    /* What is built once. */
    Scope *scope;
    const Case *source;
    Variation variation; /* with the present values of the parameters */
    Physics *physics;
    ProbeTable *probes;
    System *system;

    /* One run. simulation_reset makes all of this afresh. */
    Scope *run_scope;
    double started; /* on the clock */
    Settings settings;
    bool settings_vary;        /* a free parameter acts on more of them than the end time */
    double *start;             /* the initial values, until the stepper takes them over */
    const Checkpoint *resumed; /* if the caller sets it, the run starts there */
    Recorder *recorder;
    Solver *solver;   /* NULL until the run starts */
    Stepper *stepper; /* NULL until it has a consistent state */
    double time;      /* that has been asked for; the stepper may be up to a step ahead */
    double recorded;  /* up to which the rows and fields are complete; -1 at first */
    RealList rows;    /* of probes.csv so far */
    Schedule row_schedule, field_schedule;
    BalanceMonitor *balances;
    RequirementMonitor *monitor;
    bool interrupted;
    double latest_step;   /* its length */
    double stability_due; /* the count of Newton's iterations at which it is tested next */
} Simulation;

/* Builds the problem, and initialises it. Rejects whatever is wrong with the case, before any step
 * is taken or anything is written. */
Simulation *simulation_new(Scope *scope, const Case *source, Variation variation);

/* Changes a parameter that the variation left free. Rejects one that the build has fixed. The value
 * holds from the next simulation_reset. */
void simulation_set_parameter(Simulation *simulation, const char *name, double value);

/* Goes back to before the start, without a new build. Checks the present values of the parameters
 * as simulation_new would. */
void simulation_reset(Simulation *simulation);

/* Finds the consistent state at the start, which for a steady problem is the answer, or takes up
 * the checkpoint `resumed`. The recorder may be NULL. */
void simulation_start(Simulation *simulation, Recorder *recorder);

/* Takes steps until one reaches the time, or the run ends. They are the steps of an unbroken run,
 * so the results do not depend on where the caller pauses. */
void simulation_advance_to(Simulation *simulation, double time);

/* Whether it has reached the end time, or an observer has ended it. */
bool simulation_has_ended(const Simulation *simulation);

/* Starts, and advances to the end. After a failure the recorder is given the last state that was
 * accepted. */
void simulation_solve(Simulation *simulation, Recorder *recorder);

/* At simulation->time. It is valid until the next call of any of these functions. */
State simulation_state(Simulation *simulation);
const double *simulation_last_row(const Simulation *simulation);

/* All that `resumed` needs, at the end of the latest step. */
void simulation_save(Simulation *simulation, Archive *archive);

#endif
