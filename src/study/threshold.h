/* The least value of a parameter that succeeds, and scans over others. */
#ifndef STUDY_THRESHOLD_H
#define STUDY_THRESHOLD_H

#include "study/folder.h"

void threshold(Scope *scope, const Node *root, Folder *folder);

#endif
