/* Columns of probes.csv that belong to the whole body or to a surface. */
#ifndef OUTPUT_OBSERVERS_H
#define OUTPUT_OBSERVERS_H

#include "case/setup.h"
#include "fem/evaluate/sampler.h"
#include "fem/operator/system.h"
#include "solve/time/stepper.h"

typedef struct Observer Observer;
struct Observer {
    TextList names;
    Place place;
    /* Once there is a system. */
    void (*attach)(Observer *observer, System *system);
    /* Fills one value for each name; not needed if there are none. */
    void (*evaluate)(Observer *observer, State state, double *values);
    bool may_be_empty; /* so that NaN is no failure */
    /* The rest belongs to a total that depends on the past. It is brought up to each row's time and
     * each step's end, goes into checkpoints, and may leave a file when the run ends. */
    void (*serialise)(Observer *observer, Archive *archive);
    void (*follow)(Observer *observer, Stepper *stepper, double time);
    void (*save)(Observer *observer, Scope *scope, const char *folder);
    bool (*ends_the_run)(const Observer *observer);
};

/* The scalar unknowns that are reported. */
Observer *scalars_observer(const Setup *setup);
/* For formulas in those alone. The second fills one value for each. */
Sampler *scalars_sampler(Scope *scope, const DofMap *dofmap, ExprList formulas);
void scalars_sample(Sampler *sampler, State state, RealList values);
/* Of the circulation. The beats need a period, and their plots a chamber too. */
Observer *definitions_observer(const Setup *setup);
Observer *beats_observer(const Setup *setup);
Observer *beat_plots_observer(const Setup *setup);
/* Reads `output.activation`. */
Observer *activation_observer(const Setup *setup, const YamlNode *node);
/* Each reads one entry of its map under `output`. */
Observer *integral_observer(const Setup *setup, const YamlNode *node);
Observer *maximum_observer(const Setup *setup, const YamlNode *node);
Observer *minimum_observer(const Setup *setup, const YamlNode *node);
Observer *mean_observer(const Setup *setup, const YamlNode *node);
Observer *lead_observer(const Setup *setup, const YamlNode *node);
Observer *cavity_observer(const Setup *setup, const YamlNode *node);
Observer *reaction_observer(const Setup *setup, const YamlNode *node);
Observer *wall_strain_observer(const Setup *setup, const YamlNode *node);
/* Rejects an entry that needs a solid if there is none. */
const Field *observer_displacement(const Setup *setup, const YamlNode *node);

#endif
