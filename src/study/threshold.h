/* The least value of a parameter that succeeds, and scans over others. */
#ifndef STUDY_THRESHOLD_H
#define STUDY_THRESHOLD_H

#include "io/document.h"

void threshold(Scope *scope, const Node *root, const char *folder);

#endif
