/* Which checkpoints suit a case: to be resumed by it, or to give it its initial state. */
#ifndef SIMULATION_RESTART_H
#define SIMULATION_RESTART_H

#include "fem/operator/system.h"
#include "fem/space/checkpoint.h"
#include "results/folder.h"

/* Adds the mesh and where each field lives, for the two functions below to compare. */
void restart_describe(Archive *archive);

/* The folder's checkpoint. Rejects it if the case has another mesh or model. */
const Checkpoint *restart_read(Scope *scope, const Folder *folder, const DofMap *dofmap);

/* Replaces initial values by those of the checkpoint that `start_from` names. */
void restart_take_state(Scope *scope, const YamlNode *root, const System *system, double *y);

#endif
