/* Solves of one case at many values of some parameters, each judged by `threshold.success`. What
 * comes before the parameters first act is solved once. */
#ifndef COMMANDS_THRESHOLD_TRIALS_H
#define COMMANDS_THRESHOLD_TRIALS_H

#include "commands/run_set.h"
#include "io/table/table.h"
#include "report/traces.h"

typedef struct {
    RunSet *runs;
    const YamlNode *root;
    Folder *folder;
    TextList varied;
    LIST(const YamlNode *) pulses; /* the stimuli and electrodes that use them */
    bool shares;                   /* nothing else uses them */
    LIST(Checkpoint *) checkpoints;
    Table *table; /* trials.csv; NULL until a case has proved sound */
    int count;
    struct {
        Scope *scope;
        TraceList traces;
    } latest[2]; /* of a trial that failed, and of one that succeeded */
} Trials;

Trials trials_new(RunSet *runs, TextList varied, Folder *folder);
/* One value for each varied parameter. */
bool trial_succeeds(Trials *trials, const double *values);
/* "a = 1, b = 2", of the first few. */
const char *trial_text(const Trials *trials, const double *values, int count);

#endif
