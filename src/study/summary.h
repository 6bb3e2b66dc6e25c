/* summary.json */
#ifndef STUDY_SUMMARY_H
#define STUDY_SUMMARY_H

#include "study/simulation.h"

/* The message may be NULL. */
void summary_write(const Simulation *simulation, const char *folder, const char *status,
                   const char *message);

#endif
