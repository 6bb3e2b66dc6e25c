/* The `time` and `solver` sections: as they are read, and as numbers. */
#ifndef SIMULATION_SETTINGS_H
#define SIMULATION_SETTINGS_H

#include "case/setup.h"
#include "output/output_case.h"
#include "solve/time/stepper.h"

/* A run of more steps or rows than this is taken for a slip. */
#define MAX_STEPS 1e9

typedef struct {
    const Input *until, *step;
} SpanCase;

/* Its end is in CommonCase. The members are those of Timing. */
typedef struct {
    const Input *section; /* NULL if the problem is steady */
    Method method, formula;
    bool lagged;
    const Input *tolerance, *max_order;
    const Input *step, *steps; /* fixed steps have one of the two */
    LIST(SpanCase) spans;      /* of `steps` */
    const Input *min_step, *max_step, *iterations;
    const Input *spectral_radius, *substeps, *theta;
} TimeCase;

typedef struct {
    TimeCase time;
    LinearChoice linear;
    KernelChoice kernels;
    const Input *tolerance;
} SettingsCase;

extern const Key settings_keys[];
extern const char *const method_names[], *const linear_names[];

SettingsCase settings_read(Scope *scope, const YamlNode *root);

typedef struct {
    Timing timing;
    LinearChoice linear;
    KernelChoice kernels;
    double tolerance;                                  /* of Newton's method */
    double rows_every, fields_every, checkpoint_every; /* 0 if the case does not say */
} Settings;

/* The end is 0 for a steady problem. */
Settings settings_evaluate(const Setup *setup, const SettingsCase *source, const OutputCase *output,
                           double end);

/* The adaptive method, with the defaults for all else. */
Settings settings_adaptive(double end, double tolerance);

#endif
