/* One solve with its files: `monocor run`. */
#ifndef STUDY_RUN_H
#define STUDY_RUN_H

#include "study/folder.h"

/* Writes results as it goes. They stay readable after a failure, and can then be resumed. */
void run_case(Scope *scope, Folder *folder);

#endif
