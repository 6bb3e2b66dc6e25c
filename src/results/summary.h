/* summary.json: how a command ended, and the work that it took. */
#ifndef RESULTS_SUMMARY_H
#define RESULTS_SUMMARY_H

#include "results/folder.h"
#include "simulation/simulation.h"

/* Describes the latest solve, and adds up the work of all. */
typedef struct {
    const char *source;
    double time;
    long dofs, global_dofs; /* `unknowns` and `shared_unknowns` in the file */
    int threads, ranks;
    int halo; /* the maximum, over the ranks, of the global dofs that one has in common with others
               */
    Method method;
    LinearMethod linear;
    bool native;
    double started, seconds[PHASE_COUNT];
    long steps, newton_iterations, linear_iterations, factorisations;
    long resumptions;
    const double *threshold; /* NULL unless one was found */
} Summary;

extern const char *const phase_names[PHASE_COUNT], sundials_version[];
const char *suitesparse_version(Scope *scope);
/* "done", "failed" or "interrupted" */
const char *summary_status(const char *failure, bool interrupted);

void summary_describe(Summary *summary, const Simulation *simulation);
void summary_add_work(Summary *summary, const Simulation *simulation);
/* The work so far, for a checkpoint. */
void summary_serialise(Summary *summary, Archive *archive);

/* Claims the folder, and says that the work has not ended, in case the process is killed. */
void summary_begin(Scope *scope, const Summary *summary, Folder *folder);
/* The failure's message is NULL if there was none; if there was, it hides any failure to write. */
void summary_conclude(Scope *scope, const Summary *summary, const Folder *folder,
                      const char *failure, bool interrupted);

#endif
