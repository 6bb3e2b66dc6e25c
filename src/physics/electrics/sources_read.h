/* The part of the reader for what surrounds and drives the tissue. */
#ifndef PHYSICS_ELECTRICS_SOURCES_READ_H
#define PHYSICS_ELECTRICS_SOURCES_READ_H

#include "physics/electrics/electrics_case.h"

/* Adds the stimuli, the bath and the electrodes to a case that has its model and its conduction. */
void sources_read(Scope *scope, ElectricsCase *electrics, const CommonCase *common);

#endif
