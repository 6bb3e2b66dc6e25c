/* Many solves of one case, with their work added up and each warning given once. */
#ifndef COMMANDS_RUN_SET_H
#define COMMANDS_RUN_SET_H

#include "results/summary.h"

enum { WARNINGS_KEPT = 64 };

/* No variation tightens a tolerance beyond this, where rounding would defeat it. */
#define TIGHTEST_TOLERANCE 1e-13

typedef struct {
    Scope *scope; /* a root of its own, so work in it needs its own attempt() */
    const Case *source;
    Summary summary;
    bool interrupted;
    double quiet_until; /* on the clock; before then the listener may stop a solve, but sees no
                           times */
    const mc_listener *outer;
    unsigned long warnings[WARNINGS_KEPT];
    int warning_count, earlier_warnings;
} RunSet;

RunSet *run_set_new(Scope *scope, const Case *source);
/* From now on, the warnings that earlier runs have given are not repeated. */
void run_set_begin_run(RunSet *runs);

/* Begins a run. The simulation has a scope of its own, for the caller to free. */
Simulation *run_set_prepare(RunSet *runs, Variation variation);
/* The recorder may be NULL. */
void run_set_solve(RunSet *runs, Simulation *simulation, Recorder *recorder);

#endif
