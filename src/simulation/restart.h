/* Which checkpoints suit a case: to be resumed by it, or to give it its initial state. */
#ifndef SIMULATION_RESTART_H
#define SIMULATION_RESTART_H

#include "case/common.h"
#include "fem/operator/system.h"
#include "fem/space/checkpoint.h"

/* Adds the mesh and where each field lives, for the two functions below to compare. */
void restart_describe(Archive *archive);

/* The checkpoint in a folder. Rejects it if the case, whose model has this fingerprint, has another
 * mesh or model. */
const Checkpoint *restart_read(Scope *scope, const char *folder, const char *case_file,
                               const char *fingerprint, const DofMap *dofmap);

/* Replaces initial values by those of the checkpoint that `start_from` names. */
void restart_take_state(Scope *scope, const CommonCase *common, const Input *start_from,
                        const System *system, double *y);

#endif
