/* The `time`, `solver` and `output` sections. */
#ifndef SIMULATION_SETTINGS_H
#define SIMULATION_SETTINGS_H

#include "case/setup.h"
#include "solve/time/stepper.h"

/* A run of more steps or rows than this is taken for a slip. */
#define MAX_STEPS 1e9

typedef struct {
    Timing timing;
    LinearChoice linear;
    KernelChoice kernels;
    double tolerance;
    double rows_every, fields_every, checkpoint_every; /* 0 if the case does not say */
} Settings;

Settings settings_read(const Setup *setup);

extern const char *const method_names[], *const linear_names[];

#endif
