/* The least value of a parameter that succeeds, and scans over others. */
#ifndef COMMANDS_THRESHOLD_THRESHOLD_H
#define COMMANDS_THRESHOLD_THRESHOLD_H

#include "results/folder.h"
#include "simulation/case.h"

void threshold(Scope *scope, const Case *source, Folder *folder);

#endif
