/* The parts of the plugin; base/plugin.h says what they do. */
#ifndef PLUGIN_PLUGIN_H
#define PLUGIN_PLUGIN_H

#include "base/plugin.h"

const char *petsc_new(const PluginMatrix *matrix, PluginSolver **solver);
const char *petsc_update(PluginSolver *solver, bool *regular);
const char *petsc_apply(PluginSolver *solver, double *x);
bool petsc_knows(PluginSolver *solver, const char *option);
void petsc_free(void *object);
/* Starts PETSc on all the ranks together, or on this one. False if it cannot. */
bool petsc_start(bool together);
void petsc_finish(void);

void mpi_start(void);
/* After an error within PETSc, in which the other ranks may be waiting for this one. Returns if
 * they all come here soon, and otherwise prints the message and ends them. */
void mpi_meet_or_abort(const char *message);

#endif
