/* Columns of probes.csv that belong to the whole body or to a surface. */
#ifndef OUTPUT_OBSERVERS_H
#define OUTPUT_OBSERVERS_H

#include "case/setup.h"
#include "fem/evaluate/sampler.h"
#include "fem/operator/system.h"
#include "solve/time/stepper.h"

typedef struct Total Total;
struct Total {
    TextList names;
    Place place;
    /* Once there is a system. */
    void (*attach)(Total *total, System *system);
    /* Fills one value for each name; not needed if there are none. */
    void (*evaluate)(Total *total, State state, double *values);
    bool may_be_empty; /* so that NaN is no failure */
    /* The rest belongs to a total that depends on the past. It is brought up to each row's time and
     * each step's end, goes into checkpoints, and may leave a file when the run ends. */
    void (*remember)(Total *total, Memory *memory);
    void (*follow)(Total *total, Stepper *stepper, double time);
    void (*save)(Total *total, Scope *scope, const char *folder);
    bool (*ends_the_run)(const Total *total);
};

/* The scalar unknowns that are reported. */
Total *scalars_total(const Setup *setup);
/* For formulas in those alone. The second fills one value for each. */
Sampler *scalars_sampler(Scope *scope, const Layout *layout, ExprList formulas);
void scalars_sample(Sampler *sampler, State state, RealList values);
/* Of the circulation. The beats need a period, and their plots a chamber too. */
Total *definitions_total(const Setup *setup);
Total *beats_total(const Setup *setup);
Total *beat_plots_total(const Setup *setup);
/* Reads `output.activation`. */
Total *activation_total(const Setup *setup, const Node *node);
/* Each reads one entry of its map under `output`. */
Total *integral_total(const Setup *setup, const Node *node);
Total *maximum_total(const Setup *setup, const Node *node);
Total *minimum_total(const Setup *setup, const Node *node);
Total *mean_total(const Setup *setup, const Node *node);
Total *lead_total(const Setup *setup, const Node *node);
Total *cavity_total(const Setup *setup, const Node *node);
Total *reaction_total(const Setup *setup, const Node *node);
Total *wall_strain_total(const Setup *setup, const Node *node);
/* Rejects an entry that needs a solid if there is none. */
const Field *total_displacement(const Setup *setup, const Node *node);

#endif
