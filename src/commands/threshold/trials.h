/* Solves of one case at many values of some parameters, each judged by `threshold.success`.  */
#ifndef COMMANDS_THRESHOLD_TRIALS_H
#define COMMANDS_THRESHOLD_TRIALS_H

#include "commands/run_set.h"
#include "io/table/table.h"
#include "report/traces.h"
#include "simulation/reruns.h"

typedef struct {
    RunSet *runs;
    Folder *folder;
    TextList varied;
    const Input *success;
    Reruns *reruns;
    Table *table;     /* trials.csv; NULL until a case has proved sound */
    TextList columns; /* of probes.csv in the first trial */
    int count;
    struct {
        Scope *scope;
        TraceList traces;
    } latest[2]; /* of a trial that failed, and of one that succeeded */
} Trials;

Trials trials_new(RunSet *runs, TextList varied, const Input *success, Folder *folder);
/* One value for each varied parameter. */
bool trial_succeeds(Trials *trials, const double *values);
/* "a = 1, b = 2", of the first few. */
const char *trial_text(const Trials *trials, const double *values, int count);

#endif
