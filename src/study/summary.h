/* summary.json */
#ifndef STUDY_SUMMARY_H
#define STUDY_SUMMARY_H

#include "study/simulation.h"

/* What one solve was, and the work of any number. */
typedef struct {
    const char *source;
    double time;
    int unknowns, shared_unknowns, threads;
    Method method;
    LinearMethod linear;
    bool native;
    double started, seconds[PHASE_COUNT];
    long steps, newton_iterations, linear_iterations, factorisations;
    const double *threshold; /* NULL unless one was found */
} Summary;

void summary_describe(Summary *summary, const Simulation *simulation);
void summary_add_work(Summary *summary, const Simulation *simulation);
/* The failure's message is NULL if there was none. */
const char *summary_status(const char *failure, bool interrupted);
/* The message may be NULL. */
void summary_save(Scope *scope, const Summary *summary, const char *folder, const char *status,
                  const char *message);
/* Describes, adds and saves one solve. */
void summary_write(const Simulation *simulation, const char *folder, const char *status,
                   const char *message);

#endif
