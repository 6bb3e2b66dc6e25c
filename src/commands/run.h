/* One solve with its files: `monocor run`. */
#ifndef COMMANDS_RUN_H
#define COMMANDS_RUN_H

#include "results/folder.h"
#include "simulation/case.h"

/* Writes results as it goes. They stay readable after a failure, and can then be resumed. */
void run_case(Scope *scope, const Case *source, Folder *folder);

#endif
